"""Trains the policies that ship for the eleven library problems, on generated instances alone.

    python benchmarks/policies/ship.py [--effort E] [--work DIR] [PROBLEM-ALGORITHM...]

The same command resumes, and a larger effort continues each run. Each finished policy is tried in
the default search on its validation instances, and copied into the package with that record.
"""

import argparse
import math
import statistics
from dataclasses import replace
from pathlib import Path

import hcp
from hcp.cluster import connect
from hcp.policy.catalogue import SHIPPED
from hcp.policy.file import read_policy
from hcp.problems import load_model
from hcp.search.guides import Guide
from hcp.search.options import Options
from hcp.training.judging.comparison import compare
from hcp.training.settings import resolve_settings
from hcp.training.task import make_task
from hcp.training.validation import Validation

# The sizes, the settings of the generators, and the steps of PPO at effort 1.
RECIPES = {
    "binpacking": (
        [60, 120],
        [{}, {"capacity": 10000, "lightest": 1500, "heaviest": 6000}],
        400_000,
    ),
    "cvrp": ([30, 50], [{}], 400_000),
    "graphclear": ([30, 50], [{}], 400_000),
    "mdkp": ([100], [{}, {"dimensions": 10}, {"tightness": 0.25}], 400_000),
    "mosp": ([50, 80], [{}], 400_000),
    "mpdtsp": ([30, 50], [{}], 400_000),
    "optw": ([50], [{}, {"horizon": 1000, "width": 300}], 400_000),
    "salbp1": ([100], [{}, {"density": 0.4}], 400_000),
    "sop": ([40, 60], [{}], 400_000),
    "talent": ([30, 40], [{}, {"actors": 16}], 400_000),
    "tardiness": ([50, 100], [{}], 400_000),
}
STEPS = {"ppo": 1, "dqn": 0.7}  # a step of DQN takes longer
SHARED = {"validation_instances": 12, "validations": 1, "reference_nodes": 10_000}
# The default search is tried on larger instances than the policy was trained on, and on more.
TRIAL = Options(search="auto", node_limit=300_000)
TRIED_INSTANCES, TRIED_GROWTH = 24, 1.5
CHANCE, LEAST_GAIN = 0.01, 0.002
# It must also leave proofs nearly as quick, on instances that are small enough to prove.
PROOF = Options(search="auto", guide="bound", node_limit=2_000_000)
PROVED_INSTANCES, PROVED_SHRINKAGE, MOST_SLOWDOWN = 8, 2 / 3, 1.25


def clearly_helps(found, chance=CHANCE):
    """By a sign test, and by enough to be worth the time that a policy takes from a proof."""
    better, differing = found["better"], found["better"] + found["worse"]
    as_lucky = sum(math.comb(differing, wins) for wins in range(better, differing + 1))
    return as_lucky / 2**differing < chance and found["score_without"] - found["score"] > LEAST_GAIN


def held_out(problem, parameters, size, count):
    model = load_model(problem)
    sized = {"algorithm": "ppo", "size": round(size), "validation_instances": count, "view": False}
    settings = resolve_settings(model, parameters | sized)
    return Validation(model, make_task(model, settings)[1], settings.reference_nodes, True)


def proof_slowdown(problem, parameters, policy):
    """The geometric mean of the work with the policy over the work without."""
    size = PROVED_SHRINKAGE * min(parameters["size"])
    validation = held_out(problem, parameters, size, PROVED_INSTANCES)
    guided = validation.results(PROOF.model_copy(update={"guide": None}), Guide("tried", policy))
    pairs = zip(guided, validation.results(PROOF, Guide("bound")), strict=True)
    return statistics.geometric_mean(sum(a.work.values()) / sum(b.work.values()) for a, b in pairs)


def tried_in_default_search(problem, parameters, policy):
    """None where the policy does not even help the beam."""
    if not clearly_helps(policy.record["comparison"], 10 * CHANCE):
        return None
    size = round(TRIED_GROWTH * max(parameters["size"]))
    found = compare(held_out(problem, parameters, size, TRIED_INSTANCES), policy, TRIAL)
    trial = found | {"size": size, "nodes": TRIAL.node_limit, "clearly_helps": clearly_helps(found)}
    if trial["clearly_helps"]:
        slowdown = proof_slowdown(problem, parameters, policy)
        trial |= {"proof_slowdown": slowdown, "clearly_helps": slowdown <= MOST_SLOWDOWN}
    return trial


def ship(name, effort, work):
    problem, algorithm = name.split("-")
    sizes, generators, steps = RECIPES[problem]
    parameters = SHARED | {"size": sizes, "generators": generators}
    steps = round(steps * STEPS[algorithm] * effort)
    target = SHIPPED / f"{name}.safetensors"
    if target.exists() and read_policy(target).record["settings"]["steps"] >= steps:
        return read_policy(target).record
    path = hcp.train(
        problem, algorithm, work / name, steps=steps, workers=0, quiet=True, **parameters
    )
    policy = read_policy(path)
    trial = tried_in_default_search(problem, parameters, policy)
    policy = replace(policy, record=policy.record | {"in_default_search": trial})
    target.write_bytes(policy.to_bytes())
    return policy.record


def cell(found):
    return "{score:.2%} / {score_without:.2%}".format(**found) if found else ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    every = [f"{problem}-{algorithm}" for algorithm in STEPS for problem in RECIPES]
    parser.add_argument("names", nargs="*", default=every)
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--work", type=Path, default=Path("out/policies"))
    given = parser.parse_args()
    print("| policy | steps | CPU seconds | beam | default search |\n|" + " --- |" * 5)
    with connect(None, cpus=1):
        for name in given.names:
            record = ship(name, given.effort, given.work)
            cells = name, f"{record['steps']:,}", f"{record['cpu_seconds']:.0f}"
            trials = cell(record["comparison"]), cell(record["in_default_search"])
            print("|", " | ".join([*cells, *trials]), "|", flush=True)


if __name__ == "__main__":
    main()
