"""Compiling a model's hooks with Numba, and keeping the machine code."""
