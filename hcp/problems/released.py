"""Digests of the built-in models as released. Their runs stand as long as hcp's version does."""

RELEASED_MODELS = frozenset({"a11feef33af49185", "c1865f84cb95ad01", "c52a6a97b8844488"})
