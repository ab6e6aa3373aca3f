from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import torch

import hcp
from hcp.policy.architecture import Architecture, Blend
from hcp.policy.file import Policy, read_policy, unpack
from hcp.policy.network import as_tensors, make_critic, make_scorer
from hcp.policy.views.choosing import choose_view
from hcp.policy.views.readings import Reading, View
from hcp.problems import load_model
from hcp.search.options import Options
from hcp.search.policy_guide import PolicyGuide
from hcp.training.env import DiveEnv

PLAIN = Path(__file__).parents[2] / "benchmarks" / "plain"
SETUPS = PLAIN / "setups.py"


@cache
def untrained():
    model = load_model(SETUPS)
    view = choose_view(model, [model.generate(9, seed) for seed in range(3)])
    shape = Architecture(view=view)
    torch.manual_seed(0)
    weights = {name: t.numpy() * 3 for name, t in make_scorer(shape).state_dict().items()}
    weights |= {f"critic.{n}": t.numpy() for n, t in make_critic(shape).state_dict().items()}
    return Policy(model.family, shape, weights, blend=Blend(weight=5, renewal=0.3, share=0.9))


def after(data, view, actions):
    env = DiveEnv(load_model(SETUPS), [data], Architecture(view=view))
    observation, _ = env.reset()
    for action in actions:
        observation = env.step(np.array([action]))[0]
    return env, observation


def test_a_view_finds_what_the_fields_stand_for():
    readings = untrained().architecture.view.readings
    seen = {(each.source, each.table, each.other) for each in readings}
    assert ("entry", "setup.T", "last") in seen or ("entry", "setup", "last") in seen
    assert any(each.source == "slack" and each.table == "due" for each in readings)
    assert any(each.group == ("out", "done") and each.statistic == "least" for each in readings)
    assert not any(each.field == "last" for each in readings)  # a job's number is no quantity


@pytest.mark.parametrize(
    ("table", "side", "statistic", "reduce"),
    [
        ("setup", "out", "mean", np.mean),
        ("setup.T", "in", "mean", np.mean),
        ("setup", "out", "least", np.min),
        ("setup.T", "out", "second", lambda row: np.sort(row)[1]),
        ("setup", "in", "most", np.max),
    ],
)
def test_a_relation_is_the_statistic_of_a_row_over_a_group(table, side, statistic, reduce):
    data, done = load_model(SETUPS).generate(70, 5), [68, 3, 11, 64]  # a set of two words
    reading = Reading(source="relation", table=table, group=(side, "done"), statistic=statistic)
    view = View(of_actions=(reading,), of_state=(Reading(source="progress"),))
    waiting = np.setdiff1d(np.arange(70), done)
    rows = (data.setup.T if table == "setup.T" else data.setup) / data.setup.mean()
    group = np.array(done) if side == "in" else waiting
    expected = [
        reduce(rows[job, group if statistic == "mean" else group[group != job]]) for job in waiting
    ]
    features = after(data, view, done)[1]["features"][0, waiting, 0]
    np.testing.assert_allclose(features, np.log2(1 + 8 * np.array(expected)), atol=0.01)


def test_readings_do_not_depend_on_units():
    data, view = load_model(SETUPS).generate(12, 5), untrained().architecture.view
    other = type(data)(60 * data.duration, 60 * data.due, 7 * data.weight, 60 * data.setup)
    first, second = (after(each, view, [4, 2, 9])[1] for each in (data, other))
    for key in ("features", "summary"):
        assert first[key].std() > 0.3
        np.testing.assert_allclose(first[key], second[key], atol=1e-3)


def test_a_search_scores_as_training_does():
    policy = untrained()
    env, seen = after(load_model(SETUPS).generate(12, 5), policy.architecture.view, [4, 2])
    offered = np.flatnonzero(seen["action_mask"][0])
    decision = {"counts": np.array([len(offered)]), "actions": offered}
    decision |= {"features": seen["features"][0, offered], "summary": seen["summary"]}
    expected = make_scorer(policy.architecture, policy.weights)(as_tensors(decision)).detach()
    (kernel,) = env.kernels
    state = kernel.step(kernel.step(kernel.initial(), 4), 2)
    (scores,), _ = PolicyGuide(policy, kernel, Options()).native.score_states(state[None])
    assert scores.std() > 0.01
    np.testing.assert_allclose(scores, expected, atol=1e-4)


@pytest.mark.parametrize("size", [1, 2, 7])
@pytest.mark.parametrize(
    "options",
    [{"search": "beam"}, {"search": "beam", "threads": 2}, {"search": "ilds"}, {"search": "auto"}],
)
def test_a_policy_with_a_view_changes_no_optimum(tmp_path, size, options):
    (tmp_path / "policy").write_bytes(untrained().to_bytes())
    data = hcp.generate(SETUPS, size, 3)
    for instance in (data, type(data)(*(0 * array for array in data))):
        result = hcp.solve(SETUPS, instance, guide=tmp_path / "policy", **options)
        best = hcp.solve(SETUPS, instance, search="bab", pruning="basic")
        assert (result.status, result.objective) == ("optimal", best.objective)


def test_the_values_and_their_blend_change_what_a_beam_keeps(tmp_path):
    def tour(name, policy):
        (tmp_path / name).write_bytes(policy.to_bytes())
        instance = hcp.generate(SETUPS, 20, 3)
        return hcp.solve(SETUPS, instance, guide=tmp_path / name, beam_width=8).solution

    policy = untrained()
    deaf = replace(policy, blend=Blend(share=0.9))
    last = "critic.layers.4.weight"
    contrary = replace(policy, weights=policy.weights | {last: -9 * policy.weights[last]})
    assert tour("a", deaf) != tour("b", policy) != tour("c", contrary)
    assert len({each.digest for each in (policy, deaf, contrary)}) == 3
    assert read_policy(tmp_path / "b").digest == policy.digest
    assert unpack(policy.to_bytes())[1]["format"] == 2


@pytest.mark.parametrize(
    "reading",
    [
        Reading(source="column", table="colour"),
        Reading(source="relation"),
        Reading(source="relation", table="setup", group=("in", "time")),
        Reading(source="change", part="members", field="last"),
        Reading(source="entry", table="setup", other="done"),
        Reading(source="change", part="bound"),
    ],
)
def test_a_policy_that_reads_what_the_model_lacks_is_refused(tmp_path, reading):
    policy = untrained()
    view = policy.architecture.view
    view = view.model_copy(update={"of_actions": (reading, *view.of_actions[1:])})
    (tmp_path / "policy").write_bytes(
        replace(policy, architecture=Architecture(view=view)).to_bytes()
    )
    with pytest.raises(hcp.InputError, match="other features"):
        hcp.solve(SETUPS, hcp.generate(SETUPS, 5), guide=tmp_path / "policy")
