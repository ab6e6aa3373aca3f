"""What to run: a suite file's instances and methods, and the plan that they make."""
