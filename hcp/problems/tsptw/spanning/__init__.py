"""Held and Karp's bound by 1-trees, and proofs by branching on it. It ignores the windows."""
