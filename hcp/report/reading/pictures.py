"""Reading pictures.parquet."""

import json
from typing import cast

import pyarrow as pa
import pyarrow.compute as pc

from hcp.errors import InputError
from hcp.pictures.choice import Key, Picture, drawn
from hcp.pictures.migration import OldPicture, migrated
from hcp.pictures.panel import stored


def pictures_in(table: pa.Table, runs: pa.Table, place: str) -> dict[Key, str]:
    """JSON texts. The one without a solution holds the `names` of its instance's rows."""
    pictures: dict[Key, str] = {}
    old: dict[tuple[str, str], str] = {}
    columns = (table[name].to_pylist() for name in ("set", "instance", "solution", "picture"))
    for name, instance, solution, text in zip(*columns, strict=True):
        picture = _parsed(text, f"{place}: the picture of {instance}")
        if solution is not None:
            pictures[name, instance, tuple(solution)] = text or "{}"
            continue
        pictures[name, instance, None] = json.dumps({"names": picture.get("names")})
        if "kind" in picture:
            old[name, instance] = text

    def migrate(name: str, instance: str, solution: list[int]) -> Picture:
        panels = migrated(_parsed(old.get((name, instance)), place), solution)
        return {"panels": [stored(panel) for panel in panels]}

    sets = pa.array({name for name, _ in old}, pa.string())
    return dict(drawn(runs.filter(pc.is_in(runs["set"], sets)), migrate)) | pictures


def _parsed(text: str | None, place: str) -> OldPicture:
    try:
        return cast(OldPicture, dict(json.loads(text or "{}", parse_constant=lambda _: None) or {}))
    except (ValueError, TypeError):
        raise InputError(f"{place} is damaged") from None
