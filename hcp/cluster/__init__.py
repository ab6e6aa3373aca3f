"""Starting or joining Ray, quietly."""

from hcp.cluster.session import connect, starts_locally, usable_cores

__all__ = ["connect", "starts_locally", "usable_cores"]
