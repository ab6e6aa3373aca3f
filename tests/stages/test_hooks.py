"""The mark of a hook, the errors of the marked ones, and solutions that are handed in."""

import pytest

import hcp
from hcp.model.running.agreement import compare_after_search
from hcp.model.running.interpreted import Interpreter
from hcp.model.running.kernel import Kernel
from hcp.problems import load_model
from tests.stages.walks import HERE, random_orders, random_walk

ORDERS = HERE / "orders.py"
COUNTING = """
from typing import NamedTuple
import hcp
SENSE = "min"
class Data(NamedTuple):
    length: int
    extra: int
class State(hcp.State):
    count: int
def stages(data): return data.length
def actions(data): return 2
def initial(data, state): pass
def is_valid(data, state, action): return True
def transition(data, state, action):
    state.count += action
    return 2 + action
"""
PAYING = """
MONOTONE = True
@hcp.hook
def initial_reward(data): return -100
@hcp.hook
def final_reward(data, state): return data.extra if data.extra else 9 // (4 - state.count) - 2
@hcp.hook
def forced(data, state): return 1 if state.stage < 4 else data.length
"""


@pytest.mark.parametrize("name", ["is_final", "forced", "initial_reward", "final_reward"])
def test_without_the_mark_a_function_is_a_helper(saved, name):
    text = f"{COUNTING}\ndef {name}(a, b, c): return 1\n"
    idle = load_model(saved(text, "idle.py"))
    (note,) = idle.naming_notes
    assert f"{name} is never used; mark it with @hcp.hook" in note
    used = saved(f"{text}\ndef twice(): return 2 * {name}(0, 0, 0)\n", "used.py")
    result = hcp.verify(used, {"length": 3, "extra": 0}, [0, 0, 0])
    assert (result, load_model(used).naming_notes, idle.has(name)) == (6, (), False)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("def is_finall(data, state): return True", r"line 19: .* meant to be is_final\(data"),
        ("def is_final(state): return True", r"is_final must be a function of \(data, state\)$"),
    ],
)
def test_a_marked_function_must_be_a_hook(saved, text, said):
    with pytest.raises(hcp.ModelError, match=said):
        load_model(saved(f"{COUNTING}\n@hcp.hook\n{text}\n", "wrong.py"))


def test_forced_must_not_return_a_truth_value(saved):
    path = saved(COUNTING + "@hcp.hook\ndef forced(data, state): return state.count > 1", "bad.py")
    with pytest.raises(hcp.ModelError, match=r"an action or None, not bool \(in `def forced"):
        hcp.solve(path, {"length": 2, "extra": 0})


@pytest.fixture(scope="module")
def paying(tmp_path_factory):
    path = tmp_path_factory.mktemp("paying") / "paying.py"
    path.write_text(COUNTING + PAYING)
    return path


@pytest.mark.parametrize(("length", "objective"), [(0, -100 + 0), (3, -100 + 9 + 7)])
def test_both_ends_pay_where_the_length_is_fixed(paying, length, objective):
    result = hcp.solve(paying, {"length": length, "extra": 0}, search="beam")
    assert (result.objective, result.solution, result.checked) == (objective, [1] * length, True)


@pytest.mark.parametrize(
    ("length", "extra", "said"),
    [
        (4, 0, r"line \d+: ZeroDivisionError.*def final_reward"),
        (5, 1, "forced must return None or an action from 0 to 1, not 5"),
        (1, 2**62, r"add up to 2\*\*61"),
        (1, -4, "MONOTONE is set"),
    ],
)
def test_a_fault_in_a_marked_hook_is_explained(paying, length, extra, said):
    with pytest.raises(hcp.ModelError, match=said):
        hcp.solve(paying, {"length": length, "extra": extra})


@pytest.mark.parametrize(
    ("method", "wrong", "said"),
    [
        ("is_final", lambda *_: False, "whether the first state is final.*def is_final"),
        ("reward", lambda *_: 1000, "the reward of the first state"),
    ],
)
def test_a_difference_from_plain_python_is_refused(walk_files, monkeypatch, method, wrong, said):
    model = load_model(walk_files["min"])
    kernel = Kernel(model, model.load(random_walk("min", 20)[0]))
    compare_after_search(kernel, 10**6)
    monkeypatch.setattr(Interpreter, method, wrong)
    with pytest.raises(hcp.ModelError, match=said):
        compare_after_search(kernel, 10**6)


def test_any_solution_is_verified_and_serves_as_a_start(walk_files):
    data, solutions = random_walk("minimax", 10)
    cases = [(walk_files["minimax"], data, solutions), (ORDERS, *random_orders(2))]
    assert any(-1 in solution for solution in cases[1][2])
    assert len({len(solution) for solution in solutions}) > 1
    for path, data, solutions in cases:
        for solution, objective in solutions.items():
            assert hcp.verify(path, data, solution) == objective
            result = hcp.solve(path, data, start=solution, node_limit=0)
            assert (result.solution, result.objective) == (list(solution), objective)


@pytest.mark.parametrize(
    ("solution", "said"),
    [
        ([], "not complete after its 0 decisions"),
        ([0, 2], "complete after 1 decisions, but goes on"),
        ([2, -1], "action -1 is not valid"),
        ([0, 0, 0], "at most 2 decisions, not 3"),
    ],
)
def test_a_solution_must_end_in_its_first_final_state(solution, said):
    data = {"size": [1, 1], "rating": [[1.0] * 3] * 2, "turn": [1, 0], "demand": 2}
    with pytest.raises(hcp.Violation, match=said):
        hcp.verify(ORDERS, data, solution)


@pytest.mark.parametrize(("demand", "solution"), [(2, "-1 2"), (0, "")])
def test_what_solve_prints_is_verified(cli, saved, demand, solution):
    data = '{"size": [3, 1], "rating": [[1.5, 1, 1], [1, 1, 4]], "turn": [1, 0], "demand": %d}'
    file = saved(data % demand, "day.json")
    printed = cli("solve", ORDERS, file).out
    assert f"solution: {solution}".strip() in printed.splitlines()
    for text in (printed, cli("solve", ORDERS, file, "--json").out):
        done = cli("verify", ORDERS, file, saved(text))
        assert (done.code, done.err) == (0, "")


RELAXED = """
SEEN = []
def improve(data, tables, actions):
    SEEN.append(("improve", actions.tolist()))
def refine(data, tables, search):
    while True:
        if search.actions is not None:
            SEEN.append(("refine", search.actions.tolist()))
        yield None
def check(instance, solution):
    if sum(solution) % 2:
        raise hcp.Violation("the sum is odd")
    return max(
        instance.opening[0],
        *instance.legs[[-1, *solution][:-1], solution],
        instance.closing[[-1, *solution][-1]] + len(solution),
    ).item()
RELAXATION = hcp.Relaxation(reason=lambda instance, data: "sums may be odd", value=check)
"""


@pytest.fixture(scope="module")
def relaxed(walk_files):
    path = walk_files["minimax"].with_name("relaxed.py")
    path.write_text(walk_files["minimax"].read_text() + RELAXED)
    return path


def test_improve_and_refine_see_solutions_that_end_early(relaxed):
    for seed in range(3, 60):
        hcp.solve(relaxed, random_walk("minimax", seed)[0], search="beam")
    short = {hook for hook, actions in load_model(relaxed).module.SEEN if len(actions) < 3}
    assert short == {"improve", "refine"}


def test_a_relaxation_is_searched_until_its_best_true_solution(relaxed):
    for seed in range(22):
        data, solutions = random_walk("minimax", seed)
        best = min((value for x, value in solutions.items() if sum(x) % 2 == 0), default=None)
        result = hcp.solve(relaxed, data)
        assert (result.objective, result.status) == (
            best,
            "infeasible" if best is None else "optimal",
        )
