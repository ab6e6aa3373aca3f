"""The user's own numbers, and the 64-bit integers that stand in for them."""
