"""Networks that score actions, what they read, and the files that hold them."""
