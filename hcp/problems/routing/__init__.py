"""What the routing problems share: their bounds, and the reading of their TSPLIB files."""
