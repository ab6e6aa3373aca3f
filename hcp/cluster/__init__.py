"""Starting or joining Ray, quietly."""

from hcp.cluster.session import connect

__all__ = ["connect"]
