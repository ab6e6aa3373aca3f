"""Starting or joining Ray, quietly."""

from hcp.cluster.session import connect
from hcp.host import usable_cores

__all__ = ["connect", "usable_cores"]
