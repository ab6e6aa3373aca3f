"""A shooting schedule: from the model's merged scenes, as a table, and as a picture."""

from collections.abc import Sequence

import numpy as np

import hcp
from hcp.problems.orders import check_order, spans
from hcp.problems.talent.instance import Instance
from hcp.problems.talent.model import Data
from hcp.problems.talent.reduction import scenes_for


def decode(data: Data, actions: Sequence[int]) -> list[int]:
    return scenes_for(data, list(actions))


def encode(data: Data, solution: Sequence[int]) -> list[int]:
    """Scenes that the model merges are all shot at the place of their first."""
    check_order(solution, len(data.merged_into), "scene")
    return list(dict.fromkeys(data.merged_into[solution].tolist()))


def rows(data: Data) -> list[int]:
    """Only side constraints ask for the row that each action stands for."""
    if len(data.days) < len(data.merged_into):
        raise hcp.InputError("this film takes no side constraints: the search merges some scenes")
    return data.merged_into.tolist()


def describe(instance: Instance, solution: Sequence[int]) -> list[dict[str, object]]:
    playing, days = instance.plays.T[solution] > 0, instance.days[solution]
    present, first_day = spans(playing), days.cumsum() - days + 1
    return [
        {
            "scene": scene,
            "first day": int(first_day[step]),
            "days": int(days[step]),
            "playing": _actors(playing[step]),
            "waiting": _actors(present[step] & ~playing[step]),
            "wages": int(days[step] * instance.wage[present[step]].sum()),
        }
        for step, scene in enumerate(solution)
    ]


def picture(instance: Instance, solution: Sequence[int]) -> hcp.Panel:
    panel = hcp.Panel("Days on location", x="Day", y="Actor")
    playing, days = instance.plays.T[solution] > 0, instance.days[solution]
    starts = (days.cumsum() - days).tolist()
    for step, actor in np.argwhere(spans(playing)).tolist():
        group = "playing" if playing[step, actor] else "waiting"
        panel.bar(actor, int(days[step]), start=starts[step], label=solution[step], group=group)
    return panel


def _actors(flags: np.ndarray) -> str:
    return " ".join(map(str, np.flatnonzero(flags)))
