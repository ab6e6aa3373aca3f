"""Learning curves and sweeps, from the rows that `hcp train` and `hcp tune` recorded."""

import math
from typing import TypedDict, TypeGuard

from hcp.report import wording
from hcp.report.reading.bench import Recording, Values
from hcp.report.tables.table import Block, Cell, Column, Row, Table

_CLOCKS = {"steps": "Environment steps", "seconds": "Seconds of training"}
_SETTING = "config/"
_SHARES = ("gap", "feasible")


class Curves(TypedDict):
    names: list[str]
    clocks: list[str]
    metrics: list[str]
    points: list[Values]


def learning_curves(curves: list[Recording]) -> Curves | None:
    """Rows of numbers by title, and which titles go on which axis."""
    rows = [(curve["name"], row) for curve in curves for row in curve["rows"]]
    columns = dict.fromkeys(key for _, row in rows for key in row if _is_number(row[key]))
    clocks = [column for column in _CLOCKS if column in columns]
    metrics = [column for column in columns if not column.endswith(tuple(_CLOCKS))]
    if not clocks or not metrics:
        return None
    metrics.sort(key=lambda column: not column.endswith("gap"))
    return {
        "names": list(dict.fromkeys(name for name, _ in rows)),
        "clocks": [_CLOCKS[column] for column in clocks],
        "metrics": [_title(column) + " (%)" * column.endswith(_SHARES) for column in metrics],
        "points": [
            {
                "name": name,
                "clocks": [_plotted(row, column) for column in clocks],
                "metrics": [_plotted(row, column) for column in metrics],
            }
            for name, row in rows
        ],
    }


def sweep_points(sweep: Recording) -> dict[str, list[Values]]:
    """For each setting, the scored trials in the order of its values."""
    scored = [row for row in sweep["rows"] if _is_number(row.get("score"))]
    return {
        setting.removeprefix(_SETTING): [
            {
                "trial": row.get("trial"),
                "status": row.get("status") or "finished",
                "value": _text(row.get(setting)),
                "score": row["score"],
            }
            for row in sorted(scored, key=lambda row: _order(row.get(setting)))
        ]
        for setting in _settings(sweep)
        if scored
    }


def sweep_table(sweep: Recording, number: int) -> Table:
    trials = sorted(sweep["rows"], key=lambda row: (not row.get("best"), _order(row.get("score"))))
    known = (
        "trial",
        "status",
        "score",
        "validation_gap",
        "validation_feasible",
        "steps",
        "seconds",
    )
    names = [name for name in known if any(row.get(name) is not None for row in trials)]
    names += _settings(sweep) + ["error"] * any(row.get("error") for row in trials)
    columns = [Column(_title(name), is_text=name in ("trial", "status", "error")) for name in names]
    rows = [Row([_cell(row, name) for name in names]) for row in trials]
    notes = ["The chosen trial is first, in bold. A lower score is better."]
    return Table(f"sweep-{number}", f"Sweep: {sweep['name']}", columns, [Block(rows)], notes)


def _settings(sweep: Recording) -> list[str]:
    names = (name for row in sweep["rows"] for name in row)
    return list(dict.fromkeys(name for name in names if name.startswith(_SETTING)))


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _order(value: object) -> tuple[float, str]:
    return (value, "") if _is_number(value) else (math.inf, str(value))


def _title(column: str) -> str:
    if column.startswith(_SETTING):
        return column.removeprefix(_SETTING)
    return column.replace("_", " ").capitalize()


def _plotted(row: Values, column: str) -> float | None:
    if not _is_number(value := row.get(column)):
        return None
    return float(f"{value * (100 if column.endswith(_SHARES) else 1):.5g}")


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) < 1000 else f"{value:,.0f}"
    return wording.NOTHING if value is None else str(value)


def _cell(row: Values, column: str) -> Cell:
    value = row.get(column)
    best = bool(row.get("best")) and column in ("trial", "score")
    if not _is_number(value):
        return Cell(_text(value), best=best)
    is_share = column.endswith(_SHARES) and not column.startswith(_SETTING)
    return Cell(wording.percent(value) if is_share else _text(value), value, best=best)
