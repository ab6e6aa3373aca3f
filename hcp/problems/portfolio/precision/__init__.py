"""The user's own numbers, and the 64-bit ones that stand in for them."""
