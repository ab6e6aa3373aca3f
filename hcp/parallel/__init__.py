"""One instance on many Ray workers."""
