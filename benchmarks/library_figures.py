"""Run library.toml, or a regular sample of its files, and compare each method with CABS.

    python benchmarks/library_figures.py OUT [--every N] [--workers N] [METHOD...]

The same command resumes. A gap is to the best of all runs and of the known values, and a run
without a solution counts as 100% unless its instance may have none.
"""

import argparse
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd

import hcp

HERE = Path(__file__).parent.absolute()
EARLY, PEER = 2, "CABS"  # seconds
TIMED_FROM = 0.05  # below this, the peer's time is mostly its start


def sampled_suite(out, every):
    def sample(match):
        files = [str(file) for file in sorted(HERE.glob(match[1]))[::every]]
        return f"files = {json.dumps(files)}"

    text = re.sub(r'files = "(.*)"', sample, (HERE / "library.toml").read_text())
    out.mkdir(parents=True, exist_ok=True)
    (out / "suite.toml").write_text(text.replace('best_known = "', f'best_known = "{HERE}/'))
    return out / "suite.toml"


def scored(runs):
    sign = np.where(runs["sense"] == "min", 1, -1)
    runs["cost"], runs["known"] = sign * runs["objective"], sign * runs["best_known"]
    best = runs.groupby(["set", "instance"])[["cost", "known"]].transform("min").min(axis=1)
    gap = ((runs["cost"] - best) / best.abs()).where(runs["cost"] != best, 0).clip(upper=1)
    runs["gap"] = gap.fillna(1).where(best.notna())
    runs["proved"] = runs["status"].isin(["optimal", "infeasible"])
    runs["early"] = runs["proved"] & (runs["seconds"] <= EARLY)
    peer = runs[(runs["method"] == PEER) & runs["proved"] & (runs["seconds"] >= TIMED_FROM)]
    runs = runs.merge(peer[["set", "instance", "seconds"]], "left", ["set", "instance"])
    return runs.assign(speed=np.log(runs["seconds_y"] / runs["seconds_x"]))


def row(name, runs, methods):
    cells = [name, len(runs) // len(methods)]
    for method in methods:
        own = runs[runs["method"] == method]
        cells += [f"{own['early'].sum()} / {own['proved'].sum()}", f"{own['gap'].mean():.2%}"]
        if method != PEER:
            count = own["speed"].count()
            cells.append(f"{np.exp(own['speed'].mean()):.1f} ({count})" if count else "")
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("methods", nargs="*")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1)
    given = parser.parse_intermixed_args()
    suite = sampled_suite(given.out, given.every)
    hcp.bench(suite, given.out, workers=given.workers, only=given.methods)
    runs = scored(pd.read_parquet(given.out / "results.parquet"))
    methods, headings = runs["method"].unique(), ["problem", "files"]
    for method in methods:
        headings += [f"{method}: proved in {EARLY} s / in all", "gap"]
        headings += [f"times as fast as {PEER} (files)"] * (method != PEER)
    rows = [row(name, part, methods) for name, part in [*runs.groupby("set"), ("all", runs)]]
    for cells in [headings, ["---"] * len(headings), *rows]:
        print("|", " | ".join(map(str, cells)), "|")


if __name__ == "__main__":
    main()
