"""What a bench recorded about itself, in the metadata of results.parquet."""

import json
from contextlib import suppress
from typing import TypedDict, cast

import pyarrow as pa

from hcp.errors import InputError

Values = dict[str, object]  # by column


class Recording(TypedDict):
    """A learning curve or a sweep."""

    name: str
    rows: list[Values]


class Machine(TypedDict, total=False):
    cpu: str
    cores: int
    memory: int
    system: str


class Bench(TypedDict, total=False):
    title: str
    notes: list[str]
    suite: str
    command: str
    date: str
    planned: int
    stored: int
    available: dict[str, int]  # how many files each set has, of which it may run a sample
    machine: dict[str, Machine]  # by node
    versions: dict[str, str]
    published: list[Values]
    curves: list[Recording]
    sweeps: list[Recording]


def bench_of(table: pa.Table, place: str) -> Bench:
    try:
        bench = cast(Bench, dict(json.loads((table.schema.metadata or {}).get(b"hcp.run", "{}"))))
    except (ValueError, TypeError):
        raise InputError(f"{place}: its hcp.run metadata is not a JSON object") from None
    bench["versions"] = (bench.get("versions") or {}) | _versions(table)
    bench["stored"] = len(table)
    return bench


def _versions(table: pa.Table) -> dict[str, str]:
    """Those that runs recorded, which include the baselines'. A resumed bench may have several."""
    seen: dict[str, dict[str, None]] = {}
    for text in table["versions"].unique().to_pylist() if "versions" in table.column_names else ():
        with suppress(ValueError, TypeError, AttributeError):
            for name, version in json.loads(text).items():
                seen.setdefault(name, {})[str(version)] = None
    return {name: " and ".join(versions) for name, versions in seen.items()}
