"""Small tables, with every figure worked out on paper."""

import csv
import io

import pytest

from hcp.report.page.exports import as_csv, as_markdown


def figures(analysis, table="summary"):
    return list(csv.DictReader(io.StringIO(as_csv(analysis.tables[table]))))


def numbers(row, *columns):
    return [float(row[column]) if row[column] else None for column in columns]


@pytest.fixture
def mixed(run):
    return [
        run("A", 1, "optimal", 100, 0.09, nodes=0),
        run("A", 2, "optimal", 200, 0.99, nodes=300),
        run("A", 3, "feasible", 330, 10.4, nodes=1500),
        run("B", 1, "feasible", 110, 10.0),
        run("B", 2, "unknown", None, 10.0),
        run("B", 3, "optimal", 300, 0.09),
        run("C", 1, "error", None, 0.2, nodes=0),
        run("C", 3, "feasible", 450, 0.03, stop_reason="search_limit", nodes=44),
    ]


def test_counts_and_gaps_with_time_outs_an_error_and_a_missing_run(analysed, mixed):
    a, b, c = figures(analysed(mixed))
    counts = ("Instances", "Solved", "Proved", "At best")
    assert [numbers(row, *counts) for row in (a, b, c)] == [
        [3, 3, 2, 2],
        [3, 2, 1, 1],
        [2, 1, 0, 0],
    ]
    gaps = ("Gap (share)", "Shared gap (share)", "Shared instances")
    assert numbers(a, *gaps) == pytest.approx([0.1 / 3, 0.1, 1])
    assert numbers(b, *gaps) == pytest.approx([0.1 / 2, 0, 1])
    assert numbers(c, *gaps) == pytest.approx([0.5, 0.5, 1])


def test_time_outs_and_errors_count_as_the_limit_and_a_dive_as_its_own_time(analysed, mixed):
    a, b, c = figures(analysed(mixed))
    assert float(a["Time (s)"]) == pytest.approx((0.1 * 1 * 10.01) ** (1 / 3) - 0.01)
    assert float(b["Time (s)"]) == pytest.approx((10.01 * 10.01 * 0.1) ** (1 / 3) - 0.01)
    assert float(c["Time (s)"]) == pytest.approx((10.01 * 0.04) ** (1 / 2) - 0.01)
    assert numbers(a, "Nodes") + numbers(c, "Nodes") == pytest.approx([400 - 100, 44])


def test_with_three_instances_the_interval_runs_from_the_least_to_the_greatest(analysed, mixed):
    # One resample in 27 draws the same instance three times, and 1/27 is above 2.5%.
    a, *_ = figures(analysed(mixed))
    assert numbers(a, "Time (s) low", "Time (s) high") == pytest.approx([0.09, 10])
    assert numbers(a, "Proved low", "Proved high") == [0, 3]


def test_the_overview_averages_time_over_completed_runs_only(analysed, mixed):
    analysis = analysed(mixed)
    times = [float(row["s (3) Time (s)"]) for row in figures(analysis, "overview")]
    assert times == pytest.approx([0.54, 0.09, 0.03])
    means = [float(row["Minimised s (3)"]) for row in figures(analysis, "objective")]
    assert means == pytest.approx([210, 205, 450, 200])


def test_printed_means_are_over_the_same_instances_and_say_how_many(analysed, mixed):
    tables = analysed(mixed).tables
    assert as_markdown(tables["objective"]).splitlines()[:6] == [
        "| Method | Limit | Minimised s (3) (on 1) |",
        "| :-- | :-- | --: |",
        "| A | 10 s | 330.00 |",
        "| B | 10 s | **300.00** |",
        "| C | 10 s | 450.00 |",
        "| Best known |  | 300.00 |",
    ]
    overview = as_markdown(tables["overview"]).splitlines()
    assert overview[0].endswith("Finish time (on 0) |") and overview[2].endswith("| – |")
    a = figures(analysed(mixed))[0]  # C lacks the second instance
    expected = [2, (0.1 * 10.01) ** 0.5 - 0.01, 30 / 330 / 2]
    columns = ("Common instances", "Charged time (s)", "Primal gap (share)")
    assert numbers(a, *columns) == pytest.approx(expected)
    assert "≥ 990 ms" in as_markdown(tables["summary"])


def test_finishing_only_the_easy_instances_is_not_being_faster(analysed, run):
    rows = [run("A", 1, seconds=1), run("A", 2, seconds=9)]
    rows += [run("B", 1, seconds=2), run("B", 2, "feasible")]
    columns = ("s (2) Finish time (s)", "s (2) Finished by all")
    assert [numbers(row, *columns) for row in figures(analysed(rows), "overview")] == [
        [1, 1],
        [2, 1],
    ]


def test_csv_has_the_released_columns_first(analysed, run):
    header = list(figures(analysed([run("A", 1)]))[0])
    assert [name for name in header[:21] if not name.endswith(("low", "high"))] == [
        *("Set", "Method", "Instances", "Solved", "Proved", "At best"),
        *("Gap (share)", "Time (s)", "Nodes"),
    ]


def test_maximising_measures_gaps_from_the_largest_value_also_below_zero(analysed, run):
    values = {"A": (200, -10, 0), "B": (150, -12, -3)}
    rows = [
        run(method, instance, "feasible", value, sense="max")
        for method, its_values in values.items()
        for instance, value in enumerate(its_values)
    ]
    analysis = analysed(rows)
    gaps = [float(row["Gap (share)"]) for row in figures(analysis)]
    assert gaps == pytest.approx([0, (0.25 + 0.2 + 1) / 3])
    assert analysis.finding.leaders == ("A", "B")
    assert "**63.33**" in as_markdown(analysis.tables["objective"])


def test_seeds_are_averaged_within_an_instance(analysed, run):
    rows = [
        run("A", 1, "optimal", 100, 0.09, seed=1),
        run("A", 1, "feasible", 120, 10, seed=2),
        run("A", 2, "optimal", 50, 0.99, seed=1),
    ]
    (a,) = figures(analysed(rows))
    assert numbers(a, "Instances", "Proved", "Gap (share)") == pytest.approx([2, 1.5, 0.05])
    assert float(a["Time (s)"]) == pytest.approx(((0.1 * 10.01) ** 0.5 * 1) ** 0.5 - 0.01)


def test_a_better_best_known_value_sets_the_gap_and_a_rounded_one_does_not(analysed, run):
    rows = [
        run("A", 1, "feasible", 110, best_known=100),
        run("A", 2, "optimal", 444.5425, best_known=444.54),
    ]
    assert list(analysed(rows).runs["gap"]) == pytest.approx([0.1, 0])


def test_a_rejected_solution_counts_for_nothing(analysed, run):
    a, b = figures(analysed([run("A", 1, objective=1, checked=False), run("B", 1)]))
    assert numbers(a, "Solved", "Proved", "Gap (share)", "Time (s)") == [0, 0, None, 10]
    assert numbers(b, "Solved", "Proved", "Gap (share)") == [1, 1, 0]


def test_without_a_time_limit_an_error_counts_as_the_slowest_run(analysed, run):
    rows = [run("A", 1, "error", seconds=0, time_limit=None), run("B", 1, seconds=7)]
    assert numbers(figures(analysed(rows))[0], "Time (s)") == pytest.approx([7])


def test_all_sets_pools_only_the_methods_that_ran_on_each(analysed, run):
    rows = [run(method, 1, set=name) for name in "xy" for method in "AB"] + [run("C", 1, set="y")]
    shown = [(row["Set"], row["Method"], row["Instances"]) for row in figures(analysed(rows))]
    assert shown[:2] == [("All sets", "A", "2"), ("All sets", "B", "2")]
    assert [name + method for name, method, _ in shown[2:]] == ["xA", "xB", "yA", "yB", "yC"]


def test_published_figures_stand_under_ours_with_their_own_limit(analysed, run):
    source = {"set": "s", "source": "Cappart et al.", "time_limit": "3600", "instances": "100"}
    published = [
        source | {"method": "A", "solved": "100", "proved": "91", "seconds": "<60"},
        source | {"method": "Knitro", "objective": "343.79"},
    ]
    tables = analysed([run("A", 1), run("B", 1)], published=published).tables
    overview, objective = (as_markdown(tables[name]) for name in ("overview", "objective"))
    assert overview.splitlines()[2:4] == [
        "| A | 10 s | 1 | 1 | 1 s |",
        "| *A* (published) | *1 h* | *100* (of 100) | *91* (of 100) | *&lt;60 s* |",
    ]
    assert "Cappart et al." in overview
    assert "Knitro" not in overview
    assert "| *Knitro* (published) | *1 h* | *343.79* (over 100) |" in objective


def test_many_sets_get_a_total_and_are_printed_in_panels(analysed, run):
    rows = [run(method, 1, set=name) for name in "abcde" for method in "AB"] + [
        run("C", 1, set="e")
    ]
    analysis = analysed(rows)
    assert figures(analysis, "overview")[0]["All sets (5) Proved"] == "5"
    panels = analysis.tables["overview"].in_panels()
    assert [[group for group, _ in panel.groups[1:]] for panel in panels] == [
        ["All sets (5)", "a (1)", "b (1)"],
        ["c (1)", "d (1)", "e (1)"],
    ]
    assert [len(panel.blocks[0].rows) for panel in panels] == [2, 3]


def test_sets_with_different_limits_say_so(analysed, run):
    rows = [run("A", 1, set="clock"), run("A", 1, set="count", time_limit=None, node_limit=5000)]
    (row,) = figures(analysed(rows), "overview")
    assert row["Limit"] == "by set"
    assert {"clock (1, 10 s) Solved", "count (1, 5k nodes) Solved"} <= set(row)
