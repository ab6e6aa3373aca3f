"""What a results folder holds besides its rows, so that a report needs nothing else."""

import csv
import io
import json
import os
import platform
import shlex
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import TypedDict

import pyarrow as pa
import pyarrow.parquet as pq

import hcp
from hcp.errors import InputError, without_secrets
from hcp.files import read_text
from hcp.harness.results.privacy import without_paths
from hcp.harness.suite.file import Suite
from hcp.harness.suite.plan import Plan
from hcp.storage.location import Location, is_uri
from hcp.storage.tables import open_table

CURVE, TRIALS = "curve.parquet", "trials.parquet"


class Description(TypedDict):
    title: str
    notes: list[str]
    suite: str
    command: str
    planned: int
    available: dict[str, int]
    versions: dict[str, str]
    published: list[dict[str, str]]
    curves: list[dict[str, object]]
    sweeps: list[dict[str, object]]


def describe(plan: Plan, out: Location, workers: int | None) -> Description:
    suite, tables = plan.suite, plan.suite.tables
    words = ["hcp", "bench", _shown(str(suite.path)), "--out", _shown(str(out))]
    words += ["--every", str(suite.every)] if suite.every else []
    versions = {"hcp": hcp.__version__, "python": platform.python_version()}
    versions |= {package: metadata.version(package) for package in ("ray", "numba", "numpy")}
    return {
        "title": tables.title,
        "notes": tables.notes,
        "suite": without_paths(suite.text),
        "command": shlex.join(words + (["--workers", str(workers)] if workers else [])),
        "planned": len(plan.hashes),
        "available": plan.available,
        "versions": versions,
        "published": _published(suite),
        "curves": _tables(suite, "curves", tables.curves or _trained_guides(suite), CURVE),
        "sweeps": _tables(suite, "sweeps", tables.sweeps, TRIALS),
    }


def _shown(location: str) -> str:
    """Relative to the current folder if it lies inside, and otherwise only its last part."""
    if not is_uri(location) and not (relative := os.path.relpath(location)).startswith(".."):
        return relative
    return without_secrets(location).partition("?")[0].rstrip("/").rpartition("/")[2]


def _published(suite: Suite) -> list[dict[str, str]]:
    if suite.tables.published is None:
        return []
    try:
        rows = csv.DictReader(io.StringIO(read_text(suite.locate(suite.tables.published))))
        return [{key: text for key, text in row.items() if key} for row in rows]
    except (InputError, csv.Error) as error:
        raise suite.refusal("published", error) from None


def _trained_guides(suite: Suite) -> list[str]:
    guides = ((method.model_extra or {}).get("guide") for method in suite.tables.methods)
    names = dict.fromkeys(guide for guide in guides if isinstance(guide, str))
    return [name for name in names if (suite.locate(name) / CURVE).is_file()]


def _tables(
    suite: Suite, key: str, paths: Sequence[str], usual_name: str
) -> list[dict[str, object]]:
    """Each path is a Parquet file, or the folder where `train` or `tune` left one."""
    found = []
    for given in map(suite.locate, paths):
        path = given / usual_name if given.is_folder() else given
        try:
            with open_table(path) as file:
                rows = json.dumps(pq.ParquetFile(file).read().to_pylist(), default=str)
        except (OSError, pa.ArrowInvalid):
            raise suite.refusal(key, f"{path} is missing, or is not a Parquet file") from None
        name = path.parent.name if path.name == usual_name else Path(path.name).stem
        found.append({"name": name, "rows": json.loads(without_paths(rows))})
    return found
