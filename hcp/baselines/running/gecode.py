"""Running a hand-written Gecode model, which uses no dynamic program."""

from collections.abc import Callable
from typing import TypeVar

from hcp import _cp_baselines as gecode
from hcp.baselines.running.job import Job
from hcp.search.result import StopReason

VERSION = f"Gecode {gecode.GECODE_VERSION}"
LARGEST = 2**30 - 2**20  # Gecode has 32-bit integers, and the models add two figures

Instance = TypeVar("Instance")


def run_search(
    job: Job,
    search: Callable[[Instance, gecode.Limits], gecode.Outcome],
    instance: Instance,
    in_file_units: Callable[[float], float],
) -> gecode.Outcome:
    started = job.seconds
    outcome = search(instance, gecode.Limits(job.seconds_left, job.options.node_limit))
    job.trace += [(started + seconds, in_file_units(value)) for seconds, value in outcome.trace]
    return outcome


def stop_reason(job: Job, outcome: gecode.Outcome) -> StopReason:
    if outcome.complete:
        return "finished"
    limit = job.options.node_limit
    return "node_limit" if limit is not None and outcome.nodes >= limit else "time_limit"
