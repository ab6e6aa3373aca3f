"""Running another solver fairly, and judging what it says."""
