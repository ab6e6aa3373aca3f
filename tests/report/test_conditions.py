from hcp.report.page.conditions import in_brief, of_runs


def told(analysis):
    given = analysis.runs, analysis.results.descriptions
    return in_brief(*given), of_runs(*given)


def test_coverage_commit_and_load(analysed, run):
    rows = [run("A", n, set=name, commit="abc", load=1 + n) for name in "xyz" for n in range(2)]
    machine = {"node-1": {"cores": 4}}
    brief, facts = told(analysed(rows, available={"x": 9, "y": 2}, machine=machine))
    assert brief == [
        "6 runs of 1 method on 4 of the 11 files and 2 other instances in 3 sets",
        "commit abc",
        "load 1.5 on 4 cores",
    ]
    assert facts["Coverage"] == "x: 2 of the 9 files; y: all 2 files"
    assert "at most 2.0" in facts["Load"]
    brief, _ = told(analysed([run("A", 1, load=7)], machine=machine))
    assert brief[-1] == "load 7.0 on 4 cores, so the times are unreliable"


def test_runs_of_different_commits_are_not_put_down_to_one(analysed, run):
    brief, facts = told(analysed([run("A", 1, commit="abc"), run("A", 2), run("A", 3)]))
    assert brief == ["3 runs of 1 method on 3 instances in 1 set", "several commits"]
    assert facts["Commit"] == "abc (1 run) and not recorded (2 runs)"


def test_a_time_out_long_before_the_limit_is_mentioned(analysed, run):
    rows = [run("A", 1, "feasible", seconds=7), run("B", 1, "feasible", seconds=9.9), run("C", 1)]
    assert told(analysed(rows))[1]["Ended early"].startswith("1 run of A stopped well before")
