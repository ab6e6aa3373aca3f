"""Reading a portfolio instance, in whichever format its content shows."""

import re
from collections.abc import Mapping
from pathlib import Path

from hcp.errors import InputError
from hcp.files.messages import naming
from hcp.files.numbers import Cell, DecimalMark
from hcp.files.tables.frames import to_mapping, to_table
from hcp.files.tables.table import Table, find_table
from hcp.files.tables.values import Column, is_series, to_texts
from hcp.files.text import decode, read_bytes
from hcp.problems.portfolio.formats.assets import (
    MOST_ASSETS,
    Assets,
    parse_figure,
    parse_weights,
    to_instance,
)
from hcp.problems.portfolio.formats.plain import read_plain_format
from hcp.problems.portfolio.formats.table import VOCABULARY, read_table_format
from hcp.problems.portfolio.instance import Instance

_MOMENTS = ("mean", "deviation", "skewness", "kurtosis")


def read(
    path: str | Path,
    *,
    budget: str | None = None,
    weights: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Instance:
    """The keyword arguments are the `--set` settings of docs/reference/formats.md."""
    with naming(path):
        text, notes, sheet_notes = decode(read_bytes(path), encoding, sheet, _find_assets)
        if not text.strip():
            raise InputError("this file is empty")
        table = _find_assets(text)
        assets = read_table_format(table, decimal) if table else read_plain_format(text, decimal)
        if assets.names:
            assets.notes.extend(notes)
        assets.notes.extend(sheet_notes)
        return _finish(assets, budget, weights, decimal)


def from_python(
    source: object,
    *,
    budget: str | None = None,
    weights: str | None = None,
    decimal: DecimalMark | None = None,
) -> Instance:
    """From a data frame or a mapping of arrays, with the columns of a spreadsheet."""
    values = to_mapping(source, frame_key="assets")
    is_column = isinstance(values.get("weights"), Column)  # one for each asset, so not the λ
    own_weights = None if is_column else values.pop("weights", None)
    assets = read_table_format(to_table(values, VOCABULARY, MOST_ASSETS), decimal)
    if own_weights is not None:
        cells = [Cell(text, "weights") for text in _weight_texts(own_weights)]
        assets.weights = parse_weights(cells, "weights", "point")
    return _finish(assets, budget, weights, decimal)


def _find_assets(text: str) -> Table | None:
    return find_table(text, VOCABULARY, MOST_ASSETS)


def _weight_texts(weights: object) -> list[str]:
    """Weights labelled by their moments may come in any order."""
    if not (isinstance(weights, Mapping) or is_series(weights)):
        return to_texts("weights", weights)
    labels, values = zip(*weights.items(), strict=True) if len(weights) else ((), ())
    if list(labels) != list(range(len(labels))):
        keys = [getattr(VOCABULARY.look_up(str(label)), "key", "") for label in labels]
        keys = ["deviation" if key == "variance" else key for key in keys]
        if sorted(keys) != sorted(_MOMENTS):
            raise InputError(f"weights: give a list, or the labels {', '.join(_MOMENTS)}")
        values = tuple(values[keys.index(moment)] for moment in _MOMENTS)
    return to_texts("weights", values)


def _finish(
    assets: Assets, budget: str | None, weights: str | None, decimal: DecimalMark | None
) -> Instance:
    """Settings override what the file says."""
    if budget is not None:
        mark = decimal or (None if "," in str(budget) else "point")
        assets.budget = parse_figure(Cell(str(budget), "--set budget"), "budget", mark)
    if weights is not None:
        texts = re.findall(r"[^\s,;()\[\]]+", str(weights))
        cells = [Cell(text, "--set weights") for text in texts]
        assets.weights = parse_weights(cells, "--set weights", "point")
    return to_instance(assets)
