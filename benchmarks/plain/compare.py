"""Each search on plain models, which have no bound, no guide and hardly any dominance.

    python benchmarks/plain/compare.py [--seconds S] [--seeds N] [METHOD...]

A gap is to the value in references.csv, which the specialists find where one is missing. It is
negative where hcp does better, and 100% without a solution.
"""

import argparse
import csv
import statistics
from pathlib import Path

import hcp
from hcp.problems import load_model

HERE = Path(__file__).parent
REFERENCES, REFERENCE_SECONDS = HERE / "references.csv", 6
SIZES = {
    "salesman": 100,
    "latency": 80,
    "ranking": 70,
    "setups": 60,
    "diversity": 120,
    "independent": 150,
    "assignment": 80,
    "packing": 120,
    "cut": 100,
    "layout": 50,
    "cover": 150,
    "flowshop": 50,
    "median": 120,
    "machines": 80,
    "jobshop": 10,
    "frequencies": 100,
    "dominating": 150,
    # The searches were never tuned on these two.
    "quadratic": 40,
    "synergy": 120,
}
METHODS = {
    "beam": {"search": "beam"},
    "learned": {"search": "beam", "guide": "learned"},
    "local": {"search": "local"},
    "auto": {},
}
FIRST_SEED = 101  # the searches were tuned on seed 1


def reference(name, seed, instance):
    with REFERENCES.open("a+", newline="") as file:
        file.seek(0)
        for row in csv.reader(file):
            if row[:3] == [name, str(SIZES[name]), str(seed)]:
                return int(row[3])
        import specialists

        value = getattr(specialists, name)(instance, REFERENCE_SECONDS)
        csv.writer(file, lineterminator="\n").writerow([name, SIZES[name], seed, value])
        return value


def gap(name, seed, options):
    model = HERE / f"{name}.py"
    instance = hcp.generate(model, SIZES[name], seed)
    best = reference(name, seed, instance)
    found = hcp.solve(model, instance, **options).objective
    sign = 1 if load_model(model).minimise else -1
    return 100 if found is None else 100 * sign * (found - best) / best


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", default=list(METHODS))
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=2)
    given = parser.parse_args()
    print("| model |", " | ".join(given.methods), "|\n|" + " --- |" * (1 + len(given.methods)))
    seeds, rows = range(FIRST_SEED, FIRST_SEED + given.seeds), []
    for name in SIZES:
        options = (METHODS[method] | {"time_limit": given.seconds} for method in given.methods)
        rows.append([statistics.mean(gap(name, seed, each) for seed in seeds) for each in options])
        print(f"| {name} |", *(f"{cell:.2f}% |" for cell in rows[-1]), flush=True)
    for summary in (statistics.mean, statistics.median):
        cells = (f"{summary(column):.2f}% |" for column in zip(*rows, strict=True))
        print(f"| {summary.__name__} |", *cells)


if __name__ == "__main__":
    main()
