"""Pictures of solutions: what a model draws, and what a report shows."""
