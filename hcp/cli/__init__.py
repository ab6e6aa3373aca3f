"""The `hcp` command: thin commands over the package's functions."""
