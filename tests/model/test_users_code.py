"""What a user meets while editing a model: errors with their own line, and never stale code."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import hcp
from hcp.cli.app import run

KNAPSACK = (Path(__file__).parents[2] / "examples" / "knapsack.py").read_text()
REWARD = "    return action * data.value[state.stage]\n"
REWARD_LINE = KNAPSACK.splitlines(keepends=True).index(REWARD) + 1
ONE_ITEM = {"weight": [1], "value": [10], "capacity": 1}


@pytest.fixture
def model(tmp_path):
    return tmp_path / "packing.py"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("return int(open('prices').read())", "open"),
        ("return action * data.values[state.stage]", "values"),
        ("return action * prize", "prize"),
        ("state.load = state.load / 2; return 0", "State.load is an int, but gets a float"),
        ("data.value[0] = 1; return 0", "read-only"),
        ("return sum(value for value in data.value)", "write a loop"),
        ("return np.maxx(1, 2)", "no attribute 'maxx'"),
        ("return action *", "invalid syntax"),
    ],
)
def test_code_that_cannot_be_compiled_gets_one_short_line(model, line, cause):
    model.write_text(KNAPSACK.replace(REWARD, f"    {line}\n"))
    with pytest.raises(hcp.ModelError) as error:
        hcp.solve(model, ONE_ITEM)
    message = str(error.value)
    assert message.startswith(f"{model}, line {REWARD_LINE}: ")
    assert cause in message
    assert "\n" not in message
    assert len(message.removeprefix(str(model))) < 300


def test_check_names_the_line_of_a_helper_file_that_cannot_be_compiled(model, capsys):
    helper = model.with_name("prices.py")
    helper.write_text("from decimal import Decimal\n\ndef price(x):\n    return int(Decimal(1))\n")
    model.write_text("import prices\n" + KNAPSACK.replace(REWARD, "    return prices.price(1)\n"))
    assert run(["check", str(model), "--effort", "0.01"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert f"{helper}, line 4: cannot be compiled" in line


def test_an_index_out_of_range_in_a_search_names_its_line_and_state(model):
    model.write_text(KNAPSACK.replace(REWARD, "    return data.value[state.stage + 1]\n"))
    with pytest.raises(hcp.ModelError, match=rf"line {REWARD_LINE}: IndexError.*stage=0"):
        hcp.solve(model, ONE_ITEM)


def rewrite(path, old, new):
    """An edit that leaves the file's size and time as they were."""
    before = path.stat()
    path.write_text(path.read_text().replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.fixture
def priced(model):
    """A model whose one reward adds up a literal, a constant, a helper and an outside table."""
    model.with_name("prices.py").write_text("def price():\n    return 100\n")
    model.with_name("table.txt").write_text("1000 0")
    head = f"from prices import price\nimport numpy\nBONUS = 10\nPATH = {str(model.parent)!r}\n"
    head += "TABLE = numpy.loadtxt(PATH + '/table.txt', int)\n"
    reward = "    return 1 + BONUS + price() + TABLE[0]\n"
    model.write_text(head + KNAPSACK.replace(REWARD, reward))
    return model


def test_an_edit_takes_effect_in_the_same_process(priced):
    assert hcp.solve(priced, ONE_ITEM).objective == 1111
    for file, old, new, objective in [
        (priced, "1 + BONUS", "2 + BONUS", 1112),
        (priced, "BONUS = 10", "BONUS = 20", 1122),
        (priced.with_name("prices.py"), "100", "200", 1222),
    ]:
        rewrite(file, old, new)
        assert hcp.solve(priced, ONE_ITEM).objective == objective


def test_the_disk_cache_is_reused_until_anything_that_the_code_reads_changes(priced, tmp_path):
    cache = tmp_path / "cache"
    script = f"import hcp; print(hcp.solve({str(priced)!r}, {ONE_ITEM}).objective)"

    def solve_afresh():
        environment = os.environ | {"HCP_CACHE_DIR": str(cache)}
        printed = subprocess.check_output([sys.executable, "-c", script], env=environment)
        return int(printed), {file: file.stat().st_mtime_ns for file in cache.iterdir()}

    first = solve_afresh()
    assert first[0] == 1111
    assert first[1]
    assert solve_afresh() == first
    rewrite(priced.with_name("table.txt"), "1000", "2000")
    assert solve_afresh()[0] == 2111
