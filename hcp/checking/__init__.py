"""Finding a model's mistakes before they become false proofs."""
