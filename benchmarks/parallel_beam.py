"""The beam on two threads, and a prediction for many: python benchmarks/parallel_beam.py

It takes the library's and the classic files in a fixed random order, and counts those that one
thread proves in 1 to 60 s. docs/guides/parallel.md explains the prediction.
"""

import argparse
import os
import random
import statistics
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import hcp
from hcp.problems import load_model
from hcp.search.engine import Engine
from hcp.search.options import Options
from hcp.search.session import Session
from hcp.search.solver import run

DATA = Path(os.environ.get("HCP_DATA") or Path(__file__).parent / "data")
THREADS = 32
# The slowest of N threads is this many standard deviations above their mean.
SLOWEST = {2: 0.564, THREADS: 2.07}


class Timing(NamedTuple):
    seconds: float
    is_proved: bool
    together: float  # the seconds for which the threads ran side by side
    busy: float  # the sum over the threads of what they worked in that time


class Gain(NamedTuple):
    measured: float
    serial_share: float
    predicted: float


def timed(file: Path, threads: int, limit: float) -> Timing:
    problem = "tsptw" if file.parent.parent.name == "classic" else file.parent.name
    times: list[tuple[float, float]] = [(0, 0)]

    def drive(session: Session, options: Options) -> None:
        session.run.search(options.search, session)
        times.append(session.run.seconds_together)

    options = Options(search="beam", threads=threads, time_limit=limit)
    engine = partial(Engine, drive=drive)
    result = run(load_model(problem), hcp.read(problem, file), options, make_engine=engine)
    together, busy = map(sum, zip(*times, strict=True))
    return Timing(result.seconds, result.stop_reason == "finished", together, busy)


def gain_of(one: Timing, two: Timing) -> Gain:
    serial, waiting = two.seconds - two.together, 2 * two.together / (two.busy or 1) - 1
    shared = two.busy / THREADS * (1 + waiting * SLOWEST[THREADS] / SLOWEST[2])
    # A run that the limit ended has gained nothing, whatever its time.
    measured = one.seconds / two.seconds if two.is_proved else min(1, one.seconds / two.seconds)
    return Gain(measured, serial / (serial + two.busy), one.seconds / (serial + shared))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="in place of all of them")
    parser.add_argument("--longest", type=float, default=60, help="seconds on one thread")
    parser.add_argument("--minutes", type=float, default=float("inf"), help="take a sample")
    given = parser.parse_args()
    files = given.files or sorted([*DATA.glob("library/*/*"), *DATA.glob("classic/*/*")])
    random.Random(0).shuffle(files)

    gains, tried, end = [], 0, time.monotonic() + 60 * given.minutes
    for file in files:
        if time.monotonic() > end:
            break
        one, tried = timed(file, 1, given.longest), tried + 1
        if one.is_proved and one.seconds >= 1:
            gains.append(gain := gain_of(one, timed(file, 2, 2 * given.longest)))
            print(
                f"{file.parent.name}/{file.name}: {one.seconds:.1f} s, x {gain.measured:.2f};",
                end=" ",
            )
            print(f"{gain.serial_share:.0%} serial, predicted x {gain.predicted:.1f}", flush=True)
    print(f"{len(gains)} of the {tried} files tried take 1 to {given.longest:g} s on one thread")
    if gains:
        measured, shares, predicted = zip(*gains, strict=True)
        print(f"2 threads: x {statistics.geometric_mean(measured):.2f} in the geometric mean")
        print(f"serial share: median {statistics.median(shares):.0%}, most {max(shares):.0%}")
        print(
            f"predicted for {THREADS} threads: x {statistics.geometric_mean(predicted):.1f},",
            end=" ",
        )
        print(f"and at most x {max(predicted):.1f}")


if __name__ == "__main__":
    main()
