"""The view of a model without features: what a policy reads of its states and its data."""
