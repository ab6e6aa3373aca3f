import json
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import hcp
from hcp.harness.benchmark import open_benchmark
from hcp.harness.results.pictures import write_pictures
from hcp.pictures.panel import stored
from hcp.problems import load_model
from hcp.report.reading.results import load_results

ROOT = Path(__file__).parents[2]
HOOK = "def picture(instance, solution):\n    "
SUITE = """
[[instances]]
name = "s"
problem = "jobs.py"
generate = { size = 3, seeds = [1] }
[[methods]]
name = "m"
"""


def model_with(hook, folder):
    (folder / "jobs.py").write_text(f"{(ROOT / 'examples/tardiness.py').read_text()}\n\n{hook}\n")
    return load_model(folder / "jobs.py")


def panels(hook, folder):
    model = model_with(hook, folder)
    assert model.naming_notes == ()
    jobs = model.load({"duration": [4, 1, 2], "due": [0, 0, 0], "weight": [1, 1, 1]})
    return [stored(panel) for panel in model.picture(jobs, [2, 0, 1])]


def test_the_documented_hook_draws_a_schedule(tmp_path):
    page = (ROOT / "docs/guides/pictures.md").read_text()
    hook = re.findall(r"```python\n(.*?)```", page, re.S)[0]
    (panel,) = panels(hook, tmp_path)
    bars = [(mark.label, mark.x, mark.extra) for mark in panel["marks"]]
    assert bars == [("2", 0, 2), ("0", 2, 6), ("1", 6, 7)]


@pytest.mark.parametrize("parameters", ["instance", "instance, big=0", "instance, solution=None"])
@pytest.mark.parametrize(
    ("result", "titles"),
    [
        ("{'kind': 'selection', 'price': [1, 2, 3], 'mean': [3, 2, 1]}", ["Assets"]),
        ("{'kind': 'tour', 'coordinates': [[0, 0]]}", []),
        ("{'mine': 1}", []),
        ("'a text'", []),
    ],
)
def test_a_released_hook_still_runs(parameters, result, titles, tmp_path):
    drawn = panels(f"def picture({parameters}):\n    return {result}", tmp_path)
    assert [panel["title"] for panel in drawn] == titles


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return {}", "hcp.Panel or several, not a dict"),
        ("yield hcp.Panel('a').point(1, np.nan)", r"jobs.py, line \d+.*finite"),
        ("return hcp.Panel('a', to_scale=True).bar(1, 2)", "no bars"),
    ],
)
def test_a_faulty_hook_is_named(body, cause, tmp_path):
    with pytest.raises(hcp.ModelError, match=cause):
        panels(HOOK + body, tmp_path)


def test_a_bench_keeps_a_failure_in_place_of_that_picture(tmp_path):
    model_with(HOOK + "return hcp.Panel('a').point(1 // solution[0], 0)", tmp_path)
    (tmp_path / "suite.toml").write_text(SUITE)
    run = {"set": "s", "instance": "001", "sense": "min", "objective": 1.0, "checked": True}
    runs = [run | {"solution": solution} for solution in ([0, 1, 2], [1, 0, 2])]
    with open_benchmark(tmp_path / "suite.toml", str(tmp_path), 1, ()) as bench:
        pq.write_table(pa.Table.from_pylist(runs), tmp_path / "results.parquet")
        write_pictures(bench.plan, bench.store.folder)
    failed, drawn = pq.read_table(tmp_path / "pictures.parquet")["picture"].to_pylist()
    assert "ZeroDivisionError" in failed and str(tmp_path) not in failed
    assert json.loads(drawn)["panels"][0]["title"] == "a"


def test_the_pictures_of_released_results_are_drawn():
    pictures = load_results([str(ROOT / "tests/released/0.1/results")]).pictures
    found = [panel for text in pictures.values() for panel in json.loads(text).get("panels", ())]
    assert {panel["title"] for panel in found} == {"Tour", "Time windows", "Assets"}
