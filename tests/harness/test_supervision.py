"""What a worker measures, in a process of its own."""

import subprocess
import sys

RUNS = """
import sys
from hcp.harness.running.supervision import Allowance, Supervision

supervision, leaked = Supervision(sys.argv[1]), []
for size in (0, 10**8, 0):
    supervision.begin(0, Allowance())
    leaked.append(b"x" * size)
    print(supervision.end()["peak_memory"])
"""


def test_a_run_is_not_charged_the_memory_that_an_earlier_one_left(tmp_path):
    printed = subprocess.check_output([sys.executable, "-c", RUNS, tmp_path / "notice"])
    before, large, after = map(int, printed.split())
    assert large - before > 9e7 and abs(after - before) < 1e7
