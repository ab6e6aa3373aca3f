"""Other solvers of orienteering with time windows."""
