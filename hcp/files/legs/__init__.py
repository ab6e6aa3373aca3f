"""The legs between every two places, as a matrix, one triangle or a list of pairs."""
