import gc
import os
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest

# A background job ignores Ctrl-C, and so would every process that a test means to interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Compiling makes objects by the million, and each full collection walks all of torch and Ray.
gc.set_threshold(50_000, 20, 20)


@pytest.fixture(scope="session")
def reference_data():
    """Find a part of the published data, in HCP_DATA or else in benchmarks/data."""
    folder = Path(os.environ.get("HCP_DATA") or Path(__file__).parents[1] / "benchmarks" / "data")

    def find(part):
        if not (folder / part).exists():
            pytest.skip(f"HCP_DATA has no {part}: see 'Getting the data' in the manual's Baselines")
        return folder.absolute() / part

    return find


@pytest.fixture(scope="module")
def ray_cluster():
    from hcp.cluster import connect

    with connect(cpus=2):
        yield


@pytest.fixture
def saved(tmp_path):
    """Write a text to a file of its own, and return the path."""

    def save(text, name="input.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture
def cli(capsys):
    """Run a command line in this process; the result has `code`, `out` and `err`."""
    from hcp.cli.app import run

    def invoke(*arguments):
        code = run([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return invoke
