"""The data that the page's scripts read: compressed JSON, with what is rarely needed kept apart."""

import base64
import gzip
import json
import zlib
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa

from hcp.pictures.choice import Key
from hcp.report.figures.outcomes import Outcomes

RUNS_A_CHUNK = 1000  # the page unpacks a chunk when one of its runs is opened
QUICK, THOROUGH = 2, 6  # levels of compression
_TEXTS = ("set", "instance", "method", "status", "stop_reason", "fault", "remark")
_EXACT = ("objective", "bound", "nodes")
_DETAILS = ("first_seconds", "best_seconds", "cpu_seconds", "time_limit")
_EXACT_DETAILS = ("reference", "node_limit", "peak_memory", "cache_hits", "cache_lookups")
_PAIRED = {  # with their significant digits
    **dict.fromkeys(("time", "time_limit", "nodes", "primal_gap", "sure_primal_gap"), 7),
    **dict.fromkeys(("primal_integral", "sure_primal_integral", "failed", "completed"), 3),
}
_ARRAYS = {"u1": "Uint8", "<u2": "Uint16", "<i4": "Int32", "<f4": "Float32", "<f8": "Float64"}


def pack(content: bytes, level: int = THOROUGH) -> str:
    return base64.b64encode(gzip.compress(content, level, mtime=0)).decode()


def is_packed(text: str) -> bool:
    """Whether `text` came whole from `pack`."""
    try:
        return bool(gzip.decompress(base64.b64decode(text, validate=True)))
    except (ValueError, EOFError, OSError, zlib.error):
        return False


def pack_json(value: object) -> str:
    return pack(_json(value).encode())


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


def run_columns(runs: pd.DataFrame) -> dict[str, object]:
    """The table of runs by column; a text column is its distinct values and an index to them."""
    return {
        **{name: _coded(runs[name]) for name in _TEXTS},
        **{name: _numbers(runs[name]) for name in _EXACT},
        **{name: _numbers(runs[name], 4) for name in ("seconds", "gap")},
        "seed": _coded(runs["seed"].astype(str)),  # a seed may be too long for JavaScript's numbers
    }


def pair_columns(runs: pd.DataFrame, outcomes: Outcomes) -> dict[str, object]:
    """For each measure and method, a value an instance; `run` is each instance's first run."""
    measures = {
        name: [_numbers(column, digits) for column in outcomes[name].T]
        for name, digits in _PAIRED.items()
    }
    return {"run": np.flatnonzero(~runs["case"].duplicated()).tolist(), "measures": measures}


def detail_chunks(runs: pd.DataFrame, lists: pa.Table, pictures: dict[Key, str]) -> Iterator[str]:
    """Each chunk is a line of JSON, followed by the bytes of its lists of numbers."""
    # By the bytes of a solution, since making Python numbers of them all would take seconds.
    texts = {
        (name, instance, None if solution is None else np.array(solution, "i4").tobytes()): text
        for (name, instance, solution), text in pictures.items()
    }
    for start in range(0, len(runs), RUNS_A_CHUNK):
        part, its_lists = runs[start : start + RUNS_A_CHUNK], lists.slice(start, RUNS_A_CHUNK)
        keys = list(
            zip(part["set"].tolist(), part["instance"].tolist(), _solutions(its_lists), strict=True)
        )
        columns = {
            **{name: _numbers(part[name], 4) for name in _DETAILS},
            **{name: _numbers(part[name]) for name in _EXACT_DETAILS},
            **{name: _coded(part[name]) for name in ("host", "options")},
            "notes": its_lists["notes"].to_pylist(),
            # These stay texts, which the page reads when it shows their run.
            "picture": _coded(pd.Series([texts.get(key, "{}") for key in keys], dtype=object)),
            "rows": _coded(pd.Series([texts.get((s, i, None), "{}") for s, i, _ in keys])),
        }
        layouts, content = _binary_lists(its_lists)
        header = _json({"columns": columns, "lists": layouts})
        yield pack(header.encode() + b"\n" + content, QUICK)


def _solutions(lists: pa.Table) -> list[bytes]:
    column = lists["solution"].combine_chunks()
    content = column.flatten().fill_null(0).to_numpy().tobytes()
    ends = 4 * column.value_lengths().fill_null(0).to_numpy().cumsum()
    return [content[start:end] for start, end in pairwise([0, *ends.tolist()])]


def _binary_lists(lists: pa.Table) -> tuple[dict[str, object], bytes]:
    """Solutions and traces hold most of a report's numbers: as JSON they would take too long."""
    layouts: dict[str, object] = {}
    content = b""
    for name in ("solution", "trace_seconds", "trace_objectives"):
        column = lists[name].combine_chunks()
        values = column.flatten().to_numpy(zero_copy_only=False)
        if name == "trace_seconds":
            fractions, exponents = np.frexp(values)
            values = np.ldexp(fractions.astype("f2").astype("f4"), exponents)  # three digits
        with np.errstate(all="ignore"):
            exact = (kind for kind in _ARRAYS if np.array_equal(values.astype(kind), values))
            kind = next(exact, "<f8")
        lengths = column.value_lengths().to_pylist()
        layouts[name] = {"type": _ARRAYS[kind], "start": len(content), "lengths": lengths}
        content += values.astype(kind).tobytes()
    return layouts, content


def _coded(column: pd.Series) -> dict[str, object]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return {"values": list(column.cat.categories), "codes": column.cat.codes.tolist()}
    codes, values = pd.factorize(column)
    return {"values": list(values), "codes": codes.tolist()}


def _numbers(column: pd.Series | np.ndarray, digits: int = 15) -> list[float | None]:
    """Rounded to significant digits, with None for no value."""
    values = np.asarray(column, float)
    absent = ~np.isfinite(values)
    values = np.where(absent, 0, values)
    if (values == np.round(values)).all() and (abs(values) < 2**53).all():
        return pa.array(values.astype(np.int64), mask=absent).to_pylist()  # far quicker to write
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(digits - 1 - np.floor(np.log10(abs(values))), 0, 22)
        values = np.where(values == np.round(values), values, np.round(values * scale) / scale)
    return pa.array(values, mask=absent).to_pylist()
