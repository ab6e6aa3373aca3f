"""The data that the page's scripts read: compressed JSON, with what is rarely needed kept apart."""

import base64
import gzip
import json
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from hcp.errors import InputError
from hcp.report.outcomes import Outcomes
from hcp.report.solution_charts import views_of

RUNS_A_CHUNK = 1000  # the page unpacks a chunk when one of its runs is opened
MOST_TRACE_POINTS = 40
_TEXTS = ("set", "instance", "method", "status", "stop_reason", "fault", "remark")
_EXACT = ("objective", "bound", "nodes")
_DETAILS = ("first_seconds", "best_seconds", "cpu_seconds", "time_limit")
_EXACT_DETAILS = ("reference", "node_limit", "peak_memory", "cache_hits", "cache_lookups")


def pack(text: str) -> str:
    return base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()


def is_packed(text: str) -> bool:
    """Whether `text` came whole from `pack`."""
    try:
        return bool(gzip.decompress(base64.b64decode(text, validate=True)))
    except (ValueError, EOFError, OSError, zlib.error):
        return False


def pack_json(value: Any) -> str:
    return pack(json.dumps(value, separators=(",", ":"), allow_nan=False))


def run_columns(runs: pd.DataFrame) -> dict[str, Any]:
    """The table of runs by column; a text column is its distinct values and an index to them."""
    return {
        **{name: _coded(runs[name]) for name in _TEXTS},
        **{name: _numbers(runs[name]) for name in _EXACT},
        **{name: _numbers(runs[name], 4) for name in ("seconds", "gap")},
        "seed": _coded(runs["seed"].astype(str)),  # a seed may be too long for JavaScript's numbers
    }


def pair_columns(runs: pd.DataFrame, outcomes: Outcomes) -> dict[str, Any]:
    """For each measure and method, a value an instance; `run` is each instance's first run."""
    measures = {
        name: [_numbers(column, 7) for column in outcomes[name].T]
        for name in ("time", "primal_gap", "nodes")
    }
    return {"run": np.flatnonzero(~runs["case"].duplicated()).tolist(), "measures": measures}


def detail_chunks(
    runs: pd.DataFrame, lists: pa.Table, pictures: dict[tuple[str, str], str]
) -> Iterator[str]:
    for start in range(0, len(runs), RUNS_A_CHUNK):
        part, its_lists = runs[start : start + RUNS_A_CHUNK], lists.slice(start, RUNS_A_CHUNK)
        cases, keys = pd.factorize(pd.MultiIndex.from_frame(part[["set", "instance"]]))
        yield pack_json(
            {
                **{name: _numbers(part[name], 4) for name in _DETAILS},
                **{name: _numbers(part[name]) for name in _EXACT_DETAILS},
                **{name: _coded(part[name]) for name in ("host", "options")},
                **{name: its_lists[name].to_pylist() for name in ("solution", "notes")},
                "trace": _traces(its_lists),
                "picture": {
                    "values": [_picture(pictures.get(key), key[1]) for key in keys],
                    "codes": cases.tolist(),
                },
            }
        )


def _coded(column: pd.Series) -> dict[str, list[Any]]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return {"values": list(column.cat.categories), "codes": column.cat.codes.tolist()}
    codes, values = pd.factorize(column)
    return {"values": list(values), "codes": codes.tolist()}


def _numbers(column: Any, digits: int = 15) -> list[float | None]:
    """Rounded to significant digits, with None for no value."""
    values = np.asarray(column, float)
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(digits - 1 - np.floor(np.log10(abs(values))), 0, 22)
        values = np.where(values == np.round(values), values, np.round(values * scale) / scale)
    return pa.array(values, mask=~np.isfinite(values)).to_pylist()


def _traces(lists: pa.Table) -> list[list[list[float | None]]]:
    times, values = (lists[name].combine_chunks() for name in ("trace_seconds", "trace_objectives"))
    flat = _numbers(times.flatten(), 3), _numbers(values.flatten(), 9)
    traces, start = [], 0
    for length in times.value_lengths().fill_null(0).to_pylist():
        stride = -(-length // MOST_TRACE_POINTS) or 1
        first = start + (length - 1) % stride  # so that the last point is kept
        traces.append([column[first : start + length : stride] for column in flat])
        start += length
    return traces


def _picture(text: str | None, instance: str) -> dict[str, Any]:
    try:
        picture = json.loads(text or "{}", parse_constant=lambda _: None) or {}
        return picture | {"views": views_of(picture)}
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"pictures.parquet: the picture of {instance} is damaged") from None
