"""The portfolio's dual bound. docs/portfolio.md explains the method."""
