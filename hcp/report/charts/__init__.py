"""Charts of runs, of training and of solutions."""
