"""Reading a TSPTW instance."""

from pathlib import Path

from hcp.files.messages import naming
from hcp.files.text import decode, read_bytes
from hcp.problems.tsptw.instance import Instance
from hcp.problems.tsptw.matrix_format import read_matrix_format
from hcp.problems.tsptw.stops import to_instance


def read(path: str | Path, *, return_deadline: bool = True) -> Instance:
    with naming(path):
        stops = read_matrix_format(decode(read_bytes(path)).content, None)
        if not return_deadline:
            stops.windows[stops.depot] = stops.windows[stops.depot]._replace(close=None)
        return to_instance(stops)


def from_python(source: Instance) -> Instance:
    return source
