"""Tables, charts and a page, made from result files and nothing else."""
