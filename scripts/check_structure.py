"""What import-linter cannot say of the layout. `make lint` runs this, and each line is a fault."""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp

from hcp.problems import BUILT_IN

GENERAL = ("native", "hcp/search", "hcp/training", "hcp/harness", "hcp/report", "hcp/parallel")
SOURCES = (".py", ".cpp", ".hpp", ".js", ".html", ".css")
MOST_FILES = 16


def named_problems() -> Iterator[str]:
    """The general parts know no problem by name, in code, strings or comments."""
    names = re.compile(rf"(?<![a-z])({'|'.join([*BUILT_IN, 'tour'])})s?(?![a-z])", re.IGNORECASE)
    for file in sorted(file for folder in GENERAL for file in Path(folder).rglob("*")):
        lines = file.read_text(encoding="utf-8").splitlines() if file.suffix in SOURCES else []
        for number, line in enumerate(lines, start=1):
            if found := names.search(line):
                yield f"{file}:{number}: this names a problem: {found[0]}"


def circles() -> Iterator[str]:
    """Imports for types and inside functions count. The package's own names load lazily."""
    graph = grimp.build_graph("hcp", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    try:
        TopologicalSorter(imports | {"hcp": set()}).prepare()
    except CycleError as error:
        yield f"these import each other in a circle: {', '.join(reversed(error.args[1]))}"


def crowded_folders() -> Iterator[str]:
    for init in sorted(Path("hcp").rglob("__init__.py")):
        if (count := len(list(init.parent.glob("*.py")))) > MOST_FILES:
            yield f"{init.parent}: {count} files side by side are more than {MOST_FILES}"


if __name__ == "__main__":
    sys.exit("\n".join([*named_problems(), *circles(), *crowded_folders()]) or None)
