"""The results table: a row a run."""

from typing import Any, Literal

import pyarrow as pa

from hcp.harness.results.privacy import without_paths
from hcp.search.result import Result
from hcp.storage.tables import FORMAT

Row = dict[str, Any]
Fault = Literal["exception", "crash", "hang", "memory_limit", "node_lost"]

IDENTITY = ("set", "instance", "method", "seed")
_TEXT, _REAL, _COUNT = pa.string(), pa.float64(), pa.int64()
SCHEMA = pa.schema(
    {
        "set": _TEXT,
        "instance": _TEXT,
        "method": _TEXT,
        "seed": _COUNT,
        "problem": _TEXT,
        "sense": _TEXT,
        "file": _TEXT,
        "status": _TEXT,
        "objective": _REAL,
        "bound": _REAL,
        "solution": pa.list_(pa.int32()),
        "nodes": _COUNT,
        "seconds": _REAL,
        "size": pa.int32(),
        "stop_reason": _TEXT,
        "error": _TEXT,
        "checked": pa.bool_(),
        "best_known": _REAL,
        "time_limit": _REAL,
        "node_limit": _COUNT,
        "first_seconds": _REAL,
        "best_seconds": _REAL,
        "trace_seconds": pa.list_(_REAL),
        "trace_objectives": pa.list_(_REAL),
        "cpu_seconds": _REAL,
        "peak_memory": _COUNT,
        "cache_hits": _COUNT,
        "cache_lookups": _COUNT,
        "shared_hits": _COUNT,
        "host": _TEXT,
        "versions": _TEXT,
        "options": _TEXT,
        "instance_hash": _TEXT,
        "model_hash": _TEXT,
        "policy_hash": _TEXT,
        "run_hash": _TEXT,  # of all that decides whether a stored run is still the one asked for
        "notes": pa.list_(_TEXT),
        "code_hash": _TEXT,  # of a user's model, without its comments
        "failed_attempts": pa.list_(_TEXT),
        "unread_lines": _COUNT,
    },
    metadata={"hcp.format": FORMAT},
)


def result_columns(result: Result) -> Row:
    times = [seconds for seconds, _ in result.trace]
    notes = [without_paths(note) for note in result.notes]
    copied = ("status", "objective", "bound", "solution", "nodes", "seconds", "stop_reason")
    return {name: getattr(result, name) for name in copied} | {
        "checked": result.checked,
        "notes": notes,
        "error": "; ".join(notes) if result.checked is False else None,
        "cache_hits": result.cache_hits,
        "cache_lookups": result.cache_lookups,
        "first_seconds": times[0] if times else None,
        "best_seconds": times[-1] if times else None,
        "trace_seconds": times,
        "trace_objectives": [objective for _, objective in result.trace],
    }


def failure_of(row: Row) -> str:
    return f"{row['stop_reason']}: {row['error']}"


def with_attempts(row: Row, failures: list[str]) -> Row:
    """The row of a run that failed in these ways before."""
    notes = [f"retried after attempt {n} failed ({how})" for n, how in enumerate(failures, 1)]
    return row | {"failed_attempts": failures, "notes": [*row["notes"], *notes]}


def fault_columns(fault: Fault, message: str, seconds: float = 0.0) -> Row:
    return result_columns(Result(status="unknown", seconds=seconds)) | {
        "status": "error",
        "stop_reason": fault,
        "error": message,
        "cpu_seconds": 0.0,
        "peak_memory": 0,
        "shared_hits": 0,
    }
