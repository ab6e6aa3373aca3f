"""How long a report on many runs takes to build and to open.

    python benchmarks/report.py [--sets 10] [--methods 10] [--instances 1000] [--keep DIR]

The runs are made up, each with a tour of 100 stops and a trace of ten improvements.
Opening is timed in Chromium, from the request until every chart is drawn.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from playwright.sync_api import sync_playwright

import hcp
from hcp.pictures.choice import Picture, drawn
from hcp.pictures.panel import stored

STOPS = 100
IMPROVEMENTS = 10
TIME_LIMIT = 10.0
QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def made_up_runs(sets: int, methods: int, instances: int) -> pa.Table:
    random = np.random.default_rng(0)
    case, method = np.divmod(np.arange(sets * instances * methods), methods)
    hardness = random.normal(np.linspace(-4, 1, sets).repeat(instances), 1.5)[case]
    seconds = np.minimum(np.exp(random.normal(hardness + 4 * method / methods, 0.7)), TIME_LIMIT)
    proved = seconds < TIME_LIMIT
    optimum = random.integers(4000, 6000, sets * instances)[case]
    objective = optimum + np.where(proved, 0, random.integers(0, 200, len(case)))
    shares = np.sort(random.random((len(case), IMPROVEMENTS)))
    tours = random.permuted(np.tile(np.arange(1, STOPS, dtype=np.int32), (len(case), 1)), axis=1)
    return pa.table(
        {
            "set": [f"set-{number + 1}" for number in case // instances],
            "instance": [f"{number + 1:05}" for number in case % instances],
            "method": [f"method-{number + 1}" for number in method],
            "sense": ["min"] * len(case),
            "status": np.where(proved, "optimal", "feasible"),
            "stop_reason": np.where(proved, "finished", "time_limit"),
            "objective": objective,
            "bound": np.where(proved, optimum, optimum - 50),
            "seconds": seconds,
            "cpu_seconds": 0.99 * seconds,
            "time_limit": np.full(len(case), TIME_LIMIT),
            "nodes": (seconds * 200_000).astype(int),
            "solution": list(tours),
            "trace_seconds": list(seconds[:, None] * shares),
            "trace_objectives": list(
                np.round(objective[:, None] * (1 + (shares[:, -1:] - shares)))
            ),
        }
    )


def made_up_pictures(runs: pa.Table) -> pa.Table:
    def draw(set_name: str, instance: str, solution: list[int]) -> Picture:
        random = np.random.default_rng([int(set_name.removeprefix("set-")), int(instance)])
        places = random.uniform(0, 100, (STOPS, 2)).round(2).tolist()
        opening = random.integers(0, 5000, STOPS).tolist()
        tour = hcp.Panel("Tour", to_scale=True).path(places[stop] for stop in (0, *solution, 0))
        times = hcp.Panel("Time windows")
        for stop in solution:
            tour.point(*places[stop], label=stop)
            times.bar(str(stop), 100, start=opening[stop]).point(opening[stop], str(stop))
        return {"panels": [stored(tour), stored(times)]}

    checked = runs.append_column("checked", pa.repeat(True, len(runs)))
    rows = [(*key, text) for key, text in drawn(checked, draw)]
    columns = list(map(list, zip(*rows, strict=True)))
    return pa.table(columns, names=["set", "instance", "solution", "picture"])


def time_opening(page_file: Path) -> tuple[float, float]:
    """Seconds to open the page, and to sort all its runs."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        tab = browser.new_page()
        start = time.perf_counter()
        tab.goto(page_file.resolve().as_uri())
        tab.wait_for_function("() => 'ready' in document.documentElement.dataset")
        opened = time.perf_counter()
        tab.locator("#run-table th", has_text="Time").dispatch_event("click")
        return opened - start, time.perf_counter() - opened


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--sets", type=int, default=10)
    parser.add_argument("--methods", type=int, default=10)
    parser.add_argument("--instances", type=int, default=1000, help="in each set")
    parser.add_argument("--keep", type=Path, help="a folder to leave the results and page in")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        runs = made_up_runs(arguments.sets, arguments.methods, arguments.instances)
        pq.write_table(runs, folder / "results.parquet")
        pq.write_table(made_up_pictures(runs), folder / "pictures.parquet")
        start = time.perf_counter()
        command = [Path(sys.executable).with_name("hcp"), "report", folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        built = time.perf_counter() - start
        megabytes = (folder / "report.html").stat().st_size / 1e6
        opened, sorted_in = time_opening(folder / "report.html")
    print(
        f"{len(runs):,} runs: built in {built:.1f} s, {megabytes:.1f} MB, "
        f"opened in {opened:.2f} s, sorted in {sorted_in:.2f} s"
    )


if __name__ == "__main__":
    main()
