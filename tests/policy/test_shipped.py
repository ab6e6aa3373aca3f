from dataclasses import replace
from pathlib import Path

import pytest

import hcp
from hcp.policy import catalogue
from hcp.policy.file import read_policy
from hcp.problems import BUILT_IN, load_model
from hcp.search.guides import choose_guide
from hcp.search.options import Options
from hcp.search.policy_guide import load_policy

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("problem", sorted(BUILT_IN))
@pytest.mark.parametrize("algorithm", ["ppo", "dqn"])
def test_each_problem_ships_both_policies_trained_on_generated_instances(problem, algorithm):
    record = load_policy(load_model(problem), algorithm).record
    assert (record["settings"]["algorithm"], record["own_instances"]) == (algorithm, 0)


@pytest.mark.parametrize("problem", ["cvrp", "graphclear", "mdkp"])
def test_a_shipped_policy_proves_the_same_optimum(problem):
    instance = hcp.generate(problem, 12, 7)
    best = hcp.solve(problem, instance, search="beam").objective
    for search, guide in (("beam", "ppo"), ("auto", "dqn"), ("bab", "dqn")):
        result = hcp.solve(problem, instance, search=search, guide=guide)
        assert (result.status, result.objective) == ("optimal", best)


@pytest.mark.parametrize(("helps", "chosen"), [(True, "dqn"), (False, "bound")])
def test_the_default_search_takes_a_policy_only_on_its_record(tmp_path, monkeypatch, helps, chosen):
    policy = read_policy(catalogue.shipped_policies("sop")["dqn"])
    trial = {"clearly_helps": helps, "score": 0.01, "score_without": 0.05}
    tried = replace(policy, record=policy.record | {"in_default_search": trial})
    (tmp_path / "sop-dqn.safetensors").write_bytes(tried.to_bytes())
    monkeypatch.setattr(catalogue, "SHIPPED", tmp_path)
    model, namesake = load_model("sop"), load_model(EXAMPLES / "sop.py")
    assert choose_guide(model, Options(search="auto")).name == chosen
    assert choose_guide(model, Options(search="beam")).name == "bound"
    assert choose_guide(namesake, Options(search="auto")).name == "bound"
