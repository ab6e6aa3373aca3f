"""Which method is best, by how much and how surely, in words."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from hcp.report import wording
from hcp.report.figures import statistics
from hcp.report.figures.outcomes import Outcomes
from hcp.report.figures.statistics import TIME_SHIFT, SignTest, mean, shifted_geometric_mean

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Finding:
    sentence: str
    evidence: str = ""
    leaders: tuple[str, ...] = ()


class _Difference(NamedTuple):
    subject: str
    clause: str
    test: SignTest  # lower: the leader is better
    favours_leader: bool


def find(outcomes: Outcomes) -> Finding:
    if not outcomes.methods:
        return Finding("No run has finished.")
    leader = _best(outcomes)
    own = outcomes.on(outcomes.of([leader]).ran[:, 0])
    rivals = [method for method in own.present_methods() if method != leader]
    if not rivals:
        return _alone(own.of([leader]))
    pair = own.of([leader, _best(own.of(rivals))]).in_common()
    if _winner(pair) != leader:  # a method that ran on fewer sets may well win on those
        pair = pair.of(pair.methods[::-1])
    limits = " Their time limits differ." if _limits_differ(pair) else ""
    return _duel(pair, limits + _coverage(outcomes, pair))


def _best(outcomes: Outcomes) -> str:
    """The best of the methods that ran on the most sets."""
    sets = outcomes.sets_by_method()
    widest = max(sets.values(), key=len)
    return _winner(outcomes.of([method for method in sets if sets[method] == widest]))


def _winner(outcomes: Outcomes) -> str:
    """By proofs, then solutions, then gap, then time, on the instances that all of them ran.

    Methods drop out at each step, so that a weak one cannot narrow the instances of the shared gap.
    """
    outcomes = outcomes.in_common() or outcomes
    costs: tuple[Callable[[Outcomes], np.ndarray], ...] = (
        lambda left: -mean(left["proved"]),
        lambda left: -mean(left["solved"]),
        lambda left: np.nan_to_num(mean(left.shared_gaps())),
        lambda left: shifted_geometric_mean(left["time"], TIME_SHIFT),
    )
    for cost in costs:
        values = cost(outcomes).round(12)
        outcomes = outcomes.of(list(compress(outcomes.methods, values == values.min())))
    return outcomes.methods[0]


def _coverage(outcomes: Outcomes, pair: Outcomes) -> str:
    sets = outcomes.sets_by_method()
    apart = [m for m in sets if m not in pair.methods and not sets[m] >= set(pair.sets.tolist())]
    if not apart:
        return ""
    methods = wording.counted(len(apart), "method")
    return f" Left out here: {methods} that ran on only some sets; see the summary."


def _alone(outcomes: Outcomes) -> Finding:
    (method,) = outcomes.methods
    solved, proved = (wording.count(outcomes[name].sum()) for name in ("solved", "proved"))
    time = wording.duration(float(shifted_geometric_mean(outcomes["time"], TIME_SHIFT)[0]))
    instances = wording.counted(len(outcomes), "instance")
    name = wording.named(method)
    sentence = f"{name} solves {solved} and proves {proved} of {instances}, in a mean of {time}."
    if (outcomes["failed"] == 1).all():
        sentence = f"{name} solves {solved} and proves {proved} of {instances}: every run failed."
    return Finding(sentence, leaders=(method,))


def _duel(pair: Outcomes, caveats: str) -> Finding:
    leader, rival = map(wording.named, pair.methods)
    instances = wording.counted(len(pair), "instance")
    if not (pair["solved"].any() or pair["proved"].any()):
        return Finding(f"Neither {leader} nor {rival} solves any of {instances}.", caveats.strip())
    measured = (_count(pair, "proved"), _count(pair, "solved"), _gap(pair), _time(pair))
    differences = [difference for difference in measured if difference]
    if not differences:
        sentence = f"{leader} and {rival} do equally well on {instances}."
        return Finding(sentence, caveats.strip(), tuple(pair.methods))
    decisive = _decisive(differences)
    clauses = wording.listed([difference.clause for difference in differences])
    if decisive:
        sentence = f"{leader} is best, ahead of {rival}: on {instances} it {clauses}."
    else:
        sentence = f"{leader} leads {rival}, but not clearly: on {instances} it {clauses}."
    subject, _, test, _ = decisive or differences[0]
    evidence = (
        f"In {subject}, {leader} is better on {wording.counted(test.lower, 'instance')} and "
        f"worse on {wording.count(test.higher)} (sign test, {wording.p_value(test.p)})."
    )
    return Finding(sentence, evidence + caveats, tuple(pair.methods))


def _decisive(differences: list[_Difference]) -> _Difference | None:
    """The weightiest difference that is beyond chance, if it is the leader's."""
    for difference in differences:
        if difference.test.p < SIGNIFICANCE:
            wins = difference.favours_leader and difference.test.lower > difference.test.higher
            return difference if wins else None
    return None


def _count(pair: Outcomes, measure: str) -> _Difference | None:
    ours, theirs = pair[measure].sum(axis=0)
    if np.isclose(ours, theirs, rtol=0):
        return None
    verb, subject = {"proved": ("proves", "proofs"), "solved": ("solves", "solutions")}[measure]
    clause = f"{verb} {wording.count(ours)} against {wording.count(theirs)}"
    return _Difference(subject, clause, statistics.sign_test(*-pair[measure].T), ours > theirs)


def _gap(pair: Outcomes) -> _Difference | None:
    gaps = pair.shared_gaps()
    ours, theirs = mean(gaps)
    if not abs(ours - theirs) > 1e-12:
        return None
    shared = int((~np.isnan(gaps[:, 0])).sum())
    where = f" on the {shared:,} that both solve" if shared < len(pair) else ""
    shown = " against ".join(map(wording.percent, (ours, theirs)))
    clause = f"has a mean gap of {shown}{where}"
    return _Difference("gap", clause, statistics.sign_test(*gaps.T), ours < theirs)


def _limits_differ(pair: Outcomes) -> bool:
    first, second = pair["time_limit"].T
    return not np.allclose(first, second, equal_nan=True)


def _time(pair: Outcomes) -> _Difference | None:
    ours, theirs = shifted_geometric_mean(pair["time"], TIME_SHIFT)
    incomparable = _limits_differ(pair) and (pair["completed"] < 1).any()
    incomparable |= (pair["failed"] == 1).all(axis=0).any()
    if incomparable or wording.duration(ours) == wording.duration(theirs):
        return None
    clause = f"takes {wording.duration(ours)} against {wording.duration(theirs)}"
    if ours > 0 and theirs / ours >= 1.5:
        clause = f"is {wording.rounded(theirs / ours, 2)} times as fast"
    return _Difference("time", clause, statistics.sign_test(*pair["time"].T), ours < theirs)
