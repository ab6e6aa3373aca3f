"""Other solvers for bin packing."""
