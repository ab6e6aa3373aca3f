"""Better Lagrangian multipliers for the relaxation."""
