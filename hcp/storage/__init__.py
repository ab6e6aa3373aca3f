"""Where hcp keeps things: local folders and object stores, with files that appear whole or not."""
