"""What a trained policy is worth in a search."""
