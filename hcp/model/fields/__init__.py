"""Sets and arrays, as they behave in plain Python."""
