"""Rows as a file for other programs: CSV for a spreadsheet, GeoJSON for a map."""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence

import numpy as np

from hcp.errors import InputError

Rows = Sequence[Mapping[str, object]]

FORMULA = r"^\s*[=+\-@]|^[\t\r]"  # what a spreadsheet would run
_NEGATIVE = re.compile(r"-[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")


def to_csv(rows: Rows) -> bytes:
    """With a byte-order mark, without which Excel garbles accents."""
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    text = io.StringIO()
    lines: list[Sequence[object]] = [
        headings,
        *([row.get(heading) for heading in headings] for row in rows),
    ]
    csv.writer(text).writerows(map(_inert, line) for line in lines)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def to_geojson(rows: Rows) -> bytes:
    """A point for each row, and a line through them in their order."""
    try:
        longitudes, latitudes = (
            [float(str(row[key])) for row in rows] for key in ("longitude", "latitude")
        )
    except (KeyError, ValueError):
        raise InputError("for GeoJSON, each row needs a latitude and a longitude") from None
    points = [
        [x if abs(x) <= 180 else (x + 180) % 360 - 180, y]
        for x, y in zip(longitudes, latitudes, strict=True)
    ]
    features = [
        _feature("Point", point, {"order": at, **row})
        for at, (point, row) in enumerate(zip(points, rows, strict=True))
    ]
    features += [_feature("LineString", points, {})] * (len(points) > 1)
    collection = {"type": "FeatureCollection", "features": features}
    return (json.dumps(collection, indent=1, default=_plain) + "\n").encode()


def _feature(kind: str, coordinates: object, properties: Mapping[str, object]) -> object:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _plain(value: object) -> object:
    return value.item() if isinstance(value, np.generic) else str(value)


def _inert(value: object) -> str:
    text = "" if value is None else str(value)
    return f"'{text}" if re.match(FORMULA, text) and not _NEGATIVE.fullmatch(text) else text
