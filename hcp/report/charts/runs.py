"""The charts of a report. Names reach them as data or parameters, never inside an expression."""

from typing import TypeVar

import altair as alt

from hcp.report.charts.theme import ROWS, WHOLE_NUMBERS, Spec, finish, titled_axis
from hcp.report.figures.progress import Scope

HEIGHT = 300
_Channel = TypeVar("_Channel", alt.X, alt.Y)
_COLOURS = 10
_DASHES = [[1, 0], [7, 3], [2, 2], [9, 3, 2, 3]]
_DURATION = (
    "datum.value < 1 ? format(1000 * datum.value, '.3~r') + ' ms'"
    " : format(datum.value, ',.3~r') + ' s'"
)
_DECADES = [10.0**power for power in range(-4, 7)]


def _time_axis() -> alt.X:
    axis = alt.Axis(labelExpr=_DURATION, values=alt.ExprRef("ticks"), labelOverlap=True)
    scale = alt.Scale(type="log", nice=False)
    return alt.X("seconds:Q", title="Elapsed time", scale=scale, axis=axis)


def parameters_of(scope: Scope) -> dict[str, object]:
    """What the charts over time need besides their curves."""
    first = scope.proved[0]["seconds"][0]
    last = max(curve["seconds"][-1] for curve in scope.proved)
    steps = (1,) if last / first > 300 else (1, 3) if last / first > 20 else (1, 2, 5)
    ticks = [step * decade for decade in _DECADES for step in steps]
    return {
        "names": [curve["method"] for curve in scope.proved],
        "ticks": [tick for tick in ticks if first <= tick <= last],
        "instances": scope.instances,
        "caption": scope.caption,
    }


def _lines(chart: alt.Chart, field: str, names: list[str], steps: bool = False) -> alt.Chart:
    """A line for each name, in the same colour on every chart. A click on the legend picks it."""
    entry = 50 + 7 * min(34, max(map(len, names), default=0))
    legend = alt.Legend(
        title=None,
        values=alt.ExprRef("names"),
        columns=alt.ExprRef(f"max(1, floor((room - 60) / {entry}))"),
        symbolType="stroke",
        symbolStrokeWidth=2.5,
        symbolSize=400,
        symbolLimit=0,
        labelLimit=240,
    )
    dashes = [_DASHES[index // _COLOURS % len(_DASHES)] for index in range(len(names))]
    picked = alt.selection_point("picked", fields=[field], bind="legend")
    return (
        chart.mark_line(strokeWidth=2, interpolate="step-after" if steps else "linear")
        .encode(
            color=alt.Color(f"{field}:N", scale=alt.Scale(domain=names), legend=legend),
            strokeDash=alt.StrokeDash(f"{field}:N", scale=alt.Scale(domain=names, range=dashes)),
            opacity=alt.when(picked).then(alt.value(1)).otherwise(alt.value(0.12)),
            tooltip=alt.Tooltip(f"{field}:N"),
        )
        .add_params(picked)
    )


def _over_time(methods: list[str], y: alt.Y) -> Spec:
    chart = alt.Chart(ROWS).transform_flatten(["seconds", "value"]).encode(x=_time_axis(), y=y)
    lines = _lines(chart, "method", methods, steps=True)
    title = alt.Title(
        alt.ExprRef("caption"),
        orient="bottom",
        fontWeight="normal",
        fontSize=12,
        offset=10,
        limit=alt.ExprRef("room - 20"),
    )
    lines = lines.properties(title=title)
    return finish(lines, HEIGHT, names=methods, ticks=_DECADES, instances=1, caption="")


def proved_chart(methods: list[str]) -> Spec:
    scale = alt.Scale(domain=[0, alt.ExprRef("instances")], nice=False)
    y = alt.Y("value:Q", title="Instances proved", scale=scale, axis=WHOLE_NUMBERS)
    return _over_time(methods, y)


def gap_chart(methods: list[str]) -> Spec:
    scale = alt.Scale(type="symlog", constant=0.005, domain=[0, 100], nice=False)
    axis = alt.Axis(values=[0, 0.01, 0.1, 1, 10, 100], labelExpr="datum.value + '%'")
    return _over_time(methods, alt.Y("value:Q", title="Mean primal gap", scale=scale, axis=axis))


def pair_chart() -> Spec:
    """Rows have `x` and `y` as logarithms, so that one chart serves every measure."""

    def channel(kind: type[_Channel], field: str) -> _Channel:
        axis = titled_axis(
            f"{field}Title",
            values=alt.ExprRef("ticks"),
            labelExpr="labels[indexof(ticks, datum.value)]",
            labelOverlap=True,
            titleLimit=300,
        )
        scale = alt.Scale(domain=alt.ExprRef("ends"), nice=False, zero=False)
        return kind(f"{field}:Q", scale=scale, axis=axis)

    x, y = channel(alt.X, "x"), channel(alt.Y, "y")
    diagonal = alt.Chart(alt.sequence(0, 2, as_="end")).transform_calculate(
        x="ends[datum.end]", y="ends[datum.end]"
    )
    sides = alt.Scale(domain=["below", "above", "equal"])
    endings = alt.Scale(domain=["ran", "failed"], range=["circle", "cross"])
    points = (
        alt.Chart(ROWS)
        .mark_point(size=42, opacity=0.65, filled=True)
        .encode(
            shape=alt.Shape("ending:N", scale=endings, legend=None),
            color=alt.Color("side:N", scale=sides, legend=None),
            tooltip=["instance:N", "set:N", "first:N", "second:N"],
        )
    )
    line = diagonal.mark_line(style="muted", strokeWidth=1, strokeDash=[4, 4])
    chart = alt.layer(line.encode(x, y), points.encode(x, y))
    return finish(chart, ends=[0, 1], ticks=[], labels=[], xTitle="", yTitle="")


def trace_chart() -> Spec:
    chart = (
        alt.Chart(ROWS)
        .transform_flatten(["seconds", "objective"])
        .mark_line(interpolate="step-after", point=True)
        .encode(
            alt.X(
                "seconds:Q",
                title="Elapsed time",
                scale=alt.Scale(zero=True),
                axis=alt.Axis(labelExpr=_DURATION, tickCount=5),
            ),
            alt.Y("objective:Q", title="Objective", scale=alt.Scale(zero=False, padding=12)),
            tooltip=[alt.Tooltip("seconds:Q", format=".3~r"), "objective:Q"],
        )
    )
    return finish(chart, 180)


def learning_chart(names: list[str]) -> Spec:
    y = alt.Y("y:Q", scale=alt.Scale(zero=False), axis=titled_axis("yTitle", tickCount=6))
    chart = alt.Chart(ROWS).encode(alt.X("x:Q", axis=titled_axis("xTitle", tickCount=6)), y)
    return finish(_lines(chart, "name", names), HEIGHT, names=names, xTitle="", yTitle="")


def sweep_chart() -> Spec:
    """A setting's values are categories, in the order given, whatever their scale."""
    axis = titled_axis("xTitle", labelAngle=0, labelOverlap=True, labelSeparation=8)
    chart = (
        alt.Chart(ROWS)
        .mark_circle(size=70, opacity=0.8)
        .encode(
            alt.X("value:N", sort=None, axis=axis),
            alt.Y("score:Q", title="Score", scale=alt.Scale(zero=False, padding=12)),
            alt.Color("status:N", title=None),
            tooltip=["trial:N", "value:N", "score:Q"],
        )
    )
    return finish(chart, 240, xTitle="")
