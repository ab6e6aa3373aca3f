"""Other solvers behind the same `Result`, a file each."""
