"""Other solvers of sequential ordering."""
