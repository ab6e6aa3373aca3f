"""Instances from data frames, arrays and mappings."""
