"""Other solvers for weighted tardiness."""
