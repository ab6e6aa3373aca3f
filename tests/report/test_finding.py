import random

import pytest


def test_it_names_the_best_the_margin_and_the_evidence(analysed, run):
    rows = [run("slow", n, "feasible", 125, 10) for n in range(8)]
    rows += [run("fast", n, seconds=0.5) for n in range(8)]
    rows += [run("useless", n, "unknown") for n in range(8)]
    finding = analysed(rows).finding
    assert finding.sentence == "fast is best: it proves 8 of 8 instances, against 0 for slow."
    assert finding.evidence == (  # 2 / 2**8
        "In proofs, fast is better than slow on 8 instances and worse on 0 (sign test, p = 0.0078)."
        " fast has a mean primal gap of 0% against 20.0% and is at least 20 times as fast."
    )


@pytest.mark.parametrize(
    ("ours", "theirs", "claim"),
    [
        (1, 3.99, "it is 3.9 times as fast as B on 9 instances."),
        (1, 10, "it is at least 4.4 times as fast as B on 9 instances."),
        (10, 10, "it is 3.9 times as fast as B on the 8 instances that it finished."),
    ],
)
def test_a_speed_up_is_a_bound_over_time_outs_and_none_over_two(analysed, run, ours, theirs, claim):
    def last(method, seconds):
        return run(method, 8, "optimal" if seconds < 10 else "feasible", seconds=seconds)

    rows = [run(method, n, seconds=t) for method, t in (("A", 1), ("B", 3.99)) for n in range(8)]
    assert analysed([*rows, last("A", ours), last("B", theirs)]).finding.sentence.endswith(claim)


def test_a_crash_or_the_leaders_own_time_out_gives_no_bound_on_a_speed_up(analysed, run):
    rows = [run(method, n, seconds=t) for method, t in (("A", 1), ("B", 4)) for n in range(12)]
    crash = [run("A", 12), run("B", 12, "error")]
    each_once = [run("A", 12), run("B", 12, "feasible"), run("A", 13, "feasible"), run("B", 13)]
    for more in (crash, each_once):
        sentence = analysed(rows + more).finding.sentence
        assert sentence.endswith(
            "is 4.0 times as fast as B on the 12 instances that both finished."
        )


@pytest.mark.parametrize("slower", "AB")
@pytest.mark.parametrize("seconds", [0.001, 2])
def test_milliseconds_decide_nothing(analysed, run, slower, seconds):
    noise = random.Random(1)
    rows = [
        run(method, n, seconds=seconds + noise.uniform(0, 0.004) + 0.012 * (method == slower))
        for method in "AB"
        for n in range(30)
    ]
    analysis = analysed(rows)
    assert analysis.finding.sentence == "A and B do equally well on 30 instances."
    rows = [row for table in analysis.tables.values() for row in table.blocks[0].rows]
    assert not any(cell.best for row in rows for cell in row.cells)


def test_what_came_in_a_runs_last_moment_decides_nothing(analysed, run):
    early = {"trace_seconds": [1], "trace_objectives": [110]}
    late = {"trace_seconds": [1, 9.99], "trace_objectives": [110, 100]}
    rows = [run("A", n, "feasible", 110, 10, **early) for n in range(9)]
    rows += [run("B", n, "optimal", 100, 9.995, **late) for n in range(9)]
    assert analysed(rows).finding.sentence == "A and B do equally well on 9 instances."


def test_a_lead_that_chance_explains_is_not_called_a_win(analysed, run):
    rows = [run("A", n, seconds=(1, 3)[n % 2]) for n in range(10)]
    rows += [run("B", n, seconds=2) for n in range(10)]
    rows += [run("C", n, seconds=8) for n in range(10)]
    sentence = analysed(rows).finding.sentence
    assert sentence == "No method is clearly best on 10 instances, but A and B lead."


@pytest.mark.parametrize(("seconds", "opening"), [(8, "No method is"), (9.99, "B is best")])
def test_one_more_proof_against_being_slower_everywhere(analysed, run, seconds, opening):
    rows = [run("A", n, seconds=seconds) for n in range(20)]
    rows += [run("B", n, seconds=0.1) for n in range(19)] + [run("B", 19, "feasible")]
    assert analysed(rows).finding.sentence.startswith(opening)


def test_giving_up_quickly_does_not_win(analysed, run):
    rows = [run("dive", n, "feasible", 101, 0.001, stop_reason="search_limit") for n in range(8)]
    rows += [run("search", n, "feasible", 100, 10) for n in range(8)]
    assert analysed(rows).finding.sentence.startswith("search is best")


@pytest.mark.parametrize(
    ("seconds", "sentence"),
    [
        (1, "all is best: it is 10 times as fast as “only easy” on 8 instances."),
        (0.05, "“only easy” is best over the 1 set that it ran on: it is 2.0 times as fast as all"),
    ],
)
def test_methods_are_compared_only_where_both_ran(analysed, run, seconds, sentence):
    rows = [run("all", n, set="easy", seconds=0.1) for n in range(8)]
    rows += [run("all", n, "unknown", set="hard") for n in range(8)]
    rows += [run("only easy", n, set="easy", seconds=seconds) for n in range(8)]
    assert analysed(rows).finding.sentence.startswith(sentence)


def test_one_method_a_tie_and_no_runs(analysed, run):
    one = "A solves 1 and proves 1 of 1 instance, in a geometric mean of 1 s."
    assert analysed([run("A", 1)]).finding.sentence == one
    assert "equally well" in analysed([run("A", 1), run("B", 1)]).finding.sentence
    assert analysed([]).finding.sentence == "No run has finished."


def test_a_weak_method_does_not_decide_between_strong_ones(analysed, run):
    first_and_rest = {"A": (100, 120), "B": (100, 110), "C": (101, 100)}
    rows = [
        run(method, n, "feasible", rest if n else first)
        for method, (first, rest) in first_and_rest.items()
        for n in range(9)
    ]
    rows += [run("weak", n, "unknown" if n else "feasible") for n in range(9)]
    assert analysed(rows).finding.leaders == ("C", "B")


@pytest.mark.parametrize(
    ("nearer_on", "against", "tests"), [(9, "0.99% for near", 1), (3, "20.0% for prover", 2)]
)
def test_the_margin_is_over_the_rival_that_comes_nearest(analysed, run, nearer_on, against, tests):
    rows = [run("A", n, "optimal") for n in range(9, 15)]
    rows += [run("prover", n, "optimal") for n in range(9, 15)]
    rows += [run("near", n, "feasible") for n in range(9, 15)]
    for n in range(9):
        rows += [run("A", n, "feasible"), run("prover", n, "feasible", 150)]
        rows += [run("near", n, "feasible", 100 / 0.9835 if n < nearer_on else 100)]
    finding = analysed(rows).finding
    assert finding.sentence == f"A is best: it has a mean primal gap of 0%, against {against}."
    assert f"A is better than near on {nearer_on} instances" in finding.test
    assert finding.test.count("sign test") == tests
    assert finding.details.startswith("Beside prover") == (tests == 1)


def test_different_time_limits_are_disclosed_and_time_outs_not_compared(analysed, run):
    rows = [run("A", n, seconds=5) for n in range(8)]
    rows += [run("B", n, "feasible", seconds=1, time_limit=1) for n in range(8)]
    assert analysed(rows).finding.details == "Their time limits differ."
