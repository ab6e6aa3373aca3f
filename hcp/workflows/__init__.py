"""The package's public functions that span several layers."""
