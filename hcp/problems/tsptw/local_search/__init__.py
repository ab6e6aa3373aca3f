"""Finding and improving tours by simulated annealing."""
