"""Other solvers for graph-clear."""
