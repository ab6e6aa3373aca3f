"""pictures.parquet: what the models draw of the stored solutions, and the names of their rows."""

import json
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from hcp.harness.results.privacy import without_paths
from hcp.harness.results.store import RESULTS
from hcp.harness.suite.plan import Plan
from hcp.pictures.choice import COLUMNS, PICTURES, Key, Picture, drawn
from hcp.pictures.panel import stored
from hcp.storage.location import Location, explaining
from hcp.storage.tables import FORMAT, open_table

ROWS_AT_ONCE = 512
_TEXT = pa.string()
_SCHEMA = pa.schema(
    {"set": _TEXT, "instance": _TEXT, "solution": pa.list_(pa.int32()), "picture": _TEXT},
    metadata={"hcp.format": FORMAT},
)


def write_pictures(plan: Plan, folder: Location) -> None:
    with explaining("read", folder / RESULTS), open_table(folder / RESULTS) as file:
        runs = pq.ParquetFile(file).read(COLUMNS)
    sets = pa.array([name for name, model in plan.models.items() if model.has("picture")], _TEXT)
    runs = runs.filter(pc.is_in(runs["set"], sets))
    rows = ((*key, text) for key, text in chain(_names(plan), drawn(runs, partial(_draw, plan))))
    with (
        (folder / PICTURES).writing() as stream,
        pq.ParquetWriter(stream, _SCHEMA, compression="zstd") as writer,
    ):
        while some := list(islice(rows, ROWS_AT_ONCE)):
            writer.write_table(pa.table(list(map(list, zip(*some, strict=True))), schema=_SCHEMA))


def _names(plan: Plan) -> Iterator[tuple[Key, str]]:
    for entry in plan.entries:
        model = plan.models[entry.set]
        is_shown = model.has("picture") and model.has("names")
        if is_shown and (names := model.names(plan.spool.read(entry))) is not None:
            yield (entry.set, entry.name, None), json.dumps({"names": list(map(str, names))})


def _draw(plan: Plan, set_name: str, instance: str, solution: list[int]) -> Picture:
    if (entry := plan.entry_named(set_name, instance)) is None:
        return {}
    try:
        panels = plan.models[set_name].picture(plan.spool.read(entry), solution)
        return {"panels": [stored(panel) for panel in panels]}
    except Exception as error:  # no bench should end for want of a picture
        return {"error": without_paths(str(error))}
