"""Objectives, marked hooks, arrays and sets: a sound model passes, and a fault in each is found."""

import re

import pytest

import hcp

START, END = "    return data.height[0, 0] // 3", "    return 4 * state.stage"
FINAL, BOUND = "state.place == len(data.height) - 1", "max(4 * (state.stage + 1),"
VALID, EASY = "    return place in data.roads[state.place]", "<= 4 * (state.stage + 2)"
UNCHECKED = "def check(", "def unused("
MAXIMIN = '"minimax"', '"maximin"', "def forced(", "def helper(", "@hcp.hook\ndef helper", "def _"
MAXIMIN += *UNCHECKED, END, "    return 25"
SUM = '"minimax"', '"min"', *UNCHECKED, EASY, "<= 4"

# name: the changes, the part blamed, words of the message
BROKEN = {
    "minimax bound": ((BOUND, "max(4 * (state.stage + 2),"), "bound", "a worst reward of"),
    "maximin bound": ((*MAXIMIN, BOUND, "min(3,"), "bound", "overshoots"),
    "bound with the initial reward": (SUM, "bound", "can add"),
    "rewards that check adds up": (("max(*steps,", "max(sum(steps),"), "check", "a worst of"),
    "forced action that is worse": ((EASY, "<= 20"), "forced", "at best"),
    "forced action that is not valid": (
        (" and goal in data.roads[state.place]", ""),
        "forced",
        "is not valid",
    ),
    "forced that is no action": (("return goal if", "return goal + 1 if"), "forced", "from 0 to"),
    "end that comes too soon": ((FINAL, "state.place >= 1"), "check", "does not get across"),
    "end that is missed": (
        (FINAL, f"{FINAL} and state.stage < 2", EASY, "< 0"),
        "is_final",
        "does not end the solution",
    ),
    "is_final that changes the state": (
        (f"return {FINAL}", f"state.left[0] = 0\n    return {FINAL}"),
        "is_final",
        "changes the state",
    ),
    "wrong initial reward": ((START, "    return 40"), "check", "but check gives"),
    "initial reward that is nan": ((START, "    return np.nan"), "initial_reward", "nan"),
    "wrong final reward": ((END, "    return 9 * state.stage", EASY, "< 0"), "check", "gives"),
    "final reward that fails": ((END, "    return data.supply[2]"), "final_reward", "IndexError"),
    "final reward against MONOTONE": (
        (*SUM, END, "    return -9", None, "MONOTONE = True"),
        "MONOTONE",
        "with the final one",
    ),
    "Less for More on an array": (
        ("hcp.More[", "hcp.Less[", EASY, "< 0"),
        "State",
        "no worse than",
    ),
    "negative index of an array field": (
        ("state.left.min()", "state.left[state.stage - 2]"),
        "is_dead_end",
        "index -1 is negative",
    ),
    "negative index of stored sets": (
        (VALID, VALID.replace("state.place", "state.place - 1")),
        "is_valid",
        "index -1 is negative",
    ),
    "write to a stored set": (
        (VALID, f"    data.inns.discard(0)\n{VALID}"),
        "is_valid",
        "read-only",
    ),
    "set of candidates that misses one": (
        ("& data.inns", "& data.inns - {1}"),
        "candidates",
        "leaves out action 1",
    ),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_model_is_caught(edited, quick, name):
    changes, part, words = BROKEN[name]
    mistake = hcp.check(edited("crossing", *changes)).mistake
    assert (mistake.part, words in mistake.message) == (part, True), mistake
    assert int(re.search(r"size (\d+)", mistake.instance)[1]) <= 5


@pytest.mark.parametrize(
    "changes",
    [
        (),
        (*MAXIMIN, BOUND, "max(25,"),
        (*SUM, BOUND, "min(4 * (state.stage + 1),"),
        (*UNCHECKED, FINAL, "True"),
        (*UNCHECKED, "def generate(", "def _(", EASY, "< 0"),
    ],
    ids=["minimax", "maximin", "sum", "final at the start", "made up"],
)
def test_a_sound_model_passes(edited, quick, changes):
    findings = hcp.check(edited("crossing", *changes), effort=0.05)
    assert findings.mistake is None
    assert not [note for note in findings.notes if re.search("No solution|line|optimum", note)]


def test_compiled_code_agrees_on_a_worst_float_reward_and_an_early_end(edited):
    floats = "rng.integers(1, 30, (size, size))", "rng.uniform(1, 30, (size, size))"
    assert hcp.check(edited("crossing", *floats, *UNCHECKED), effort=0.02).mistake is None
