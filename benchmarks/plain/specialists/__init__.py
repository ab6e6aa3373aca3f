"""Long runs of methods made for each plain problem. They share no code with the models or hcp.

Each takes an instance and seconds, and returns the best value that it found.
"""

from .orders import flowshop, latency, layout, quadratic, ranking, setups
from .programs import (
    assignment,
    cover,
    dominating,
    independent,
    jobshop,
    machines,
    median,
    packing,
    salesman,
)
from .selections import cut, diversity, frequencies, synergy

__all__ = [
    "assignment",
    "cover",
    "cut",
    "diversity",
    "dominating",
    "flowshop",
    "frequencies",
    "independent",
    "jobshop",
    "latency",
    "layout",
    "machines",
    "median",
    "packing",
    "quadratic",
    "ranking",
    "salesman",
    "setups",
    "synergy",
]
