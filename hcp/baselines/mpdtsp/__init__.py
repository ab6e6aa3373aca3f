"""Other solvers of pickup and delivery."""
