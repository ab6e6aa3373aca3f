"""What is left after the driver is killed, interrupted or out of disk, on a machine of its own."""

import random
import signal
import time
from pathlib import Path

import psutil
import pyarrow.parquet as pq
import pytest

from hcp.report.reading.results import load_results
from hcp.report.writing import write_report
from hcp.storage.scratch import RAY_MARK
from tests.cluster.namespaces import Network, finish, wait_until
from tests.harness.suites import assert_each_once, generated, read_rows, write_suite
from tests.thoroughness import only_if_thorough, sample

RUNS = 100


@pytest.fixture
def machine():
    with Network() as network:
        yield network.add_machine()


@pytest.fixture
def suite(tmp_path):
    return write_suite(tmp_path, generated(RUNS, "nap = 0.03"))


def start_bench(machine, suite, out):
    """Return once it has stored some runs, with the process of its driver."""
    journal = machine.path(out / "journal")
    before = set(journal.glob("*.parquet"))
    bench = machine.start("hcp", "bench", suite, "--out", out, "--workers", 1)
    wait_until(lambda: set(journal.glob("*.parquet")) - before, bench)
    return bench, psutil.Process(bench.pid).children()[0]


def stored(out):
    """Each run's exact time, which would differ if it were run again."""
    rows = [row for file in out.rglob("*.parquet") for row in pq.read_table(file).to_pylist()]
    return {(row["instance"], row["seconds"]) for row in rows if "seconds" in row}


def test_no_run_is_lost_or_doubled_by_sigkill_or_ctrl_c(machine, suite, tmp_path):
    out, moments, kept = tmp_path / "out", random.Random(1), set()
    for ending in (*sample([signal.SIGKILL] * 2), signal.SIGINT):
        bench, driver = start_bench(machine, suite, out)
        time.sleep(moments.uniform(0, 0.5))
        driver.send_signal(ending)
        output, _ = bench.communicate()
        wait_until(lambda: not machine.processes(), seconds=60)
        assert kept < stored(out)
        kept = stored(out)
        assert len(load_results([str(out)]).runs) == len(kept)
    assert bench.returncode == 130 and "Traceback" not in output
    assert {(row["instance"], row["seconds"]) for row in read_rows(out)} == kept
    assert len(kept) < RUNS

    machine.run("hcp", "bench", suite, "--out", out, "--workers", 1)
    assert_each_once(read_rows(out), RUNS)
    assert kept < stored(out) and len(stored(out)) == RUNS
    assert not machine.processes()


@only_if_thorough
def test_a_killed_driver_leaves_no_program_and_no_temporary_folder(machine, tmp_path):
    (tmp_path / "solver.sh").write_text('(env -i setsid sleep 600 &); echo "$1" > file; sleep 600')
    text = generated(1).replace('search = "bab"', 'baseline = "command"\ncommand = "sh solver.sh"')
    suite = write_suite(tmp_path, text.replace("time_limit = 20", ""))
    bench = machine.start("hcp", "bench", suite, "--out", tmp_path / "out", "--workers", 1)
    told = tmp_path / "file"
    wait_until(lambda: told.exists() and told.read_text(), bench)
    marks = (process.environ().get(RAY_MARK) for process in machine.processes())
    folders = [Path(told.read_text().strip()).parent, next(filter(None, marks))]
    assert all(machine.path(folder).is_dir() for folder in folders)
    psutil.Process(bench.pid).children()[0].kill()
    bench.communicate()
    wait_until(lambda: not machine.processes(), seconds=60)
    assert not any(machine.path(folder).exists() for folder in folders)
    assert "1 run is missing." in write_report(tmp_path / "out").faults


@only_if_thorough
def test_a_full_disk_ends_the_bench_with_its_runs_kept(machine, suite):
    out = machine.disk / "small"
    machine.shell(f"mkdir {out}; mount -t tmpfs -o size=8m small {out}")
    bench, _ = start_bench(machine, suite, out)
    with pytest.raises(OSError, match="No space"):
        machine.path(out / "filler").write_bytes(bytes(8 << 20))
    output = finish(bench, code=1)
    assert "No space left on device" in output and "Traceback" not in output
    assert not machine.processes()
    kept = stored(machine.path(out))
    assert 0 < len(kept) < RUNS

    machine.path(out / "filler").unlink()
    machine.run("hcp", "bench", suite, "--out", out, "--workers", 1)
    assert kept < stored(machine.path(out))
    assert_each_once(read_rows(machine.path(out)), RUNS)
