"""Other solvers for assembly line balancing."""
