"""Charts of a solution. Each reads one row: the instance's picture with `solution` added."""

from collections.abc import Callable
from typing import Any

import altair as alt

from hcp.report.theme import ROWS, Spec, finish

_MOST_LABELS = 30
_NAME = "datum.names ? datum.names[datum.row] : '' + datum.row"
_CLOCK = "format(floor(datum.value / 60), '02d') + ':' + format(floor(datum.value % 60), '02d')"


def views_of(picture: dict[str, Any] | None) -> list[str]:
    """The names of the charts that suit a picture."""
    picture = picture or {}
    if picture.get("kind") == "selection" and picture.get("price") and picture.get("mean"):
        return ["selection"]
    views = []
    if picture.get("kind") == "tour" and picture.get("coordinates"):
        views.append("map")
    if picture.get("kind") == "tour" and any([*picture.get("open", ()), *picture.get("close", ())]):
        views.append("windows")
    return views or ["sequence"]


def _visits() -> alt.Chart:
    """A row for each stop, from the depot back to it."""
    at_depot = "datum.position == 0 || datum.position > length(datum.solution)"
    return (
        alt.Chart(ROWS)
        .transform_calculate(position="sequence(length(datum.solution) + 2)")
        .transform_flatten(["position"])
        .transform_calculate(row=f"{at_depot} ? datum.depot : datum.solution[datum.position - 1]")
        .transform_calculate(name=_NAME)
    )


def _map() -> Spec:
    """Both axes have one scale: the tour is centred in the frame, at the largest size that fits."""
    place = "(datum.coordinates[datum.row] || [])"
    zoom = "min((width - 130) / (datum.x1 - datum.x0 || 1e-9), 320 / (datum.y1 - datum.y0 || 1e-9))"
    stops = (
        _visits()
        .transform_calculate(x=f"{place}[0]", y=f"{place}[1]")
        .transform_joinaggregate(x0="min(x)", x1="max(x)", y0="min(y)", y1="max(y)")
        .transform_calculate(
            across=f"width / 2 + (datum.x - (datum.x0 + datum.x1) / 2) * {zoom}",
            down=f"180 - (datum.y - (datum.y0 + datum.y1) / 2) * {zoom}",
        )
        .encode(
            alt.X("across:Q", scale=None, axis=None),
            alt.Y("down:Q", scale=None, axis=None),
            tooltip=["name:N", "position:Q", "x:Q", "y:Q"],
        )
    )
    labelled = (
        f"length(datum.solution) < {_MOST_LABELS} && datum.position <= length(datum.solution)"
    )
    chart = alt.layer(
        stops.mark_line(strokeWidth=1.5, opacity=0.7, strokeJoin="round").encode(
            order="position:Q"
        ),
        stops.mark_circle(size=36, opacity=1),
        stops.transform_filter("datum.position == 0").mark_square(
            size=130, opacity=1, style="second"
        ),
        stops.transform_filter(labelled).mark_text(dy=-11, limit=120).encode(text="name:N"),
    )
    return finish(chart, 360)


def _windows() -> Spec:
    given = "data('rows')[0]"
    visited = f"{given}.solution[datum.value - 1]"
    clock = alt.Axis(labelExpr=f"{given}.clock_times ? {_CLOCK} : datum.label", tickCount=8)
    names = alt.Axis(
        labelExpr=f"{given}.names ? {given}.names[{visited}] : {visited}",
        labelOverlap=True,
        labelSeparation=2,
        ticks=False,
        labelPadding=6,
        labelLimit=130,
    )
    stops = (
        _visits()
        .transform_filter("datum.position > 0 && datum.position <= length(datum.solution)")
        .transform_calculate(
            opens="datum.open[datum.row]",
            closes="datum.close[datum.row]",
            start="datum.starts ? datum.starts[datum.position - 1] : datum.opens",
        )
        .transform_calculate(last="max(datum.opens, datum.closes, datum.start)")
        .transform_joinaggregate(horizon="max(last)")
        .transform_calculate(until="isValid(datum.closes) ? datum.closes : 1.05 * datum.horizon")
        .encode(
            alt.Y("position:O", title="Stops in visiting order", axis=names),
            tooltip=["name:N", "position:Q", "opens:Q", "closes:Q"],
        )
    )
    time: dict[str, Any] = {"title": "Time window", "axis": clock, "scale": alt.Scale(zero=False)}
    bars = stops.mark_bar(opacity=0.55, stroke=None).encode(alt.X("opens:Q", **time), x2="until:Q")
    starts = stops.mark_circle(style="ink", size=22, opacity=alt.ExprRef("datum.starts ? 1 : 0"))
    return finish(alt.layer(bars, starts.encode(alt.X("start:Q", **time))), 360)


def _selection() -> Spec:
    states = alt.Scale(domain=["bought", "left"])
    chart = (
        alt.Chart(ROWS)
        .transform_calculate(row="sequence(length(datum.price))")
        .transform_flatten(["row", "price", "mean"])
        .transform_calculate(
            name=_NAME, state="indexof(datum.solution, datum.row) >= 0 ? 'bought' : 'left'"
        )
        .mark_point(size=55, filled=True, opacity=0.85)
        .encode(
            alt.X("price:Q", title="Price", axis=alt.Axis(tickCount=6)),
            alt.Y("mean:Q", title="Expected return", axis=alt.Axis(tickCount=6)),
            alt.Color("state:N", title=None, scale=states),
            alt.Shape("state:N", title=None, scale=states),
            tooltip=["name:N", "price:Q", "mean:Q"],
        )
    )
    return finish(chart, 320)


def _sequence() -> Spec:
    whole = alt.Axis(tickMinStep=1, format="d")
    chart = (
        alt.Chart(ROWS)
        .transform_calculate(position="sequence(1, length(datum.solution) + 1)")
        .transform_flatten(["position", "solution"])
        .mark_circle(size=40, opacity=1)
        .encode(
            alt.X("position:Q", title="Position in the solution", axis=whole),
            alt.Y("solution:Q", title="Value", axis=whole),
            tooltip=["position:Q", alt.Tooltip("solution:Q", title="value")],
        )
    )
    return finish(chart, 240)


VIEWS: dict[str, Callable[[], Spec]] = {
    "map": _map,
    "windows": _windows,
    "selection": _selection,
    "sequence": _sequence,
}
