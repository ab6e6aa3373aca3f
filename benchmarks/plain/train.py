"""What two minutes of training, with no features given, take off the plain beam's gap.

    python benchmarks/plain/train.py [--minutes M | --steps N] [--seconds S] [--out DIR] [MODEL...]

Each model is trained at the size that it is then solved at. The same command resumes. On a busy
machine, give the steps that two idle minutes take. Gaps are those of compare.py.
"""

import argparse
import statistics
from pathlib import Path

from compare import FIRST_SEED, HERE, SIZES, gap

import hcp
from hcp.cluster import connect


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(SIZES))
    parser.add_argument("--algorithms", nargs="+", default=["ppo", "dqn"])
    parser.add_argument("--minutes", type=float, default=2)
    parser.add_argument("--steps", type=int)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--out", type=Path, default=Path("out/plain"))
    given = parser.parse_args()
    budget = {"steps": given.steps} if given.steps else {"minutes": given.minutes}

    def train(name, algorithm):
        model, out = HERE / f"{name}.py", given.out / f"{name}-{algorithm}"
        shared = {"size": SIZES[name], "workers": given.workers, "quiet": True}
        return hcp.train(model, algorithm, out, **shared, **budget)

    def mean_gap(name, guide):
        options = {"search": "beam", "guide": guide, "time_limit": given.seconds}
        seeds = range(FIRST_SEED, FIRST_SEED + given.seeds)
        return statistics.mean(gap(name, seed, options) for seed in seeds)

    columns, halved = ["plain beam", *given.algorithms], dict.fromkeys(given.algorithms, 0)
    print("| model |", " | ".join(columns), "|\n|" + " --- |" * (1 + len(columns)))
    with connect(None, cpus=max(2, given.workers or 0)):
        for name in given.models:
            plain = mean_gap(name, None)
            guided = {each: mean_gap(name, train(name, each)) for each in given.algorithms}
            for algorithm, cell in guided.items():
                halved[algorithm] += cell <= plain / 2
            cells = (f"{cell:.2f}% |" for cell in (plain, *guided.values()))
            print(f"| {name} |", *cells, flush=True)
    print("| halved | |", *(f"{count} of {len(given.models)} |" for count in halved.values()))


if __name__ == "__main__":
    main()
