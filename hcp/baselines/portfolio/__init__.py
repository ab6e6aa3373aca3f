"""The portfolio problem for other solvers."""
