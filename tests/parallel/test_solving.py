"""One instance on several workers."""

import os
import signal
from fractions import Fraction
from itertools import permutations

import pytest

import hcp
from hcp.parallel.predictions import Predictions
from hcp.problems import load_model
from tests.parallel.cases import CIRCUITS, cheapest, circuit
from tests.stages.walks import HERE, random_orders

# Each file in a folder ends one worker as it loads the model.
BLOWS_A_FUSE = """
for _fuse in Path({1!r}).iterdir() if os.getpid() != {0} else ():
    try:
        _fuse.unlink()
    except FileNotFoundError:
        continue
    os._exit(1)
"""


def instance(size, width):
    return load_model("tsptw").generate(size, 400, {"width": width})


@pytest.mark.usefixtures("ray_cluster")
class TestOnRay:
    def test_workers_solve_a_maximin_model_that_ends_early(self):
        data, solutions = random_orders(2)
        result = hcp.solve(HERE / "orders.py", data, search="bab", workers=2)
        assert (result.status, result.objective) == ("optimal", max(solutions.values()))
        assert solutions[tuple(result.solution)] == result.objective

    def test_a_killed_workers_subproblems_are_searched_again(self, tmp_path):
        hold = tmp_path / "hold"
        hold.mkdir()

        def kill_both(progress):
            if hold.exists() and len(notes := list(hold.iterdir())) == 2:
                for note in notes:
                    os.kill(int(note.suffix[1:]), signal.SIGKILL)
                hold.rename(tmp_path / "gone")

        data = circuit(5, hold / "bab")
        result = hcp.solve(CIRCUITS, data, search="bab", workers=2, on_progress=kill_both)
        assert (result.status, result.objective) == ("optimal", cheapest(5))
        assert "2 workers were lost" in result.notes[-1]

    def test_workers_that_die_while_starting_are_started_again(self, tmp_path):
        fuses = tmp_path / "fuses"
        fuses.mkdir()
        for name in "ab":
            (fuses / name).touch()
        model = tmp_path / "circuits.py"
        model.write_text(CIRCUITS.read_text() + BLOWS_A_FUSE.format(os.getpid(), str(fuses)))

        result = hcp.solve(model, circuit(5), search="bab", workers=2)
        assert not any(fuses.iterdir())
        assert (result.status, result.objective) == ("optimal", cheapest(5))

    def test_workers_combine_with_threads_and_keep_a_cap_on_discrepancies(self):
        options = {"search": "ilds", "pruning": "basic", "max_discrepancies": 9, "threads": 2}
        alone = hcp.solve(CIRCUITS, circuit(6), **options)
        result = hcp.solve(CIRCUITS, circuit(6), workers=2, **options)
        assert (result.status, result.stop_reason) == ("feasible", "search_limit")
        assert (result.objective, result.bound) == (alone.objective, alone.bound)

    def test_only_true_solutions_of_a_rounded_instance_count(self):
        legs = [[0, 1, 5, 9], [9, 0, 1, 5], [5, 9, 0, 1], [1, 5, 9, 0]]
        closes = [99, 99, f"1.{'9' * 30}", 99]  # the cheapest tour is late by a hair

        def cost(order):
            time = 0
            for here, stop in zip((0, *order), (*order, 0), strict=True):
                if (time := time + legs[here][stop]) > Fraction(closes[stop]):
                    return None
            return time

        legs[0][2] = 1
        source = {"travel": legs, "open": [0] * 4, "close": closes}
        result = hcp.solve("tsptw", source, search="bab", workers=2)
        optimum = min(filter(None, map(cost, permutations([1, 2, 3]))))
        assert (result.status, result.objective) == ("optimal", optimum)

    def test_workers_on_one_node_lend_their_cores_to_the_beam(self):
        wide = instance(30, 400)
        together, alone = hcp.solve("tsptw", wide, workers=2), hcp.solve("tsptw", wide)
        assert (together.status, together.checked) == ("optimal", True)
        assert together.objective == together.bound == together.trace[-1][1] == alone.objective

    def test_a_policys_predictions_pass_between_workers(self, monkeypatch):
        passed, news_for = [], Predictions.news_for

        def noting(predictions, worker):
            passed.extend(news := news_for(predictions, worker))
            return news

        def once_some_have_passed(progress):
            return len(passed) > 3

        monkeypatch.setattr(Predictions, "news_for", noting)
        options = {"search": "ilds", "guide": "dqn", "pruning": "basic", "workers": 2}
        wide = instance(30, 2000)
        result = hcp.solve("tsptw", wide, on_progress=once_some_have_passed, **options)
        assert (result.stop_reason, result.checked) == ("stopped", True)
        assert result.cache_hits > 0
        assert result.bound <= hcp.solve("tsptw", wide).objective <= result.objective

    def test_workers_prove_with_a_learned_guide(self):
        result = hcp.solve(CIRCUITS, circuit(3), search="bab", guide="learned", workers=2)
        assert (result.status, result.objective) == ("optimal", cheapest(3))

    def test_side_constraints_hold_and_node_limits_are_divided(self):
        options = {"search": "rbs", "pruning": "basic", "constraints": "7 before 3"}
        result = hcp.solve("tsptw", instance(30, 5000), workers=2, node_limit=4000, **options)
        assert (result.status, result.stop_reason) == ("feasible", "node_limit")
        assert 3900 <= result.nodes <= 4010
        assert result.solution.index(7) < result.solution.index(3)

    def test_a_callback_stops_a_search_that_has_no_limit(self):
        options = {"search": "bab", "pruning": "basic", "on_solution": lambda progress: True}
        result = hcp.solve("tsptw", instance(40, 5000), workers=2, **options)
        assert (result.status, result.stop_reason, result.checked) == ("feasible", "stopped", True)

    def test_ctrl_c_returns_the_best_solution_and_a_true_bound(self, tmp_path):
        pending = [signal.SIGINT]

        def interrupt_once(progress):
            if pending:
                signal.raise_signal(pending.pop())

        (tmp_path / "hold").mkdir()  # the search cannot end by itself
        data = circuit(4, tmp_path / "hold/bab")
        result = hcp.solve(CIRCUITS, data, search="bab", workers=2, on_solution=interrupt_once)
        assert (result.status, result.stop_reason) == ("feasible", "interrupted")
        assert result.checked and result.bound <= cheapest(4) <= result.objective


def test_bad_input_is_refused_before_ray_starts():
    with pytest.raises(hcp.InputError, match="starting solution"):
        hcp.solve("tsptw", instance(5, 100), workers=2, start=[1, 1, 1, 1], address="no://where")
