"""The results table: a row a run."""

from typing import Annotated, Literal, TypedDict

import pyarrow as pa

from hcp.harness.results.privacy import without_paths
from hcp.search.result import Result
from hcp.storage.tables import FORMAT

Fault = Literal["exception", "crash", "hang", "memory_limit", "node_lost"]

IDENTITY = ("set", "instance", "method", "seed")
Text = Annotated[str, pa.string()]
Real = Annotated[float, pa.float64()]
Count = Annotated[int, pa.int64()]
MaybeText = Annotated[str | None, pa.string()]
MaybeReal = Annotated[float | None, pa.float64()]
Texts = Annotated[list[str], pa.list_(pa.string())]
Reals = Annotated[list[float], pa.list_(pa.float64())]


class Row(TypedDict, total=False):
    """The plan, the worker and the pool each fill in a part."""

    set: Text
    instance: Text
    method: Text
    seed: Count
    problem: Text
    sense: Text
    file: Text
    status: Text
    objective: MaybeReal
    bound: MaybeReal
    solution: Annotated[list[int] | None, pa.list_(pa.int32())]
    nodes: Count
    seconds: Real
    size: Annotated[int, pa.int32()]
    stop_reason: MaybeText
    error: MaybeText
    checked: Annotated[bool | None, pa.bool_()]
    best_known: MaybeReal
    time_limit: MaybeReal
    node_limit: Annotated[int | None, pa.int64()]
    first_seconds: MaybeReal
    best_seconds: MaybeReal
    trace_seconds: Reals
    trace_objectives: Reals
    cpu_seconds: Real
    peak_memory: Count
    cache_hits: Count
    cache_lookups: Count
    shared_hits: Count
    host: Text
    versions: Text
    options: Text
    instance_hash: Text
    model_hash: Text
    policy_hash: MaybeText
    run_hash: Text  # of all that decides whether a stored run is still the one asked for
    notes: Texts
    code_hash: MaybeText  # of a user's model, without its comments
    failed_attempts: Texts
    unread_lines: Count
    threads: Count
    cores: Count  # that Ray reserved for it
    commit: MaybeText
    load: MaybeReal  # of its machine, over the minute before the run ended
    training_seconds: MaybeReal  # that its policy took, which `seconds` does not include
    training_cpu_seconds: MaybeReal


SCHEMA = pa.schema(
    {name: column.__metadata__[0] for name, column in Row.__annotations__.items()},
    metadata={"hcp.format": FORMAT},
)


def result_columns(result: Result) -> Row:
    times = [seconds for seconds, _ in result.trace]
    notes = [without_paths(note) for note in result.notes]
    return {
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "solution": result.solution,
        "nodes": result.nodes,
        "seconds": result.seconds,
        "stop_reason": result.stop_reason,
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
