"""Other solvers for the multidimensional knapsack."""
