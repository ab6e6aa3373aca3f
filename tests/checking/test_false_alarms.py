"""Sound models that look wrong, each beside a twin that is wrong."""

import pytest

import hcp

TIME, LATENESS = "    time: int", "    return data.weight[job] * max(0, state.time - data.due[job])"
# The largest load, which rises and falls, as a sum of its increases.
PEAK = (
    *(TIME, f"{TIME}\n    peak: hcp.Less[int]"),
    LATENESS,
    "    rise = max(0, (state.time * data.weight[job]) % 17 - state.peak)\n"
    "    state.peak += rise\n    return rise",
)
# Equal jobs but for their due dates go by those, and a job waits for all that go before it.
# Once a job has jumped the queue, this rule drops every action.
QUEUE = (
    *("rng.integers(1, 101, size)", "rng.integers(9, 11, size)"),
    *("rng.integers(1, 11, size)", "np.ones(size, int)"),
    None,
    """
def is_behind(data, job, other):
    is_equal = data.duration[job] == data.duration[other]
    return is_equal and (data.due[other], other) < (data.due[job], job)

def has_jumped(data, state):
    done = [job for job in range(stages(data)) if job not in state.waiting]
    return any([is_behind(data, job, other) for job in done for other in state.waiting])

def is_dominated(data, state, job):
    return has_jumped(data, state) or any([is_behind(data, job, o) for o in state.waiting])
""",
)
BOUND = "def bound(data, tables, state):\n    return 10**6 * has_jumped(data, state)"
NO_CONSTRAINTS = """
def rows(data):
    raise hcp.InputError("this model takes no side constraints")

def decode(data, actions):
    return actions
"""
# A path costs the same backwards, so it may as well begin at the lower of its two ends.
MIRROR = (
    *(TIME, "    first: int\n    last: int"),
    *("    state.time += data.duration[job]\n", ""),
    LATENESS,
    "    leg = (data.duration[job] * data.duration[state.last]) % 23 if state.stage else 0\n"
    "    state.first, state.last = state.first if state.stage else job, job\n    return leg",
    None,
    "def is_dominated(data, state, job):\n    return len(state.waiting) == 1 and job < state.first",
)
# Each gives the number of jobs that wait, or 0, by way of numbers that wrap around.
TRICKS = """
def popcount(x):
    x -= (x >> 1) & 0x5555555555555555
    x = (x & 0x3333333333333333) + ((x >> 2) & 0x3333333333333333)
    return (((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56

def unsigned_count(word):
    x, count = np.uint64(word), 0
    while x:
        x &= x - np.uint64(1)
        count += 1
    return count

def bound(data, tables, state):
    low, high = state.waiting.word(0), state.waiting.word(1)
    wrong = abs(popcount(low) + unsigned_count(high) - len(state.waiting))
    wrong += abs(popcount(data.duration[0]) - unsigned_count(data.duration[0]))
    return 10**9 * (wrong + abs(unsigned_count(low) - popcount(low)))
"""
HASH = (
    *(TIME, f"{TIME}\n    key: int\n    flags: int"),
    *("def initial(data, state):", "def initial(data, state):\n    state.key = 0xCBF29CE484222325"),
    "    state.time += data.duration[job]",
    "    state.time += data.duration[job]\n"
    "    state.key ^= (data.duration[job] * 0x9E3779B97F4A7C15) & 0xFFFFFFFFFFFFFFFF\n"
    "    state.flags |= 1 << (63 - job % 64)",
)


def mistake_of(path):
    return hcp.check(path, effort=0.05).mistake


def test_less_may_hold_only_together_with_the_total_so_far(edited, quick):
    assert mistake_of(edited("tardiness", *PEAK)) is None
    also_pays = "return rise", "return rise + job * state.stage % 3"
    assert hcp.check(edited("tardiness", *PEAK, *also_pays)).mistake.part == "State"


def test_dominance_need_not_hold_behind_a_dominated_action(edited, quick):
    findings = hcp.check(edited("tardiness", *QUEUE), effort=0.05)
    assert (findings.mistake, "optimum" in str(findings.notes)) == (None, False)
    reversed_queue = "other) < (data.due[job]", "other) > (data.due[job]"
    assert mistake_of(edited("tardiness", *QUEUE, *reversed_queue)).part == "is_dominated"


def test_a_bound_must_hold_there_unless_side_constraints_are_refused(edited, quick):
    mistake = mistake_of(edited("tardiness", *QUEUE, None, BOUND))
    assert (mistake.part, "side constraints" in mistake.message) == ("bound", True)
    assert mistake_of(edited("tardiness", *QUEUE, None, BOUND + NO_CONSTRAINTS)) is None


def test_no_hook_may_fail_there(edited, quick):
    failing = BOUND.replace("10**6 * has_jumped(data, state)", "0 // (not has_jumped(data, state))")
    mistake = mistake_of(edited("tardiness", *QUEUE, None, failing + NO_CONSTRAINTS))
    assert (mistake.part, "ZeroDivisionError" in mistake.message) == ("bound", True)


def test_a_rule_that_keeps_just_one_optimum_passes_with_a_note(edited, quick):
    findings = hcp.check(edited("tardiness", *MIRROR), effort=0.01)
    assert findings.mistake is None
    assert "is_dominated kept an optimum of every instance" in findings.notes[0]
    one_way = "duration[state.last]", "due[state.last]"
    assert mistake_of(edited("tardiness", *MIRROR, *one_way)).part == "is_dominated"


def test_merging_must_not_keep_a_state_that_dominance_then_spoils(edited, quick):
    """The future does not depend on `first`, but the rule that breaks the symmetry does."""
    sound = edited("tardiness", *MIRROR, "first: int", "first: hcp.Less[int]")
    assert hcp.check(sound, effort=0.01).mistake is None
    mistake = mistake_of(edited("tardiness", *MIRROR, "first: int", "first: hcp.More[int]"))
    assert (mistake.part, "is_dominated and forced leave" in mistake.message) == ("State", True)


@pytest.mark.parametrize(("excess", "part"), [(1e-13, None), (1e-6, "bound")])
def test_a_float_bound_on_whole_rewards_is_allowed_its_rounding(edited, quick, excess, part):
    bound = f"def bound(data, tables, state):\n    return len(state.waiting) + {excess}"
    mistake = hcp.check(
        edited("tardiness", LATENESS, "    return 1", None, bound), effort=0.01
    ).mistake
    assert (mistake and mistake.part) == part


def test_bit_tricks_wrap_around_as_in_compiled_code(edited):
    assert hcp.check(edited("tardiness", *HASH, None, TRICKS), effort=0.01).mistake is None


@pytest.mark.parametrize(
    ("changes", "part", "words"),
    [
        (("010101) >> 56", "010101) >> 48"), "bound", "overshoots"),
        (
            (LATENESS, f"{LATENESS} * 2**40 * 2**40 // 2**62"),
            "transition",
            "overflows 64 bits (in `return",
        ),
        (("63 - job % 64", "64 - job % 64"), "transition", "a shift by 64"),
    ],
)
def test_a_fault_beside_a_bit_trick_is_caught(edited, quick, changes, part, words):
    mistake = mistake_of(edited("tardiness", *HASH, None, TRICKS, *changes))
    assert (mistake.part, words in mistake.message) == (part, True), mistake


def test_a_python_hook_and_a_guide_may_hash(edited, quick):
    mixed = "(data.due[0] + 9) * 6364136223846793005"
    prepare = f"def prepare(data):\n    {mixed}"
    changes = "return -data.due[job]", f"return {mixed} >> 40", None, prepare
    assert mistake_of(edited("tardiness", *changes)) is None


def test_a_rule_that_fails_in_a_large_instance_is_judged_on_small_ones(edited, uncompiled):
    """The first small instances have no two legs that differ, so they raise no doubt."""
    alike = "rng.integers(1, 101, size)", "rng.integers(1, 101, size) * (size > 8 or seed > 5)"
    findings = hcp.check(edited("tardiness", *MIRROR, *alike), effort=0.002)
    assert (findings.mistake, "kept an optimum" in findings.notes[0]) == (None, True)
    only_large = "    return len(state.waiting) == 1", "    return state.stage == 9"
    mistake = hcp.check(edited("tardiness", *MIRROR, *only_large), effort=0.002).mistake
    assert (mistake.part, "size 10" in mistake.instance) == ("is_dominated", True)
