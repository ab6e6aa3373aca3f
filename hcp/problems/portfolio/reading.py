"""Reading a portfolio instance."""

from pathlib import Path

from hcp.files.messages import naming
from hcp.files.text import decode, read_bytes
from hcp.problems.portfolio.assets import to_instance
from hcp.problems.portfolio.instance import Instance
from hcp.problems.portfolio.plain_format import read_plain_format


def read(path: str | Path) -> Instance:
    with naming(path):
        return to_instance(read_plain_format(decode(read_bytes(path)).content, None))


def from_python(source: Instance) -> Instance:
    return source
