"""Which stored rows still answer what a suite asks."""

from typing import NamedTuple

import pyarrow as pa

from hcp.harness.plan import Plan
from hcp.harness.rows import IDENTITY, Row

# The built-in models as released. Their runs stand for as long as hcp's version does.
RELEASED_MODELS = frozenset({"a11feef33af49185", "c1865f84cb95ad01", "c52a6a97b8844488"})
_RENEWED = ("run_hash", "model_hash", "code_hash")
REVIEWED = (*IDENTITY, *_RENEWED, "instance_hash", "problem")


class Review(NamedTuple):
    rows: pa.Table  # those that stand have the hashes of the model's present text
    stands: list[bool]


def review(plan: Plan, table: pa.Table) -> Review:
    rows = table.select(REVIEWED).to_pylist()
    stands = [_renew(plan, row) for row in rows]
    for name in _RENEWED:
        column = pa.array([row[name] for row in rows], pa.string())
        table = table.set_column(table.schema.get_field_index(name), name, column)
    return Review(table, stands)


def _renew(plan: Plan, row: Row) -> bool:
    """Whether the row stands. If so, its hashes are brought up to date."""
    if row["set"] not in plan.models:
        return plan.leaves_alone(row["method"])
    model, code = plan.models[row["set"]], plan.code_hashes[row["set"]]
    if code is None:  # a built-in problem is the same problem in every version
        is_same = row["code_hash"] is None and row["problem"] == model.name
    elif row["code_hash"] is None:
        is_same = row["model_hash"] == model.digest
    else:
        is_same = row["code_hash"] == code
    if not is_same:
        return False
    row["code_hash"] = code
    if plan.leaves_alone(row["method"]):
        entry = plan.entry_named(row["set"], row["instance"])
        return entry is None or entry.digest == row["instance_hash"]
    position = plan.position(*(row[name] for name in IDENTITY))
    if position is None:
        return False
    stored, wanted = int(row["run_hash"], 16), int(plan.hashes[position])
    if stored == wanted:
        return True
    may_stand = code is not None or row["model_hash"] in RELEASED_MODELS
    if not may_stand or stored != plan.hash_under(position, row["model_hash"]):
        return False
    row |= {"run_hash": f"{wanted:016x}", "model_hash": model.digest}
    return True
