"""An instance, and its file: that of `sop`, followed by a capacity and the demands."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hcp.files.messages import naming
from hcp.files.text import decode, read_bytes
from hcp.files.tsplib import parse_tsplib
from hcp.model.loading.json_data import from_mapping
from hcp.problems.routing import sections
from hcp.problems.sop.instance import cost_lines, read_costs, refuse_cycles, stated_precedences

SUFFIX = ".tsp"
MOST_COMMODITIES = 100_000
# Some published files keep the EOF of the `sop` file before their demands.
_EARLY_EOF = re.compile(r"EOF(?=\W+(CAPACITY|DEMAND))", re.IGNORECASE)


class Instance(NamedTuple):
    cost: np.ndarray  # as in `sop`
    capacity: int
    demand: np.ndarray  # by node and commodity: positive at its pickup, negative at its delivery


def read(path: str | Path) -> Instance:
    with naming(path):
        file = parse_tsplib(_EARLY_EOF.sub("", decode(read_bytes(path)).content))
        cost, capacity = read_costs(file), sections.keyword(file, "CAPACITY")
        commodities = sections.keyword(file, "DEMAND_DIMENSION", most=MOST_COMMODITIES)
        least, section = -sections.LARGEST, file.value("DEMAND_SECTION")
        demand = sections.node_values(file, "DEMAND", len(cost), commodities, "a demand", least)
        if cause := unbalanced(demand):
            raise section.error(cause)
        instance = Instance(cost, capacity, demand)
        refuse_cycles(precedences(instance), section)
        return instance


def from_python(source: object) -> Instance:
    return Instance(*from_mapping(source, Instance))


def unbalanced(demand: np.ndarray) -> str | None:
    is_wrong = ~np.isin(np.count_nonzero(demand, axis=0), (0, 2)) | (demand.sum(axis=0) != 0)
    if not is_wrong.any():
        return None
    commodity = is_wrong.argmax() + 1
    return f"commodity {commodity}, counted from 1, needs one pickup and one equal delivery"


def flows(demand: np.ndarray) -> np.ndarray:
    """The weight that goes from each node to each other."""
    flow = np.zeros((len(demand), len(demand)), np.int64)
    np.add.at(flow, (demand.argmax(axis=0), demand.argmin(axis=0)), demand.max(axis=0))
    return flow


def precedences(instance: Instance) -> np.ndarray:
    return stated_precedences(instance.cost) | (flows(instance.demand) > 0)


def write(instance: Instance) -> str:
    sizes = [f"CAPACITY: {instance.capacity}", f"DEMAND_DIMENSION: {instance.demand.shape[1]}"]
    demands = sections.node_lines("DEMAND", instance.demand.tolist())
    return "\n".join([*cost_lines(instance.cost), *sizes, *demands, "EOF", ""])
