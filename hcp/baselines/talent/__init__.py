"""Other solvers for talent scheduling."""
