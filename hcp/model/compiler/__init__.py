"""Compiling a model's hooks with Numba. Importing any module here imports Numba."""
