"""Exact answers for a model whose `Data` only approximates the instance."""
