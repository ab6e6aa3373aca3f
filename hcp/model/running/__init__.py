"""A model at work on one instance, compiled or in plain Python."""
