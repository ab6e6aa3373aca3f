"""One instance on several workers."""

import signal

import pytest

import hcp
from hcp.parallel.standing import Standing
from hcp.parallel.team import assign_roles
from hcp.problems import load_model
from hcp.search.options import Options
from hcp.search.result import Result
from tests.stages.walks import HERE, random_orders


def instance(size, width):
    return load_model("tsptw").generate(size, 400, {"width": width})


@pytest.mark.usefixtures("ray_cluster")
class TestOnRay:
    def test_workers_solve_a_maximin_model_that_ends_early(self):
        data, solutions = random_orders(2)
        result = hcp.solve(HERE / "orders.py", data, workers=2)
        assert (result.status, result.objective) == ("optimal", max(solutions.values()))
        assert solutions[tuple(result.solution)] == result.objective

    def test_workers_stop_together_on_a_proof(self):
        # The helper, a restarting search, would need far longer than the beam.
        wide = instance(30, 400)
        together, alone = hcp.solve("tsptw", wide, workers=2), hcp.solve("tsptw", wide)
        assert (together.status, together.checked) == ("optimal", True)
        assert together.objective == together.bound == together.trace[-1][1] == alone.objective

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

    def test_ctrl_c_returns_the_best_solution(self):
        pending = [signal.SIGINT]

        def interrupt_once(progress):
            if pending:
                signal.raise_signal(pending.pop())

        options = {"search": "bab", "pruning": "basic", "on_solution": interrupt_once}
        result = hcp.solve("tsptw", instance(40, 5000), workers=2, **options)
        assert (result.status, result.stop_reason) == ("feasible", "interrupted")


def test_bad_input_is_refused_before_ray_starts():
    with pytest.raises(hcp.InputError, match="starting solution"):
        hcp.solve("tsptw", instance(5, 100), workers=2, start=[1, 1, 1, 1], address="no://where")


def test_the_first_worker_runs_what_was_asked_and_the_others_differ():
    roles = assign_roles(Options(search="beam", beam_width=8, seed=5, node_limit=11), 5)
    assert [role.search for role in roles] == ["beam", "rbs", "ilds", "bab", "rbs"]
    assert [role.beam_width for role in roles] == [8, None, None, None, None]
    assert [role.seed for role in roles] == [5, 6, 7, 8, 9]
    assert sum(role.node_limit for role in roles) == 11
    assert {role.search for role in assign_roles(Options(search="rbs"), 3)} == {"rbs"}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("bound", "status"), [(0, "feasible"), (10, "optimal")])
def test_one_workers_bound_can_prove_anothers_solution(sign, bound, status):
    standing = Standing(minimise=sign == 1, workers=2)
    cut_short = {"status": "feasible", "stop_reason": "time_limit"}
    standing.finish(1, Result(objective=sign * 10, bound=sign * -5, solution=[2, 1], **cut_short))
    assert [standing.news_for(worker) for worker in (1, 0, 0)] == [None, [2, 1], None]
    standing.finish(
        0, Result(objective=sign * 12, bound=sign * bound, solution=[1, 2], **cut_short)
    )
    result = standing.result()
    assert (result.status, result.solution, result.bound) == (status, [2, 1], sign * bound)


def test_a_lost_worker_is_mentioned_and_proves_nothing():
    standing = Standing(minimise=True, workers=2)
    standing.finish(1, Result(status="unknown", stop_reason="time_limit"))
    result = standing.result()
    assert result.status == "unknown" and "only 1 of 2" in result.notes[-1]
