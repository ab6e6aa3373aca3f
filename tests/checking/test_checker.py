"""Each broken model is one of the examples with a small edit."""

import re
from pathlib import Path

import pytest

import hcp
from hcp.cli.app import run
from tests.thoroughness import only_if_thorough

EXAMPLES = Path(__file__).parents[2] / "examples"
LOAD = "    load: int"
PACK = "    return action * data.value[state.stage]"
LATENESS = "    return data.weight[job] * max(0, state.time - data.due[job])"
REFINE = """
class Tables(NamedTuple):
    most: int

def prepare(data):
    return Tables(int(data.value.sum()))

def bound(data, tables, state):
    return tables.most

def refine(data, tables, search):
    yield 1000
"""

# name: example, text to replace (None appends), its replacement, part blamed, words of the message
BROKEN = {
    "bound that overshoots": (
        "sop",
        "data.cost.max()).min(axis=0)",
        "data.cost.max()).max(axis=0)",
        "bound",
        "overshoots",
    ),
    "bound that forgets the current item": (
        "knapsack",
        None,
        "def bound(data, tables, state):\n    return data.value[state.stage + 1 :].sum()",
        "bound",
        "overshoots",
    ),
    "bound that is nan": (
        "knapsack",
        None,
        "def bound(data, tables, state):\n    return np.nan",
        "bound",
        "nan",
    ),
    "refined bound that overshoots": (
        "knapsack",
        None,
        REFINE + "    search.publish(Tables(int(data.value.max())))\n    yield None",
        "bound",
        "in refine",
    ),
    "refined bound that cuts off only the optimum": (
        "knapsack",
        None,
        REFINE + "    if search.best:\n        search.publish(Tables(search.best))",
        "bound",
        "in refine, with a best of",
    ),
    "refined bound that is wrong only beside side constraints": (
        "knapsack",
        None,
        REFINE + "    search.publish(Tables(0 if search.constrained else tables.most))",
        "bound",
        "and side constraints",
    ),
    "false proof": (
        "knapsack",
        None,
        REFINE + "    search.prove(data.value.max())",
        "refine",
        "it proves",
    ),
    "offer that is no solution": (
        "knapsack",
        None,
        REFINE + "    search.offer([1] * len(data.value))",
        "refine",
        "no solution",
    ),
    "unsound dominance": (
        "tardiness",
        None,
        "def is_dominated(data, state, job):\n"
        "    return any([data.due[other] < data.due[job] for other in state.waiting])",
        "is_dominated",
        "it drops action",
    ),
    "dominance that drops both of a tie": (
        "knapsack",
        None,
        "def is_dominated(data, state, action):\n    return data.value[state.stage] == 1",
        "is_dominated",
        "give no solution",
    ),
    "More for Less": ("knapsack", LOAD, "    load: hcp.More[int]", "State", "no worse than"),
    "Less on a label": (
        "sop",
        "    node: int",
        "    node: hcp.Less[int]",
        "State",
        "no worse than",
    ),
    "hasty dead-end test": (
        "knapsack",
        None,
        "def is_dead_end(data, state):\n    return state.stage == 1 and state.load > 0",
        "is_dead_end",
        "complete a solution",
    ),
    "candidates that miss one": (
        "knapsack",
        None,
        "def candidates(data, tables, state, out):\n    out[0] = 0\n    return 1",
        "candidates",
        "leaves out action 1",
    ),
    "false MONOTONE": ("knapsack", None, "MONOTONE = True", "MONOTONE", "improves the total"),
    "false DISTINCT": ("knapsack", None, "DISTINCT = True", "DISTINCT", "a second time"),
    "index past the end": (
        "knapsack",
        PACK,
        PACK.replace("stage", "stage + 1"),
        "transition",
        "line 43: IndexError",
    ),
    "negative index": (
        "knapsack",
        PACK,
        PACK.replace("stage", "stage - 1"),
        "transition",
        "index -1 is negative",
    ),
    "member outside a set": (
        "tardiness",
        "waiting.add(job)",
        "waiting.add(job + 1)",
        "initial",
        "see set_size",
    ),
    "overflow in a product": (
        "tardiness",
        LATENESS,
        LATENESS + " * 2**40 * 2**40 // 2**62",
        "transition",
        "overflow",
    ),
    "overflow in a field": (
        "knapsack",
        PACK,
        "    state.load -= 2**62 + 1\n    return 0",
        "transition",
        "verflow",
    ),
    "overflow of the total": (
        "knapsack",
        PACK,
        "    return 2**60",
        "transition",
        "total overflows",
    ),
    "reward that is not finite": (
        "tardiness",
        LATENESS,
        "    return np.log(len(state.waiting))",
        "transition",
        "-inf",
    ),
    "feature that is not finite": (
        "sop",
        "/ longest",
        "/ (longest - data.cost[state.node, node])",
        "features",
        "'leg' of",
    ),
    "item feature that is not finite": (
        "tardiness",
        None,
        "ITEM_FEATURES = {'urgency': lambda data: 1 / (data.weight - 1)}",
        "ITEM_FEATURES",
        "'urgency'",
    ),
    "estimate that is not finite": (
        "knapsack",
        None,
        "def estimate(data, state):\n    return data.value.sum() / state.load",
        "estimate",
        "inf",
    ),
    "guide that is nan": (
        "tardiness",
        "return -data.due[job]",
        "return np.log(-1.0)",
        "the guide edd",
        "nan",
    ),
    "test that changes the state": (
        "tardiness",
        "    return job in state.waiting",
        "    state.time += 1\n    return job in state.waiting",
        "is_valid",
        "changes the state",
    ),
    "write to the data": (
        "knapsack",
        PACK,
        "    data.weight[0] = 0\n" + PACK,
        "transition",
        "read-only",
    ),
    "reward that the checker disputes": (
        "sop",
        "    return cost\n",
        "    return cost + 1\n",
        "check",
        "but check gives",
    ),
    "validity that is too lax": (
        "sop",
        "node == len(data.cost) - 1 or data.cost[node, other] == PRECEDES",
        "False",
        "check",
        "but check says",
    ),
    "validity that is too strict": (
        "sop",
        "    for other in state.unvisited:\n        if other != node and (",
        "    for other in state.unvisited:\n        if other < node or other != node and (",
        "is_valid",
        "check accepts",
    ),
    "local search that offers no solution": (
        "tardiness",
        None,
        "def improve(data, tables, search):\n    search.offer([0] * stages(data))\n    yield 1",
        "improve",
        "no solution",
    ),
    "improvement that is no solution": (
        "tardiness",
        None,
        "def improve(data, tables, actions):\n    return actions * 0",
        "improve",
        "no solution",
    ),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_model_is_caught(edited, uncompiled, name):
    example, old, new, part, words = BROKEN[name]
    mistake = hcp.check(edited(example, old, new)).mistake
    assert (mistake.part, words in mistake.message) == (part, True), mistake
    assert int(re.search(r"size (\d+)", mistake.instance)[1]) <= 5


def test_the_report_shows_the_smallest_instance_and_its_first_wrong_step(edited, capsys):
    bound = "def bound(data, tables, state):\n    return 0 if state.stage >= 3 else 10**6"
    assert run(["check", str(edited("knapsack", None, bound))]) == 3
    report = capsys.readouterr().out
    assert report.startswith("Mistake in bound: it is 0, which overshoots: this state can add ")
    assert "step:     stage 3, after the actions [" in report
    assert "state:    State(stage=3, load=" in report
    assert "instance: made up with size 4," in report
    assert '"capacity": ' in report


def test_a_mistake_at_the_end_of_a_large_instance_of_the_users_is_found(edited):
    bound = "def bound(data, tables, state):\n    return 0 if state.stage == 299 else 10**6"
    data = {
        "weight": [3 ** (item % 20) for item in range(300)],
        "value": [1] * 300,
        "capacity": 2**50,
    }
    mistake = hcp.check(edited("knapsack", None, bound), data, effort=0.1).mistake
    assert (mistake.part, mistake.instance, len(mistake.actions)) == ("bound", "instance 1", 299)


def test_compiled_code_that_differs_from_plain_python_is_caught(edited):
    wraps_around = "    return action * ((state.stage + 2**62) * 4 // 2**60)"
    mistake = hcp.check(edited("knapsack", PACK, wraps_around), effort=0.01).mistake
    assert mistake.part == "compiled code"
    assert "an integer overflows 64 bits" in mistake.message


@pytest.mark.parametrize(
    "arguments",
    [
        [EXAMPLES / "knapsack.py"],
        pytest.param([EXAMPLES / "tardiness.py"], marks=only_if_thorough),
        [EXAMPLES / "sop.py", EXAMPLES / "data" / "assembly.sop"],
        pytest.param(["tsptw", "--set", "windows=centred"], marks=only_if_thorough),
    ],
    ids=lambda arguments: Path(arguments[0]).stem,
)
def test_a_sound_model_passes(arguments, capsys):
    code = run(["check", *map(str, arguments), "--effort", "0.05"])
    report = capsys.readouterr().out
    assert code == 0, report
    assert int(re.match(r"No mistake found in [\d,]+ states of (\d+) instances", report)[1]) >= 10


def test_a_sound_model_with_float_rewards_passes(quick):
    assert hcp.check("portfolio-discrete", effort=0.05).mistake is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.py"], "absent.py: No such file"),
        (["tsptw", "absent.txt"], "absent.txt: No such file"),
        (["tsptw", "--effort", "0"], "effort must be above 0"),
        (["tsptw", "--set", "colour=red"], "no setting 'colour'"),
    ],
)
def test_bad_input_gets_one_line(arguments, message, capsys):
    assert run(["check", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_a_generator_that_always_fails_is_named_with_its_line(edited):
    with pytest.raises(hcp.InputError, match=r"no instance to check: .*line 69: NameError"):
        hcp.check(edited("tardiness", "rng = np.random", "rng = numpy.random"))
