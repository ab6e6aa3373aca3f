"""Exact searches over a compiled model."""
