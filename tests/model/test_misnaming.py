"""Names that nearly are hooks, and hooks that are there by accident. Nothing is compiled."""

import re
from pathlib import Path

import pytest

import hcp
from hcp.model.hooks import CONSTANTS, DECLARED, HOOKS, reference_tables
from hcp.problems import load_model

ROOT = Path(__file__).parents[2]
KNAPSACK = (ROOT / "examples" / "knapsack.py").read_text()
ONE_ITEM = {"weight": [1], "value": [10], "capacity": 1}
VALUES = {"bool": "True", "str": "'x'", "dict": "{}", "Sequence[str]": "('x',)", "class": "int"}
OPTIONAL = {name for name, each in DECLARED.items() if not each.required}
OPTIONAL -= {name for name, each in CONSTANTS.items() if each.kind not in VALUES}


@pytest.fixture
def notes_on(saved):
    return lambda text: load_model(saved(f"{KNAPSACK}\n{text}\n", "packing.py")).naming_notes


def slips(name):
    yield from {name.swapcase(), name.title(), name.replace("_", ""), f"{name}s", f"_{name}"}
    yield name[:-2] + name[-1] + name[-2]
    yield name[:2] + name[3:]
    yield name[:2] + name[1:]


@pytest.mark.parametrize("name", sorted(OPTIONAL))
def test_each_slip_and_synonym_of_each_optional_name_is_named(name, notes_on):
    declared = DECLARED[name]
    synonyms = declared.synonyms.upper() if name in CONSTANTS else declared.synonyms
    for wrong in sorted({*slips(name), *synonyms.split()} - DECLARED.keys()):
        if name in HOOKS:
            text = f"def {wrong}({declared.parameters}): return 0"
        else:
            text = f"class {wrong}: pass" if declared.kind == "class" else ""
            text = text or f"{wrong} = {VALUES[declared.kind]}"
        (note,) = notes_on(text)
        assert re.search(rf"line \d+: {wrong} .* meant to be {name}\b", note)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("def isDeadEnd(data, state): return False", "isDeadEnd"),
        ("def neighbors(data, tables, state, out): return 0", "candidates"),
        ("def upper_bound(data, state): return 0", "bound(data, tables, state)"),
        ("def fractional_bound(data, tables, state): return 0", "fractional_bound"),
        ("def dead(data, state):\n    dead = False\n    return dead", "is_dead_end"),
        ("def scale(items): return 2\ndef twice(x): return scale(x)", "called as a helper"),
        ("def scale(data): return 2\ndef twice(x): return scale(x)", "called as a helper"),
        ("def rows(matrix): return len(matrix)", "takes (matrix)"),
        ("def is_dead_end(state, data): return False", "takes (state, data)"),
        ("from base64 import b64encode as encode", "imported from base64"),
        ("scale = 100", "not a function"),
        ("MONOTONE = 'False'", "takes 'False' for True"),
    ],
)
def test_a_doubtful_name_gets_one_note(text, said, notes_on):
    (note,) = notes_on(text)
    assert said in note


@pytest.mark.parametrize(
    "text",
    [
        "def lower_bound(data, state): return 0\nGUIDES = {'x': lambda d, s, a: lower_bound(d, s)}",
        "def start_times(jobs): return jobs\ndef picture(instance): return {}",
        "def bound(data, tables, state): return 9\ndef old_bound(data, tables, state): return 8",
        "def bound(data, tables, state): return 9\ndef guess(d, s): return bound(d, None, s)",
        "def is_dominated(d, s, item): return False\ndef scale(_data): return 1",
        "from json import load, dump\nfrom numpy import round\nimport numpy as features",
        "def main(): pass\ndef plot(result): pass\nLIMIT = 3\nNAME = 'x'",
        "if __name__ == '__main__':\n    names = []",
    ],
)
def test_ordinary_code_gets_none(text, notes_on):
    assert notes_on(text) == ()


@pytest.mark.parametrize("example", sorted(path.name for path in ROOT.glob("examples/*.py")))
def test_the_examples_get_none(example):
    assert load_model(ROOT / "examples" / example).naming_notes == ()


@pytest.mark.parametrize("wrong", ["isValid", "valid", "is_allowed", "is_vaild"])
def test_a_missing_required_hook_points_at_its_likeness(wrong, saved):
    with pytest.raises(hcp.ModelError, match=f"must define is_valid; is {wrong} meant"):
        load_model(saved(KNAPSACK.replace("def is_valid", f"def {wrong}"), "packing.py"))


def test_solve_and_check_pass_the_note_on_and_still_run(saved, cli):
    model = saved(KNAPSACK + "\nMONOTONIC = True\n", "packing.py")
    result = hcp.solve(model, ONE_ITEM)
    (note,) = result.notes
    assert (result.objective, "MONOTONIC" in note) == (10, True)
    assert note in hcp.check(model, ONE_ITEM, effort=0.01).notes
    file = saved(str(ONE_ITEM).replace("'", '"'), "one.json")
    done = cli("solve", model, file, file)
    assert (done.code, done.err) == (0, f"hcp: {note}\n")


def test_the_reference_page_has_the_declared_tables():
    assert reference_tables() in (ROOT / "docs/reference/models.md").read_text()


def test_each_hook_that_hcp_asks_for_is_declared():
    asking = re.compile(r'model\.(?:has|call)\(\s*"(\w+)"|getattr\([\w.]*module, "([A-Z_]+)"')
    texts = (path.read_text() for path in ROOT.glob("hcp/**/*.py"))
    asked = {"".join(found) for text in texts for found in asking.findall(text)}
    assert {"bound", "DISTINCT"} <= asked <= DECLARED.keys()
