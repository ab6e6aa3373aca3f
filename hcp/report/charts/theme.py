"""The look of charts, and turning a chart into a picture without a browser."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import vl_convert

Spec = dict[str, Any]  # Vega-Lite's JSON

ROWS = alt.NamedData("rows")  # every chart reads this one data set, which `filled` supplies
WHOLE_NUMBERS = alt.Axis(
    tickMinStep=1, tickCount=6, labelExpr="datum.value % 1 ? '' : format(datum.value, ',d')"
)
STATIC_WIDTH = 720
VEGA_LITE = ".".join(alt.VEGALITE_VERSION.split(".")[:2])
_FONT = "system-ui, Helvetica, Arial, Liberation Sans, sans-serif"
_LIGHT = "#2f62c9 #e07b12 #1f9461 #d33f49 #8b57c9 #12a3b4 #8a5d3b #dc62a8 #8f9412 #59636e"
_DARK = "#6ea0ff #f5a142 #4cc38a #ff7078 #bb94f0 #4fd0de #c49a78 #f593cc #c9cf4a #a5afba"


def _theme(paper: str, ink: str, muted: str, grid: str, palette: str) -> Spec:
    colours = palette.split()
    text = {"labelColor": muted, "titleColor": ink, "labelFontSize": 12, "titleFontSize": 12}
    lines = {"gridColor": grid, "domainColor": muted, "tickColor": muted}
    return {
        "background": paper,
        "font": _FONT,
        "padding": 6,
        "view": {"stroke": None},
        "title": {"color": ink, "anchor": "start", "fontSize": 14, "offset": 12},
        "axis": text | lines | {"titleFontWeight": 500, "titlePadding": 8, "labelSeparation": 6},
        "legend": text | {"labelColor": ink, "orient": "bottom", "columnPadding": 16},
        "mark": {"color": colours[0]},
        "text": {"color": ink, "fontSize": 11},
        "range": {"category": colours},
        "style": {
            "muted": {"color": muted},
        },
    }


THEMES = {
    "light": _theme("#ffffff", "#1c2128", "#59636e", "#e8ebef", _LIGHT),
    "dark": _theme("#14171c", "#e6e9ee", "#9ca6b2", "#282e37", _DARK),
}


def titled_axis(title: str, **more: object) -> Spec:
    """Titled by an expression, which Vega-Lite passes on to Vega but Altair's schema lacks."""
    return more | {"title": {"signal": title}}


def finish(
    chart: alt.Chart | alt.LayerChart | alt.FacetChart,
    height: int | None = None,
    **parameters: object,
) -> Spec:
    """A chart without data, theme or width, and with parameters that `filled` may change."""
    spec = chart.to_dict(validate=False)
    for key in ("config", "$schema"):
        spec.pop(key, None)
    declared = [{"name": name, "value": value} for name, value in parameters.items()]
    spec["params"] = [{"name": "room", "value": STATIC_WIDTH}, *declared, *spec.get("params", ())]
    spec["autosize"] = {"type": "fit-x", "contains": "padding"}
    return spec | ({"height": height} if height else {})


def filled(
    spec: Spec, rows: Sequence[object], parameters: Mapping[str, object] | None = None
) -> Spec:
    """Ready to draw, in the light theme. The page does the same in charts.js."""
    given = parameters or {}
    params = [p | {"value": given[p["name"]]} if p["name"] in given else p for p in spec["params"]]
    additions = {"datasets": {"rows": rows}, "params": params, "config": THEMES["light"]}
    return spec | additions | {"width": STATIC_WIDTH}


def as_svg(spec: Spec) -> str:
    return vl_convert.vegalite_to_svg(spec, vl_version=VEGA_LITE, allowed_base_urls=[])
