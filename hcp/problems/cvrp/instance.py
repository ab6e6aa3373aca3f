"""An instance, and the TSPLIB format that CVRPLIB uses."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hcp.errors import InputError
from hcp.files.messages import naming
from hcp.files.numbers import Cell
from hcp.files.text import decode, read_bytes
from hcp.files.tsplib import Tsplib, parse_tsplib
from hcp.files.tsplib.weights import edge_weights, map_points
from hcp.model.loading.json_data import from_mapping
from hcp.problems.routing import sections

SUFFIX = ".vrp"
_FLEET = re.compile(r"-k([0-9]+)", re.IGNORECASE)
_SECTIONS = ("EDGE_WEIGHT", "NODE_COORD", "DISPLAY_DATA", "DEMAND", "DEPOT")


class Instance(NamedTuple):
    distance: np.ndarray
    demand: np.ndarray
    capacity: int
    vehicles: int | None = None  # the most routes; None for no limit
    depot: int = 0
    points: np.ndarray | None = None  # only for the picture
    notes: tuple[str, ...] = ()


class _Required(NamedTuple):
    distance: np.ndarray
    demand: np.ndarray
    capacity: int


def read(path: str | Path, *, vehicles: int | None = None) -> Instance:
    """`vehicles` replaces the file's limit on the routes."""
    with naming(path):
        file = parse_tsplib(decode(read_bytes(path)).content)
        file.choice("TYPE", ["CVRP", "ACVRP"], default="CVRP")
        _refuse_other_rules(file)
        count = sections.keyword(file, "DIMENSION", 2, sections.MOST_NODES)
        capacity, depot = sections.keyword(file, "CAPACITY", least=1), file.depot(count)
        demand = sections.node_values(file, "DEMAND", count, 1, "a demand")[:, 0]
        if demand[depot]:
            cause = f"the depot, node {depot + 1}, must have a demand of 0, not {demand[depot]}"
            raise file.value("DEMAND_SECTION").error(cause)
        vehicles, notes = _fleet(file) if vehicles is None else (vehicles, ())
        distance, points = _distances(file, count), map_points(file, count, file.decimal_mark())
        return Instance(distance, demand, capacity, vehicles, depot, points, notes)


def _refuse_other_rules(file: Tsplib) -> None:
    """Passing over one would give routes that break it."""
    others = [f"{name}_SECTION" for name in file.sections if name not in _SECTIONS]
    for name in ("DISTANCE", *others):
        if name in file.values:
            raise file.value(name).error(f"cvrp limits only loads and vehicles, so has no {name}")


def _fleet(file: Tsplib) -> tuple[int | None, tuple[str, ...]]:
    if "VEHICLES" in file.values:
        return sections.keyword(file, "VEHICLES"), ()
    if "NAME" in file.values and (found := _FLEET.search(file.value("NAME").text)):
        vehicles = sections.whole(Cell(found[1], file.value("NAME").place), "the fleet")
        return vehicles, (f"NAME limits the vehicles to {vehicles}; --set vehicles changes that",)
    return None, ("the file has no limit on the vehicles; --set vehicles gives one",)


def _distances(file: Tsplib, count: int) -> np.ndarray:
    legs = edge_weights(file, count, file.decimal_mark())
    values, is_closed = legs.values, legs.closed is not None and legs.closed.any()
    if is_closed or values.rounded or values.places or not sections.is_within(values.whole, 0):
        section = "EDGE_WEIGHT" if "EDGE_WEIGHT" in file.sections else "NODE_COORD"
        cause = f"every distance must be a whole number from 0 to {sections.LARGEST:,}"
        raise file.value(f"{section}_SECTION").error(cause)
    return values.whole


def from_python(source: object, *, vehicles: int | None = None) -> Instance:
    distance, demand, capacity = from_mapping(source, _Required)
    if not isinstance(source, Mapping):
        raise InputError("expected a mapping with the keys distance, demand and capacity")
    vehicles = source.get("vehicles") if vehicles is None else vehicles
    return Instance(distance, demand, capacity, vehicles, source.get("depot", 0))


def write(instance: Instance) -> str:
    lines = ["TYPE: CVRP", f"DIMENSION: {len(instance.demand)}", f"CAPACITY: {instance.capacity}"]
    if instance.vehicles is not None:
        lines.append(f"VEHICLES: {instance.vehicles}")
    lines += sections.matrix_lines(instance.distance)
    if instance.points is not None:
        lines += sections.node_lines("DISPLAY_DATA", instance.points.astype(float).tolist())
    lines += sections.node_lines("DEMAND", instance.demand[:, None].tolist())
    return "\n".join([*lines, "DEPOT_SECTION", str(instance.depot + 1), "-1", "EOF", ""])
