"""Run the published suites and the small sweep on one core, and put the results in reports/.

    python benchmarks/publish.py [NAME...]

The same command resumes. Runs are kept under out/reports, apart for each state of the solver's
code, so that a report never mixes two. A folder in reports/ is replaced once its runs are done.
"""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from sweep_plot import plot_sweep

from hcp.report.writing import write_report

SUITES = (
    "library",
    "classic",
    "learning",
    "paper-tsptw",
    "paper-portfolio",
    "classic-by-time",
    "library-published",
)
SOLVER = ("hcp", "native", ":!hcp/report")
REPORTS, SWEEP_PLOT = Path("reports"), Path("docs/images/sweep.svg")


def work_folder():
    code = hashlib.sha256()
    for command in (("ls-files", "--stage"), ("diff",)):
        code.update(subprocess.check_output(["git", *command, "--", *SOLVER]))
    return Path("out/reports") / code.hexdigest()[:8]


def run(*arguments):
    """In a process of its own, so that nothing is left over from the last."""
    command = [sys.executable, "-m", "hcp", *map(str, arguments), "--workers", "1"]
    if code := subprocess.run(command).returncode:
        sys.exit(code)


def replace(folder, files):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for file in filter(Path.exists, files):
        shutil.copy(file, folder)


def withhold(pictures):
    """Those of published files would pass on other people's instances.

    An empty row stays for each set, so that the page says that it has no picture.
    """
    if pictures.exists():
        rows = pd.read_parquet(pictures).drop_duplicates("set").assign(solution=None, picture="{}")
        pq.write_table(pa.Table.from_pandas(rows, pq.read_schema(pictures)), pictures)


def publish_suite(name, work):
    suite = Path(f"benchmarks/{name}.toml")
    run("bench", suite, "--out", work)
    replace(REPORTS / name, [work / "results.parquet", work / "pictures.parquet"])
    if any("files" in each for each in tomllib.loads(suite.read_text("utf-8"))["instances"]):
        withhold(REPORTS / name / "pictures.parquet")
    write_report(REPORTS / name, export=work / "export")
    if name == "classic":  # the README's chart
        shutil.copy(work / "export/proved-all-sets.svg", REPORTS / name / "proved.svg")


def publish_sweep(work):
    run("tune", "benchmarks/sweeps/small.toml", "--out", work)
    replace(REPORTS / "sweep", [work / "trials.parquet"])
    SWEEP_PLOT.parent.mkdir(exist_ok=True)
    SWEEP_PLOT.write_text(plot_sweep(work), encoding="utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a suite in benchmarks/, or sweep")
    names = parser.parse_args().names or [*SUITES, "sweep"]
    os.chdir(Path(__file__).parents[1])
    for name in names:
        if name != "sweep" and not Path(f"benchmarks/{name}.toml").is_file():
            parser.error(f"there is no suite benchmarks/{name}.toml")
    work = work_folder()
    for name in names:
        print(f"== {name}", file=sys.stderr)
        if name == "sweep":
            publish_sweep(work / name)
        else:
            publish_suite(name, work / name)


if __name__ == "__main__":
    main()
