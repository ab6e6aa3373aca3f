"""Doing a plan's runs on Ray actors, whatever happens to them."""
