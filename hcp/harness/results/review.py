"""Which stored rows still answer what a suite asks."""

from typing import NamedTuple

import pyarrow as pa

from hcp.harness.results.rows import IDENTITY, Row
from hcp.harness.suite.plan import Plan
from hcp.problems.released import RELEASED_MODELS

REVIEWED = (*IDENTITY, "run_hash", "model_hash", "code_hash", "instance_hash", "problem")


class Review(NamedTuple):
    rows: pa.Table  # with a `code_hash` where they had none, and their model is unchanged
    hashes: list[int | None]  # each run's present hash; None where its row does not stand


def review(plan: Plan, table: pa.Table) -> Review:
    hashes, codes = [], []
    for row in table.select(REVIEWED).to_pylist():
        is_same = _has_same_model(plan, row)
        hashes.append(_present_hash(plan, row) if is_same else None)
        codes.append(
            plan.code_hashes.get(row["set"], row["code_hash"]) if is_same else row["code_hash"]
        )
    column = table.schema.get_field_index("code_hash")
    return Review(table.set_column(column, "code_hash", pa.array(codes, pa.string())), hashes)


def _has_same_model(plan: Plan, row: Row) -> bool:
    if row["set"] not in plan.models:
        return True
    model, code = plan.models[row["set"]], plan.code_hashes[row["set"]]
    if code is None:  # a built-in problem is the same problem in every version
        return row["code_hash"] is None and row["problem"] == model.name
    return row["code_hash"] == code if row["code_hash"] else row["model_hash"] == model.digest


def _present_hash(plan: Plan, row: Row) -> int | None:
    stored = int(row["run_hash"], 16)
    if plan.leaves_alone(row["method"]):
        entry = plan.entry_named(row["set"], row["instance"])
        return stored if entry is None or entry.digest == row["instance_hash"] else None
    position = plan.position(row["set"], row["instance"], row["method"], row["seed"])
    if position is None:
        return None
    present = int(plan.hashes[position])
    if stored == present:
        return present
    may_stand = plan.code_hashes[row["set"]] or row["model_hash"] in RELEASED_MODELS
    return present if may_stand and stored == plan.hash_under(position, row["model_hash"]) else None
