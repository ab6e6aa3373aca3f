"""The TSPTW for other solvers."""
