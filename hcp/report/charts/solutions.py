"""Charts of a solution. Each reads one row: the instance's picture with `solution` added."""

from collections.abc import Callable
from typing import Any

import altair as alt

from hcp.report.charts.theme import ROWS, WHOLE_NUMBERS, Spec, finish

_HEIGHT = 360
_FEW_STOPS = "length(datum.solution) < 30"
_NAME = "datum.names ? datum.names[datum.row] : '' + datum.row"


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


def _placed_visits() -> alt.Chart:
    """Both axes have one scale: the tour is centred in the frame, at the largest size that fits."""
    place = "(datum.coordinates[datum.row] || [])"
    across = f"(width - ({_FEW_STOPS} ? 130 : 20)) / (datum.x1 - datum.x0 || 1e-9)"
    zoom = f"min({across}, {_HEIGHT - 40} / (datum.y1 - datum.y0 || 1e-9))"
    return (
        _visits()
        .transform_calculate(x=f"{place}[0]", y=f"{place}[1]")
        .transform_joinaggregate(x0="min(x)", x1="max(x)", y0="min(y)", y1="max(y)")
        .transform_calculate(
            across=f"width / 2 + (datum.x - (datum.x0 + datum.x1) / 2) * {zoom}",
            down=f"{_HEIGHT / 2} - (datum.y - (datum.y0 + datum.y1) / 2) * {zoom}",
        )
        .encode(alt.X("across:Q", scale=None, axis=None), alt.Y("down:Q", scale=None, axis=None))
    )


def _map() -> Spec:
    visits = _placed_visits()
    stops = visits.encode(tooltip=["name:N", "position:Q", "x:Q", "y:Q"])
    arrows = (
        visits.transform_window(toAcross="lead(across)", toDown="lead(down)")
        .transform_filter(f"{_FEW_STOPS} && isValid(datum.toDown)")
        .transform_calculate(
            turn="atan2(datum.toAcross - datum.across, datum.down - datum.toDown) * 180 / PI",
            across="(datum.across + datum.toAcross) / 2",
            down="(datum.down + datum.toDown) / 2",
        )
        .mark_point(shape="wedge", filled=True, size=360, opacity=0.8)
        .encode(alt.Angle("turn:Q", scale=None))
    )
    depot = stops.transform_filter("datum.position == 0")
    named = stops.transform_filter(f"{_FEW_STOPS} && datum.position <= length(datum.solution)")
    chart = alt.layer(
        visits.mark_line(strokeWidth=1.5, opacity=0.55, strokeJoin="round").encode(
            order="position:Q"
        ),
        arrows,
        stops.mark_circle(size=36, opacity=1),
        depot.mark_square(size=130, opacity=1, style="second"),
        named.mark_text(dy=-12, limit=120).encode(text="name:N"),
    )
    return finish(chart, _HEIGHT)


def _windows() -> Spec:
    given = "data('rows')[0]"
    visited = f"{given}.solution[datum.value - 1]"
    clock = alt.Axis(
        labelExpr=f"{given}.clock_times ? {_clock('datum.value')} : datum.label", tickCount=8
    )
    names = alt.Axis(
        labelExpr=f"{given}.names ? {given}.names[{visited}] : {visited}",
        labelOverlap=True,
        labelSeparation=2,
        labelPadding=6,
        labelLimit=130,
        ticks=False,
    )
    stops = _timed_visits().encode(
        alt.Y("position:O", title="Stops in visiting order", axis=names),
        tooltip=["name:N", "position:Q", "window:N"],
    )
    time: dict[str, Any] = {"title": "Time window", "axis": clock, "scale": alt.Scale(zero=False)}
    bars = stops.mark_bar(opacity=0.6).encode(alt.X("opens:Q", **time), x2="until:Q")
    starts = stops.mark_circle(style="ink", size=22, opacity=alt.ExprRef("datum.starts ? 1 : 0"))
    return finish(alt.layer(bars, starts.encode(alt.X("start:Q", **time))), _HEIGHT)


def _timed_visits() -> alt.Chart:
    """Clock times become hours, so that ticks fall on them."""
    opens, closes = (
        f"(datum.clock_times ? {_clock(end)} : {end})" for end in ("datum.opens", "datum.closes")
    )
    return (
        _visits()
        .transform_filter("datum.position > 0 && datum.position <= length(datum.solution)")
        .transform_calculate(
            unit="datum.clock_times ? 60 : 1",
            ends="isValid(datum.close[datum.row])",
            opens="datum.open[datum.row] / datum.unit",
            closes="datum.ends ? datum.close[datum.row] / datum.unit : datum.opens",
            start="datum.starts ? datum.starts[datum.position - 1] / datum.unit : datum.opens",
            last="max(datum.closes, datum.start)",
            window=f"{opens} + ' to ' + (datum.ends ? {closes} : 'any time')",
        )
        .transform_joinaggregate(horizon="max(last)")
        .transform_calculate(until="datum.ends ? datum.closes : 1.05 * datum.horizon")
    )


def _clock(hours: str) -> str:
    minutes = f"round(60 * {hours})"
    return f"format(floor({minutes} / 60), '02d') + ':' + format({minutes} % 60, '02d')"


def _selection() -> Spec:
    states = alt.Scale(domain=["bought", "left"])
    chart = (
        alt.Chart(ROWS)
        .transform_calculate(row="sequence(length(datum.price))")
        .transform_flatten(["row", "price", "mean"])
        .transform_calculate(
            name=_NAME, state="indexof(datum.solution, datum.row) >= 0 ? 'bought' : 'left'"
        )
        .mark_point(size=55, filled=True, opacity=alt.ExprRef("datum.state == 'bought' ? 1 : 0.4"))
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
    chart = (
        alt.Chart(ROWS)
        .transform_calculate(position="sequence(1, length(datum.solution) + 1)")
        .transform_flatten(["position", "solution"])
        .mark_circle(size=40, opacity=1)
        .encode(
            alt.X("position:Q", title="Position in the solution", axis=WHOLE_NUMBERS),
            alt.Y("solution:Q", title="Value", axis=WHOLE_NUMBERS),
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
