"""What compiled code can do with sets. Importing this tells Numba."""

from hcp.model.compiler.sets import algebra, members, stored

__all__ = ["algebra", "members", "stored"]
