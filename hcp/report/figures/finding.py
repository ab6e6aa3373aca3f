"""Which method is best, by how much and how surely, in words."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from hcp.report import wording
from hcp.report.figures import noise
from hcp.report.figures.duels import MEASURES, SIGNIFICANCE, costs, deciding_measure, paired_test
from hcp.report.figures.margins import margin
from hcp.report.figures.outcomes import Outcomes
from hcp.report.figures.statistics import TIME_SHIFT, mean, shifted_geometric_mean

MOST_NAMED = 3
_SUBJECTS = {"proved": "proofs", "solved": "solutions", "primal_gap": "primal gap", "time": "time"}


@dataclass(frozen=True)
class Finding:
    sentence: str
    test: str = ""
    details: str = ""
    leaders: tuple[str, ...] = ()

    @property
    def evidence(self) -> str:
        return f"{self.test} {self.details}".strip()


def find(outcomes: Outcomes) -> Finding:
    """A method is best only if it is clearly ahead of each other one that it met."""
    if not outcomes.methods:
        return Finding("No run has finished.")
    leader = _best(outcomes)
    pairs = _pairs(outcomes, leader)
    if not pairs:
        details = "No other method has run on these." * (len(outcomes.methods) > 1)
        return Finding(_alone(outcomes.of([leader]).in_common()), "", details, (leader,))
    close = [rival for rival, pair in pairs.items() if not deciding_measure(pair)]
    if not close:
        return _winning(outcomes, leader)
    # Totals may rank a method first for a proof in its last moment, or for its further sets.
    for rival in close:
        is_ahead = deciding_measure(pairs[rival].of([rival, leader]))
        if is_ahead and all(map(deciding_measure, _pairs(outcomes, rival).values())):
            return _winning(outcomes, rival)
    return _undecided(outcomes, leader, {rival: pairs[rival] for rival in close})


def _pairs(outcomes: Outcomes, method: str) -> dict[str, Outcomes]:
    pairs = {m: outcomes.of([method, m]).in_common() for m in outcomes.methods if m != method}
    return {rival: pair for rival, pair in pairs.items() if len(pair)}


def _best(outcomes: Outcomes) -> str:
    """Of those that ran on the most sets. Where times are within noise, the suite's first."""
    outcomes = outcomes.widest()
    outcomes = outcomes.in_common() or outcomes
    for measure in MEASURES[:-1]:
        values = mean(costs(outcomes, measure)).round(12)
        outcomes = outcomes.of(list(compress(outcomes.methods, values == values.min())))
    times = shifted_geometric_mean(outcomes["time"], TIME_SHIFT)
    return next(compress(outcomes.methods, times <= noise.slowed(times.min())))


def _runner_up(outcomes: Outcomes, leader: str, rivals: list[str]) -> Outcomes:
    own = outcomes.on(outcomes.of([leader]).ran[:, 0])
    return own.of([leader, _best(own.of(rivals))]).in_common()


def _alone(outcomes: Outcomes) -> str:
    (method,) = outcomes.methods
    solved, proved = (wording.count(outcomes[name].sum()) for name in ("solved", "proved"))
    instances = wording.counted(len(outcomes), "instance")
    ending = "."
    if (outcomes["failed"] == 1).all():
        ending = ": every run failed."
    elif (outcomes["completed"] == 1).all():
        (time,) = shifted_geometric_mean(outcomes["time"], TIME_SHIFT)
        ending = f", in a geometric mean of {wording.duration(time)}."
    return f"{wording.named(method)} solves {solved} and proves {proved} of {instances}{ending}"


def _winning(outcomes: Outcomes, leader: str) -> Finding:
    pair = second = _runner_up(outcomes, leader, list(_pairs(outcomes, leader)))
    measure = deciding_measure(second)
    assert measure is not None
    # The margin over the second in proofs would flatter, if another comes nearer in this measure.
    nearest = _nearest(outcomes, second, measure)
    if _is_clear_lead(nearest, measure):
        pair = nearest
    tested = [pair] if pair is nearest else [pair, nearest]
    own, total = len(outcomes.sets_by_method()[leader]), len(np.unique(outcomes.sets))
    extent = f" over the {wording.counted(own, 'set')} that it ran on" if own < total else ""
    wins = f"{paired_test(pair, measure).lower:,} of {wording.counted(len(pair), 'instance')}"
    reason = f"beats {wording.named(pair.methods[1])} in {_SUBJECTS[measure]} on {wins}"
    if shown := margin(pair, measure):
        reason = shown.headline
    others = [other for other in MEASURES if other != measure]
    return Finding(
        f"{wording.named(leader)} is best{extent}: it {reason}.",
        " ".join(_test(each, measure) for each in tested),
        _details(outcomes, second, others if pair is second else list(MEASURES), pair is second),
        tuple(pair.methods),
    )


def _nearest(outcomes: Outcomes, second: Outcomes, measure: str) -> Outcomes:
    """The pair with the smallest lead. A method may be quick by giving up, so time is left out."""
    leader, rival = second.methods
    pairs = [] if measure == "time" else _pairs(outcomes, leader).values()
    rivals = [pair for pair in pairs if pair.methods[1] != rival and len(pair) == len(second)]
    return min([second, *rivals], key=lambda pair: _lead(pair, measure))


def _lead(pair: Outcomes, measure: str) -> float:
    ours, theirs = mean(costs(pair, measure))
    return float(theirs - ours)


def _is_clear_lead(pair: Outcomes, measure: str) -> bool:
    test = paired_test(pair, measure)
    return test.lower > test.higher and test.p < SIGNIFICANCE and _lead(pair, measure) > 0


def _undecided(outcomes: Outcomes, leader: str, close: dict[str, Outcomes]) -> Finding:
    """The sentence names methods in the suite's order, which no noise can change."""
    pair = _runner_up(outcomes, leader, list(close))
    names = [wording.named(m) for m in outcomes.methods if m == leader or m in close]
    group = wording.listed(names) if len(names) <= MOST_NAMED else f"{len(names)} methods"
    instances = wording.counted(len(pair), "instance")
    if not (np.nansum(outcomes["solved"]) or np.nansum(outcomes["proved"])):
        return Finding(f"No method solves any of {instances}.")
    details, leaders = _details(outcomes, pair, list(MEASURES)), tuple(pair.methods)
    are_ahead = len(names) < len(outcomes.methods)
    if not any(any(paired_test(each, name)) for each in close.values() for name in MEASURES):
        remark = f"Differences in time of up to {noise.IN_WORDS} count as ties."
        sentence = f"{group}{' lead, and' * are_ahead} do equally well on {instances}."
        return Finding(sentence, remark, details, leaders)
    measure = next((name for name in MEASURES if any(paired_test(pair, name))), MEASURES[0])
    sentence = f"No method is clearly best on {instances}{f', but {group} lead' * are_ahead}."
    return Finding(sentence, _test(pair, measure), details, leaders)


def _test(pair: Outcomes, measure: str) -> str:
    (leader, rival), test = map(wording.named, pair.methods), paired_test(pair, measure)
    return (
        f"In {_SUBJECTS[measure]}, {leader} is better than {rival} on "
        f"{wording.counted(test.lower, 'instance')} and worse on {test.higher:,} "
        f"(sign test, {wording.p_value(test.p)})."
    )


def _details(outcomes: Outcomes, pair: Outcomes, measures: list[str], is_named: bool = True) -> str:
    """`is_named` says that the rival has just been named."""
    leader, rival = map(wording.named, pair.methods)
    clauses = [shown.clause for measure in measures if (shown := margin(pair, measure))]
    opening = "" if is_named else f"Beside {rival}, "
    sentences = [f"{opening}{leader} {wording.listed(clauses)}."] * bool(clauses)
    limits = pair["time_limit"]
    if not np.allclose(limits[:, 0], limits[:, 1], equal_nan=True):
        sentences.append("Their time limits differ.")
    sets = outcomes.sets_by_method()
    own = sets[pair.methods[0]]
    if apart := sum(not theirs >= own for theirs in sets.values()):
        sentences.append(f"{wording.counted(apart, 'method')} ran on only some sets.")
    return " ".join(sentences)
