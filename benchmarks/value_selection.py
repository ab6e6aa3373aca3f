"""What a policy costs at a node: its features and its network, with no cache.

    python benchmarks/value_selection.py [--size 100] [--set KEY=VALUE] PROBLEM GUIDE...

A pass scores each state where the policy's own dive has a choice, on 50 instances; the fastest of
five counts. The second figure is the time an instance before the search, where an encoder runs.
"""

import argparse
import time

import numpy as np

from hcp.cli.common import parse_settings
from hcp.model.running.kernel import Kernel
from hcp.policy.file import Policy
from hcp.problems import load_model
from hcp.search.options import Options
from hcp.search.policy_guide import PolicyGuide, kernel_features, load_policy

PASSES = 5
UNCACHED = Options(cache=False)


def choices_of_a_dive(kernel: Kernel, guide: PolicyGuide) -> np.ndarray:
    state, states = kernel.initial(), []
    for _ in range(kernel.stages):
        children = kernel.expand(state)[1]
        if len(children) > 1:
            states.append(state)
            children = children[np.argsort(-guide.native.score_states(state[None])[0][0])]
        if not len(children):
            break
        state = children[0]
    return np.array(states, np.int64).reshape(-1, kernel.words)


def time_a_pass(policy: Policy, kernels: list[Kernel], dives: list[np.ndarray]) -> np.ndarray:
    """The seconds before searches, the seconds of scoring, and the actions scored."""
    totals = np.zeros(3)
    for kernel, states in zip(kernels, dives, strict=True):
        start = time.perf_counter()
        guide = PolicyGuide(policy, kernel, UNCACHED)
        setting_up = time.perf_counter() - start
        scores, seconds = guide.native.score_states(states)
        totals += setting_up, seconds, sum(map(len, scores))
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem")
    parser.add_argument("guides", nargs="+")
    parser.add_argument("--size", type=int, default=100)
    parser.add_argument("--set", action="append")
    arguments = parser.parse_args()
    model, settings = load_model(arguments.problem), parse_settings(arguments.set)
    data = [
        model.build(model.generate(arguments.size, s, settings), settings) for s in range(1, 51)
    ]
    for name in arguments.guides:
        policy = load_policy(model, name)
        kernels = [Kernel(model, each, features=kernel_features(model, policy)) for each in data]
        dives = [choices_of_a_dive(k, PolicyGuide(policy, k, UNCACHED)) for k in kernels]
        passes = [time_a_pass(policy, kernels, dives) for _ in range(PASSES)]
        setting_up, scoring, actions = np.min(passes, axis=0)
        count = sum(map(len, dives))
        print(
            f"{name}: {1e6 * scoring / count:.2f} µs a selection among {actions / count:.1f} "
            f"actions, and {1e3 * setting_up / len(data):.2f} ms an instance"
        )


if __name__ == "__main__":
    main()
