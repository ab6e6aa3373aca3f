"""What the harness itself costs: python benchmarks/harness_cost.py [scaling] [overhead] [memory]

Ray is started first, and the report is left out. Checking the suite, starting the workers and
storing the results are all counted.
"""

import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import psutil
import pyarrow.parquet as pq

from hcp.cluster import connect
from hcp.harness.benchmark import open_benchmark
from hcp.harness.running import backlog
from hcp.problems import load_model
from hcp.search.options import Options
from hcp.search.solver import run

SUITE = """
seeds = "1-{seeds}"
node_limit = {nodes}
methods = [{{ name = "BaB", search = "bab", pruning = "basic", guide = "nearest" }}]

[[instances]]
name = "wide"
problem = "tsptw"
generate = {{ size = {size}, seeds = "1001-{last}" }}
set = {{ width = 5000 }}
"""
TINY = {"size": 5, "nodes": 100}
LONG = {"size": 40, "nodes": 1_000_000}


class Measurement(NamedTuple):
    seconds: float
    driver_cpu: float
    run_seconds: float  # the mean that the runs themselves report


def measure(instances: int, seeds: int, workers: int, kind: dict[str, int]) -> Measurement:
    with tempfile.TemporaryDirectory() as folder:
        suite = Path(folder) / "suite.toml"
        suite.write_text(SUITE.format(seeds=seeds, last=1000 + instances, **kind))
        started, cpu = time.perf_counter(), time.process_time()
        with open_benchmark(suite, folder, workers, ()) as benchmark:
            failed = benchmark.run(address=None, quiet=True)
        seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
        times = pq.ParquetFile(f"{folder}/results.parquet").read(["seconds"])["seconds"].to_numpy()
    assert not failed and len(times) == instances * seeds
    return Measurement(seconds, cpu, times.mean())


def scaling(runs: int = 60) -> None:
    one, two = (measure(runs, 1, workers, LONG) for workers in (1, 2))
    print(f"{runs} runs of {LONG['nodes']:,} nodes")
    # Cores that share hardware slow each other's runs down, whatever the harness does.
    for workers, found in ((1, one), (2, two)):
        busy = runs * found.run_seconds / (workers * found.seconds)
        each = f"{found.run_seconds:.2f} s a run, searching {busy:.0%} of the time"
        print(f"  {workers} at once: {found.seconds:.1f} s in all, {each}")
    print(f"  throughput x {one.seconds / two.seconds:.2f}")


def overhead(instances: int = 300, seeds: int = 10) -> None:
    runs, alone = instances * seeds, seconds_without_harness()
    print(f"{runs:,} tiny runs on one worker; in a plain loop each takes {1e3 * alone:.2f} ms")
    # Runs longer than a batch's time go one by one, so that cost is measured too.
    for label, largest in (("batched", backlog.LARGEST_BATCH), ("one by one", 1)):
        with mock.patch.object(backlog, "LARGEST_BATCH", largest):
            found = measure(instances, seeds, 1, TINY)
        added, driver = found.seconds / runs - alone, found.driver_cpu / runs
        print(f"  {label}: {1e3 * added:.2f} ms more a run; driver's CPU {1e3 * driver:.2f} ms")


def seconds_without_harness(repeats: int = 1000) -> float:
    model = load_model("tsptw")
    instance = model.generate(TINY["size"], 1001, {"width": 5000})
    options = Options(search="bab", pruning="basic", guide="nearest", node_limit=TINY["nodes"])
    run(model, instance, options)
    started = time.perf_counter()
    for _ in range(repeats):
        run(model, instance, options)
    return (time.perf_counter() - started) / repeats


def memory(instances: int = 1000, seeds: int = 100) -> None:
    samples, finished = [], threading.Event()

    def sample() -> None:
        while not finished.wait(0.2):
            samples.append(psutil.Process().memory_info().rss / 1e6)

    threading.Thread(target=sample, daemon=True).start()
    found = measure(instances, seeds, 1, TINY)
    finished.set()
    fifths = [samples[i * len(samples) // 5 : (i + 1) * len(samples) // 5] for i in range(5)]
    medians = ", ".join(f"{statistics.median(fifth):.0f}" for fifth in fifths)
    print(f"{instances * seeds:,} tiny runs on one worker in {found.seconds:.0f} s")
    print(f"  driver's MB in each fifth of that time: {medians}; peak {max(samples):.0f}")


if __name__ == "__main__":
    benchmarks = {function.__name__: function for function in (scaling, overhead, memory)}
    chosen = [benchmarks[name] for name in sys.argv[1:] or benchmarks]
    with connect(cpus=2):
        measure(1, 1, 1, TINY)  # compiles the model
        for function in chosen:
            function()
