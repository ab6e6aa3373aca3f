import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from hcp.errors import InputError
from hcp.report.reading.published import check_published
from hcp.report.reading.results import load_results


def test_folders_with_different_methods_become_one_table(store, run, tmp_path):
    first = store(tmp_path / "a", [run("A", 2, solution=[1]), run("A", 1, solution=[2])])
    second = store(tmp_path / "b", [run("B", 1, solution=[3]), run("B", 2, solution=[4])])
    results = load_results([first, second])
    assert list(results.runs["method"].astype(str) + results.runs["instance"]) == [
        *("A2", "B2", "A1", "B1")
    ]
    assert results.lists["solution"].to_pylist() == [[1], [4], [2], [3]]


def test_the_same_method_in_two_folders_is_shown_twice(store, run, tmp_path):
    folders = [store(tmp_path / name, [run("A", 1)]) for name in ("before", "after")]
    assert list(load_results(folders).runs["method"]) == ["A (before)", "A (after)"]


def test_other_instances_under_the_same_names_are_another_set(store, run, tmp_path):
    folders = [store(tmp_path / name, [run("A", 1, instance_hash=name)]) for name in "ab"]
    runs = load_results(folders).runs
    assert (list(runs["set"]), list(runs["method"])) == (["s", "s (b)"], ["A", "A"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda table: table.drop_columns("status"), "no column 'status'"),
        (lambda table: table.replace_schema_metadata({"hcp.format": "2"}), "has format 2"),
        (lambda table: table.replace_schema_metadata({"hcp.run": "{"}), "not a JSON object"),
        (
            lambda table: table.drop_columns("nodes").append_column("nodes", pa.array(["many"])),
            "column 'nodes' holds string",
        ),
    ],
)
def test_a_table_that_is_not_ours_is_refused_with_its_cause(store, run, tmp_path, change, cause):
    folder = store(tmp_path / "a", [run("A", 1)])
    path = f"{folder}/results.parquet"
    pq.write_table(change(pq.read_table(path)), path)
    with pytest.raises(InputError, match=cause):
        load_results([folder])


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"solved": "most"}, "x.csv:2: solved: expected a number, not 'most'"),
        ({"sovled": "1"}, "x.csv:2: has a column 'sovled'"),
        ({"source": ""}, "x.csv:2: source is empty"),
    ],
)
def test_bad_published_figures_are_refused_by_line(cells, cause):
    with pytest.raises(InputError, match=cause):
        check_published([{"set": "s", "method": "A", "source": "X"} | cells], "x.csv")


def test_versions_include_those_of_baselines_and_of_resumed_runs(store, run, tmp_path):
    rows = [run("A", 1, versions='{"hcp": "1"}'), run("B", 1, versions='{"hcp": "2", "x": "9"}')]
    (bench,) = load_results([store(tmp_path / "a", rows, versions={"ray": "3"})]).descriptions
    assert bench["versions"] == {"ray": "3", "hcp": "1 and 2", "x": "9"}
