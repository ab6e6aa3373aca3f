"""Other solvers for open stacks."""
