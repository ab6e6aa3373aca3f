"""Counting the stations of a line. Nothing here is shared with the model."""

from collections import Counter
from collections.abc import Sequence

from hcp.errors import Violation
from hcp.problems.salbp1.instance import Instance


def check(instance: Instance, solution: Sequence[int]) -> int:
    """`solution` has the station of each task. One that is left empty within the line counts."""
    if len(solution) != len(instance.time):
        raise Violation(
            f"give a station for each of the {len(instance.time)} tasks, not for {len(solution)}"
        )
    if min(solution) < 0:
        raise Violation(f"there is no station {min(solution)}: they count from 0")
    for first, second in instance.precedences:
        if solution[first] > solution[second]:
            raise Violation(
                f"task {first} must precede task {second}, but is at station {solution[first]}, "
                f"after station {solution[second]}"
            )
    busy = Counter[int]()
    for station, time in zip(solution, instance.time, strict=True):
        busy[station] += int(time)
    station, longest = busy.most_common(1)[0]
    if longest > instance.cycle:
        raise Violation(f"station {station} takes {longest}, over the cycle of {instance.cycle}")
    return max(solution) + 1
