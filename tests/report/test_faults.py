import pytest


@pytest.mark.parametrize(("sense", "worse"), [("min", 101), ("max", 99)])
def test_a_proof_that_another_method_beats_is_a_contradiction_and_no_proof(
    analysed, run, sense, worse
):
    rows = [run("A", 1, "optimal", worse, sense=sense), run("B", 1, "feasible", 100, sense=sense)]
    analysis = analysed(rows)
    (fault,) = analysis.faults
    assert fault.kind == "contradiction"
    assert fault.examples == [f"A on 1 of s: says that {worse} is optimal, but B found 100"]
    assert not analysis.runs["proved"].any()


@pytest.mark.parametrize(
    ("claim", "remark"),
    [
        ({"status": "infeasible"}, "says that there is no solution, but B found 100"),
        (
            {"status": "unknown", "bound": 101},
            "says that nothing is better than 101, but B found 100",
        ),
    ],
)
def test_other_claims_that_a_solution_refutes(analysed, run, claim, remark):
    runs = analysed([run("A", 1, **claim), run("B", 1)]).runs
    assert list(runs["fault"]) == ["contradiction", ""]
    assert runs["remark"][0] == remark


@pytest.mark.parametrize(
    ("first", "second", "faults"),
    [(0.1 + 0.2, 0.3, 0), (878.64124, 878.64123, 1), (2**40 + 1, 2**40, 1)],
)
def test_only_floating_point_noise_is_forgiven(analysed, run, first, second, faults):
    rows = [run("A", 1, objective=first), run("B", 1, objective=second)]
    assert len(analysed(rows).faults) == faults


@pytest.mark.parametrize(
    ("columns", "kind"),
    [
        ({"objective": 444.5425, "best_known": 444.54}, ""),
        ({"objective": 444.5351, "best_known": 444.54}, ""),
        ({"objective": 444.546, "best_known": 444.54}, "contradiction"),
        ({"objective": 444.53, "best_known": 444.54}, "record"),
        ({"objective": 378.004, "best_known": 378}, ""),
        ({"objective": 378.3, "best_known": 378}, "contradiction"),
        ({"objective": 2372.7069114, "best_known": 2372.706911, "sense": "max"}, ""),
        ({"objective": 2372.7068, "best_known": 2372.706911, "sense": "max"}, "contradiction"),
        ({"status": "feasible", "objective": 400, "best_known": 378}, ""),
        (
            {"status": "feasible", "objective": 400, "bound": 379, "best_known": 378},
            "contradiction",
        ),
        ({"status": "infeasible", "best_known": 378}, "contradiction"),
    ],
)
def test_claims_against_a_table_of_rounded_values(analysed, run, columns, kind):
    assert list(analysed([run("A", 1, **columns)]).runs["fault"]) == [kind]


def test_errors_rejections_and_missing_runs_are_listed_with_their_cause(analysed, run):
    rows = [run("A", number, "error", error="SIGSEGV") for number in range(7)]
    rows += [run("B", 0, checked=False, error="stop 3 is late")]
    rejected, errors, missing = analysed(rows).faults
    assert rejected.examples == ["B on 0 of s: stop 3 is late"]
    assert (errors.headline, errors.more) == ("7 runs ended in an error", 0)
    assert errors.examples == ["7 runs of A on s, such as 0 of s: SIGSEGV"]
    assert missing.examples == ["B lacks 6 runs on s"]


def test_errors_that_differ_only_in_their_particulars_have_one_cause(analysed, run):
    messages = {
        "a.txt": "killed by signal 9",
        "b.txt": "killed by signal 11",
        "c.txt": "c.txt: index 7 of <Set at 0x7f3a> is past 2.5 (at m.py, line 3)",
        "d.txt": "d.txt: index -12 of <Set at 0x11> is past 1e-09 (at m.py, line 3)",
        "e.txt": "e.txt: index 7 of <Set at 0x7f3a> is past 2.5 (at m.py, line 40)",
    }
    rows = [run(m, name, "error", error=text) for name, text in messages.items() for m in "AB"]
    (fault,) = analysed(rows).faults
    assert fault.headline == "10 runs ended in an error, from 4 causes"
    assert fault.examples[0] == f"4 runs of A and B on s, such as c.txt of s: {messages['c.txt']}"


def test_an_interrupted_bench_says_how_much_is_missing(analysed, run):
    assert [f.headline for f in analysed([run("A", 1)], planned=5).faults] == ["4 runs are missing"]


def test_a_method_that_skips_a_whole_set_lacks_nothing(analysed, run):
    assert not analysed([run("A", 1), run("B", 1), run("A", 1, set="other")]).faults


@pytest.mark.parametrize(("problem", "faults"), [("portfolio", 1), ("portfolio-discrete", 0)])
def test_one_instance_in_two_sets_has_one_best_value(analysed, run, problem, faults):
    rows = [
        run("A", 1, "optimal", 101, set="short", problem="portfolio", model_hash="m"),
        run("A", 1, "feasible", 100, set="long", problem=problem, model_hash="m"),
    ]
    assert len(analysed(rows).faults) == faults
