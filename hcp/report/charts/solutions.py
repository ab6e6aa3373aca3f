"""Charts of a solution. Each reads one row: a stored panel, or else `solution` alone."""

from collections.abc import Callable

import altair as alt

from hcp.report.charts.theme import ROWS, WHOLE_NUMBERS, Spec, finish, titled_axis

_HEIGHT = 360
_PANEL = "data('rows')[0]"
_FEW = "datum.count <= 30"  # more labels or arrows than this would hide the picture
_NAMES = f"{_PANEL}.groups"
_GROUPS = alt.Scale(domain=alt.ExprRef(f"sequence(length({_NAMES}))"))
# Group 0 may have no name. It is left out, or else hidden: Vega cannot lay out an empty legend.
_FIRST = f"length({_NAMES}) > 1 && !{_NAMES}[0] ? 1 : 0"
_LEGEND = alt.Legend(
    title=None,
    values=alt.ExprRef(f"sequence({_FIRST}, max(1, length({_NAMES})))"),
    labelExpr=f"{_NAMES}[datum.value] || ''",
    columns=alt.ExprRef("max(1, floor(room / 130))"),
    symbolOpacity=alt.ExprRef(f"{_NAMES}[datum.value] ? 1 : 0"),
)
_COLOUR = alt.Color("group:N", scale=_GROUPS, legend=_LEGEND)


def _marks() -> alt.Chart:
    """A row for each mark. Clock times become hours, so that ticks fall on them."""
    fields = ("kind", "x", "y", "extra", "label", "group")
    return (
        alt.Chart(ROWS)
        .transform_flatten(["marks"], ["mark"])
        .transform_calculate(**{name: f"datum.mark[{n}]" for n, name in enumerate(fields)})
        .transform_window(order="row_number()")
        .transform_joinaggregate(count="count()", groupby=["kind"])
        .transform_calculate(
            across="datum.x / (datum.clock ? 60 : 1)",
            until="datum.extra / (datum.clock ? 60 : 1)",
            down="datum.y",
            tip=f"(datum.label ? datum.label + ': ' : '') + {_shown('datum.x')}"
            f" + (datum.kind == 'bar' ? ' to ' + {_shown('datum.extra')} : '')"
            " + ', ' + (datum.view == 'rows' ? datum.rows[datum.y] : datum.y)",
        )
    )


def _only(marks: alt.Chart, kind: str) -> alt.Chart:
    return marks.transform_filter(f"datum.kind == '{kind}'")


def _layers(marks: alt.Chart, x: alt.X, y: alt.Y, size: str = "45") -> list[alt.Chart]:
    """Rules, paths and points, which every view has."""
    rules, placed = _only(marks, "rule").encode(x), marks.encode(x, y)
    points = _only(placed, "point")
    return [
        rules.mark_rule(style="muted", strokeDash=[4, 4]),
        rules.mark_text(align="right", baseline="bottom", y=-2, limit=160).encode(text="label:N"),
        _only(placed, "path")
        .mark_line(strokeWidth=1.5, opacity=0.6, strokeJoin="round")
        .encode(_COLOUR, order="order:Q", detail="extra:N"),
        points.mark_circle(size=alt.ExprRef(size), opacity=1).encode(_COLOUR, tooltip="tip:N"),
        points.transform_filter(_FEW).mark_text(dy=-11, limit=120).encode(text="label:N"),
    ]


def _panel(layers: list[alt.Chart], height: str = str(_HEIGHT)) -> Spec:
    spec = finish(alt.layer(*layers), _HEIGHT)
    return spec | {"params": [*spec["params"], {"name": "height", "expr": height}]}


def _scale(first: int, unit: str = "1", padding: int = 20) -> alt.Scale:
    """From the panel's box: Vega warns where it has to measure a kind of mark that is absent."""
    ends = [alt.ExprRef(f"{_PANEL}.box[{end}] / {unit}") for end in (first, first + 1)]
    return alt.Scale(domain=ends, zero=False, nice=True, padding=padding)


def _across(padding: int) -> alt.X:
    label = f"{_PANEL}.clock ? {_clock('60 * datum.value')} : datum.label"
    axis = titled_axis(f"{_PANEL}.x", labelExpr=label, tickCount=8)
    return alt.X("across:Q", axis=axis, scale=_scale(0, f"({_PANEL}.clock ? 60 : 1)", padding))


def _shown(x: str) -> str:
    return f"(datum.clock ? {_clock(x)} : {x})"


def _clock(minutes: str) -> str:
    whole = f"round({minutes})"
    return f"format(floor({whole} / 60), '02d') + ':' + format({whole} % 60, '02d')"


def _plane() -> Spec:
    y = alt.Y(
        "down:Q",
        axis=titled_axis(f"{_PANEL}.y", tickCount=6),
        scale=_scale(2),
    )
    return _panel(_layers(_marks(), _across(padding=20), y))


def _map() -> Spec:
    """Both axes have one scale: the marks are centred, at the largest size that fits."""
    x0, x1, y0, y1 = (f"datum.box[{end}]" for end in range(4))
    zoom = f"min((width - 130) / ({x1} - {x0} || 1e-9), {_HEIGHT - 40} / ({y1} - {y0} || 1e-9))"
    marks = _marks().transform_calculate(
        across=f"width / 2 + (datum.x - ({x0} + {x1}) / 2) * {zoom}",
        down=f"{_HEIGHT / 2} - (datum.y - ({y0} + {y1}) / 2) * {zoom}",
    )
    x, y = alt.X("across:Q", scale=None, axis=None), alt.Y("down:Q", scale=None, axis=None)
    arrows = (
        _only(marks, "path")
        .transform_window(toAcross="lead(across)", toDown="lead(down)", groupby=["extra"])
        .transform_filter(f"{_FEW} && isValid(datum.toDown)")
        .transform_calculate(
            turn="atan2(datum.toAcross - datum.across, datum.down - datum.toDown) * 180 / PI",
            across="(datum.across + datum.toAcross) / 2",
            down="(datum.down + datum.toDown) / 2",
        )
        .mark_point(shape="wedge", filled=True, size=360, opacity=0.8)
        .encode(x, y, _COLOUR, alt.Angle("turn:Q", scale=None))
    )
    return _panel([*_layers(marks, x, y), arrows])


def _rows() -> Spec:
    count = f"length({_PANEL}.rows)"
    names = titled_axis(
        f"{_PANEL}.y",
        labelExpr=f"{_PANEL}.rows[datum.value]",
        labelOverlap=True,
        labelSeparation=2,
        labelPadding=6,
        labelLimit=130,
        ticks=False,
    )
    x, y = (
        _across(padding=0),
        alt.Y("down:O", axis=names, scale=alt.Scale(type="band", paddingInner=0.2)),
    )
    bars = _only(_marks(), "bar").encode(x, y)
    room = "abs(scale('x', datum.until) - scale('x', datum.across)) - 6"
    layers = [
        bars.mark_bar(fillOpacity=0.4, strokeWidth=0.75).encode(
            _COLOUR,
            alt.Stroke("group:N", scale=_GROUPS, legend=_LEGEND),
            x2="until:Q",
            tooltip="tip:N",
        ),
        bars.transform_filter(f"datum.label && {count} <= 40")
        .mark_text(
            align="left",
            dx=4,
            ellipsis="…",
            limit=alt.ExprRef(f"max(1, {room})"),
            opacity=alt.ExprRef(f"{room} < 8 ? 0 : 1"),
        )
        .encode(text="label:N"),
        *_layers(_marks(), x, y, size=f"{count} > 40 ? 16 : 45"),
    ]
    return _panel(layers, f"min(26 * {count}, 520)")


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
    "plane": _plane,
    "rows": _rows,
    "sequence": _sequence,
}
