"""One solution as a picture file."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hcp.errors import InputError

SUFFIXES = (".svg", ".png", ".html")


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Refuse before a long search what would fail after it."""
    path = Path(path)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a plot is a .svg, .png or .html file")
    if path.is_dir():
        raise InputError(f"{path} is a folder")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")


def save_plot(
    picture: dict[str, Any] | None,
    solution: Sequence[int],
    path: str | os.PathLike[str],
    *,
    title: str = "",
    starts: Sequence[float] | None = None,
) -> None:
    """Draw `solution`. For a tour, `starts` are the times at which service starts along it."""
    check_plot_path(path)
    row = (picture or {}) | {"solution": [int(value) for value in solution]}
    if starts is not None:
        row["starts"] = [float(start) for start in starts]
    content = _encode(_draw(row, title), Path(path).suffix.lower(), title)
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _draw(row: dict[str, Any], title: str) -> str:
    from hcp.report.charts.solutions import VIEWS, views_of
    from hcp.report.charts.theme import as_svg, stacked
    from hcp.report.wording import one_line

    if row.get("names"):
        row["names"] = [one_line(name) for name in row["names"]]  # XML has no control characters
    specs = {name: VIEWS[name]() for name in views_of(row)}
    if "windows" in specs and "starts" in row:
        specs["windows"]["title"] = {
            "text": "A dot is the start of service",
            "fontWeight": 400,
            "fontSize": 12,
        }
    return as_svg(stacked(list(specs.values()), [row], one_line(title)))


def _encode(svg: str, suffix: str, title: str) -> bytes:
    import vl_convert

    from hcp.report.page.rendering import render

    if suffix == ".png":
        return vl_convert.svg_to_png(svg, scale=2)
    return (svg if suffix == ".svg" else render("plot.html", svg=svg, title=title)).encode()
