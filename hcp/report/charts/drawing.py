"""One solution as a picture file."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from hcp.errors import InputError
from hcp.pictures.panel import Panel, stored
from hcp.storage.location import Location

SUFFIXES = (".svg", ".png", ".html")
_GAP = 16  # pixels between two panels


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Refuse before a long search what would fail after it."""
    file = Location(path)
    if Path(file.name).suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a plot is a .svg, .png or .html file")
    if file.is_folder():
        raise InputError(f"{path} is a folder")
    if file.local and not file.parent.is_folder():
        raise InputError(f"{path}: the folder {file.parent} does not exist")
    file.parent.create()


def save_plot(
    panels: Sequence[Panel], solution: Sequence[int], path: str | os.PathLike[str], title: str = ""
) -> None:
    """Without panels, the solution's values are drawn in order."""
    check_plot_path(path)
    file, picture = Location(path), _stacked(_draw(panels, solution, title))
    file.write(_encode(picture, Path(file.name).suffix.lower(), title))


def _draw(panels: Sequence[Panel], solution: Sequence[int], title: str) -> list[str]:
    from hcp.report.charts.solutions import VIEWS
    from hcp.report.charts.theme import as_svg, filled
    from hcp.report.wording import one_line

    plain = {"title": "", "view": "sequence", "solution": [int(value) for value in solution]}
    rows: list[Mapping[str, object]] = [*map(stored, panels)] or [plain]
    charts = []
    for number, row in enumerate(rows):
        heading = ": ".join(filter(None, ("" if number else one_line(title), str(row["title"]))))
        charts.append(as_svg(filled(VIEWS[str(row["view"])](), [row]) | {"title": heading}))
    return charts


def _stacked(charts: list[str]) -> str:
    """SVG images, one above the other."""
    parts, width, height = [], 0.0, 0.0
    for chart in charts:
        across, down = map(float, re.findall(r'viewBox="0 0 (\S+) (\S+)"', chart)[0])
        parts.append(f'<g transform="translate(0 {height})">{chart}</g>')
        width, height = max(width, across), height + down + _GAP
    size = f'width="{width}" height="{height - _GAP}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height - _GAP}">'
        f'<rect {size} fill="white"/>{"".join(parts)}</svg>'
    )


def _encode(svg: str, suffix: str, title: str) -> bytes:
    import vl_convert

    from hcp.report.page.rendering import render

    if suffix == ".png":
        return vl_convert.svg_to_png(svg, scale=2)
    return (svg if suffix == ".svg" else render("plot.html", svg=svg, title=title)).encode()
