"""How close each guide comes to the optimum on the test sets, at `--pruning basic`.

    python benchmarks/guides.py SET [GUIDE...] [--search bab --nodes 10000] [--files DIR]

Without guides: the problem's hand rules and shipped policies. Without a search: one dive.
"""

import argparse
from pathlib import Path
from statistics import fmean

import hcp
from hcp.policy.file import shipped_policies
from hcp.problems import load_model

TARDINESS = str(Path(__file__).parents[1] / "examples" / "tardiness.py")
# Problem, size, number of seeds from 1, settings, and whether optima are quick to prove.
SETS = {
    "tsptw": ("tsptw", 100, 100, {}, True),
    "wide": ("tsptw", 50, 50, {"width": 500}, True),
    "centred": ("tsptw", 50, 50, {"windows": "centred", "width": 200}, False),
    "portfolio": ("portfolio", 100, 100, {}, True),
    "portfolio-discrete": ("portfolio-discrete", 100, 100, {}, True),
    "tardiness": (TARDINESS, 50, 100, {}, False),
}


def optimum(problem: str, instance: object) -> float:
    result = hcp.solve(problem, instance)
    assert result.status == "optimal"
    return result.objective


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=SETS)
    parser.add_argument("guides", nargs="*")
    parser.add_argument("--search", nargs="+", default=["greedy"])
    parser.add_argument("--nodes", type=int)
    parser.add_argument("--files", type=Path, help="in place of the generated instances")
    arguments = parser.parse_args()
    problem, size, seeds, settings, is_provable = SETS[arguments.set]
    model = load_model(problem)
    instances = [model.generate(size, seed, settings) for seed in range(1, seeds + 1)]
    if arguments.files:
        instances = [model.load(file) for file in sorted(arguments.files.iterdir())]
    optima = [optimum(problem, instance) for instance in instances] if is_provable else None
    for search in arguments.search:
        for guide in arguments.guides or [*model.guides, *shipped_policies(model.family)]:
            options = {"search": search, "guide": guide, "node_limit": arguments.nodes}
            results = [hcp.solve(problem, each, pruning="basic", **options) for each in instances]
            solved = {i: r.objective for i, r in enumerate(results) if r.objective is not None}
            line = f"{search:7} {guide:32} feasible {len(solved):3} of {len(instances)}"
            if solved:
                line += f"  mean {fmean(solved.values()):9.2f}"
            if solved and optima:
                line += f"  gap {fmean(abs(v / optima[i] - 1) for i, v in solved.items()):.3%}"
            print(line)


if __name__ == "__main__":
    main()
