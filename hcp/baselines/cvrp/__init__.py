"""Other solvers of vehicle routing."""
