"""What guides a search: hand rules, and the features that policies read."""
