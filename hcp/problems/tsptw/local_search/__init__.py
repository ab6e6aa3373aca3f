"""Finding and improving tours by simulated annealing, and by iterated 3-opt."""
