"""The files of Garcia de la Banda, Stuckey and Chu's collection."""

import re
from pathlib import Path

import numpy as np

from hcp.errors import InputError
from hcp.files.messages import naming
from hcp.files.stream import NumberStream
from hcp.files.text import read_text
from hcp.problems.talent.instance import MOST_ACTORS, MOST_DAYS, MOST_SCENES, MOST_WAGE, Instance

# A name that shares its line with a size would pass for a title.
_NAME_BEFORE_SIZES = re.compile(r"\A(\s*)\"?[^\W\d][^\s,;]*(?=[ \t,;]+\d)")


def read(path: Path) -> Instance:
    text = read_text(path)
    with naming(path):
        numbers = NumberStream(text)
        if not _is_film(numbers):
            for other, skipped in ((_NAME_BEFORE_SIZES.sub(r"\1", text), 0), (text, 1)):
                if _is_film(named := NumberStream(other), skipped):
                    numbers = named
                    break
        return _film(numbers)


def _is_film(numbers: NumberStream, skipped: int = 0) -> bool:
    """Whether the sizes fit the count of numbers, after a name that is itself a number."""
    numbers.position = skipped
    try:
        scenes, actors = numbers.many(2, "a size").tolist()
    except InputError:
        return False
    finally:
        left, numbers.position = numbers.left, skipped
    return left == actors * (scenes + 1) + scenes


def _film(numbers: NumberStream) -> Instance:
    scenes = numbers.one("the number of scenes", least=1, most=MOST_SCENES)
    actors = numbers.one("the number of actors", least=1, most=MOST_ACTORS)
    first = numbers.position
    rows = numbers.rows(actors, scenes + 1, "an actor's entry or wage", most=MOST_WAGE)
    for actor, scene in np.argwhere(rows[:, :-1] > 1)[:1].tolist():
        cause = f"an actor's entry for a scene must be 0 or 1, not {rows[actor, scene]}"
        raise numbers.error(cause, first + actor * (scenes + 1) + scene)
    days = numbers.many(scenes, "a scene's number of days", most=MOST_DAYS)
    numbers.end()
    return Instance(rows[:, :-1].copy(), rows[:, -1].copy(), days)


def write(instance: Instance) -> str:
    actors = np.column_stack([instance.plays, instance.wage])
    rows = [[len(instance.days)], [len(instance.wage)], *actors.tolist(), instance.days.tolist()]
    return "film\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)
