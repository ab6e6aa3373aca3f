"""Draws the pictures of docs/problems/README.md, each by `hcp generate` and `hcp solve --plot`."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from hcp.cli.app import run

IMAGES = Path(__file__).parents[2] / "docs/images"
SIZES = {
    "binpacking": 16,
    "cvrp": 16,
    "graphclear": 10,
    "mdkp": 24,
    "mosp": 10,
    "mpdtsp": 12,
    "optw": 20,
    "portfolio": 24,
    "salbp1": 16,
    "sop": 10,
    "talent": 12,
    "tardiness": 10,
    "tsptw": 10,
}


def draw(problem: str) -> int:
    with TemporaryDirectory() as folder:
        run(["generate", problem, "--size", str(SIZES[problem]), "--out", folder])
        (written,) = Path(folder).iterdir()
        file = written.rename(written.with_name(problem))  # the picture's title
        return run(["solve", problem, str(file), "--plot", str(IMAGES / f"{problem}.svg")])


if __name__ == "__main__":
    sys.exit(max(map(draw, sys.argv[1:] or SIZES)))
