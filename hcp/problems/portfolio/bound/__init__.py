"""The portfolio's dual bound. docs/problems/portfolio.md explains the method."""
