"""The manual's commands, programs and sample files do what it says."""

import json

import didppy
import nbformat
import numpy as np
import pytest
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

import hcp
from tests.manual.pages import ROOT, follow, tagged

FORMATS, MODELS = "docs/reference/formats.md", "docs/reference/models.md"


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    """An empty folder in which the examples have their usual paths."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/guides/solving.md",
        "docs/guides/constraints.md",
        "docs/guides/checking.md",
        "docs/problems/README.md",
        "docs/problems/tsptw.md",
    ],
)
def test_a_page_works_as_written(page, capsys):
    follow(page, capsys)


def test_the_readme_shows_the_whole_example():
    ((_, shown),) = tagged("README.md", "part")
    assert shown == (ROOT / "examples/knapsack.py").read_text().split('"""\n\n')[1]


def test_the_two_models_of_the_didp_guide_agree(capsys):
    formulate, statuses = follow("docs/guides/didp.md", capsys)["formulate"], set()
    for seed in range(20):
        rng = np.random.default_rng(seed)
        opens = rng.integers(0, 40, 6)
        arrays = {"travel": rng.integers(1, 20, (6, 6)), "opens": opens, "closes": opens + 18}
        instance = {name: array.tolist() for name, array in arrays.items()}
        theirs = didppy.CABS(formulate(**instance), quiet=True).search()
        ours = hcp.solve("tour.py", instance)
        assert ours.objective == theirs.cost
        statuses.add(ours.status)
    assert statuses == {"optimal", "infeasible"}


def test_the_notebook_prints_what_it_has_stored(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    stored, run = (nbformat.read("examples/notebook.ipynb", as_version=4) for _ in range(2))
    kernel = AsyncKernelManager(transport="ipc", ip=str(tmp_path / "k"))
    NotebookClient(run, km=kernel, startup_timeout=300).execute(cleanup_kc=True)

    def printed(notebook):
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
        return "".join(output.text for output in outputs)

    assert printed(run) == printed(stored) != ""


@pytest.mark.parametrize(
    ("problem", "solution", "objective"),
    [
        ("binpacking", [0, 1, 0, 1, 1], 2),
        ("cvrp", [1, 2, 0, 3, 0], 3 + 4 + 5 + 5 + 5),
        ("graphclear", [0, 1, 2], 4 + 3),
        ("mosp", [0, 2, 1, 3], 2),
        ("optw", [2], 25),
        ("salbp1", [0, 1, 2], 3),
        ("sop", [2, 1, 3], 5 + 2 + 4),
        ("talent", [1, 0, 2], 3 * 7 + 10 * 3),
        ("tardiness", [1, 0, 2], 1 + 2 * 5),
    ],
)
def test_a_problems_sample_file_is_read(problem, solution, objective, saved):
    ((_, text),) = tagged(f"docs/problems/{problem}.md", "problem")
    assert hcp.verify(problem, saved(text), solution) == objective


def test_the_sample_formats_are_read(saved):
    (_, stops), (_, matrix), *portfolios = tagged(FORMATS, "problem")
    assert hcp.verify("tsptw", saved(matrix), [1, 2]) == 4 + 3 + 9
    totals = {"matrix": 12 + 9 + 22, "legs": (720 + 540 + 1500) / 60}
    for name, legs in tagged(FORMATS, "part"):
        settings = {"matrix": str(saved(legs, "legs.csv"))}
        assert hcp.verify("tsptw", saved(stops), [1, 2], settings=settings) == totals.pop(name)
    assert not totals
    values = [hcp.verify(problem, saved(text), [0]) for problem, text in portfolios]
    assert values == pytest.approx([74.5 - 2 * 18.2 + 9.1 - 21.5, 30 - 5 * (3 + 2 + 2)])


# What each fragment of the model reference leaves out. They are replayed, so nothing is compiled.
HEAD = """
from typing import NamedTuple
import numpy as np, hcp
SENSE = "max"
def stages(data): return 2
def actions(data): return 2
def is_valid(data, state, action): return True
"""
SURROUNDINGS = {
    "arrays": """
class Data(NamedTuple): weight: np.ndarray; profit: np.ndarray; capacity: np.ndarray
def is_dead_end(data, state): return state.room.min() < 0
""",
    "sets": """
class Data(NamedTuple): predecessors: hcp.Sets
class State(hcp.State): waiting: hcp.Set
def initial(data, state): state.waiting = hcp.Set(2, range(2))
def transition(data, state, job): state.waiting.remove(job); return 2
""",
    "final": """
class Data(NamedTuple): goal: int
class State(hcp.State): place: int
def initial(data, state): pass
def transition(data, state, step): state.place += step; return 4
""",
}


@pytest.mark.parametrize(
    ("part", "instance", "allowed", "refused"),
    [
        ("arrays", {"weight": [[1, 2]] * 2, "profit": [4, 5], "capacity": [2, 3]}, [1, 0], [1, 1]),
        ("sets", {"predecessors": [[1], []]}, [1, 0], [0, 1]),
        ("final", {"goal": 1}, [1], [1, 0]),
    ],
)
def test_a_fragment_of_the_model_reference_works(part, instance, allowed, refused, saved):
    model = saved(HEAD + SURROUNDINGS[part] + dict(tagged(MODELS, "part"))[part], f"{part}.py")
    file = saved(json.dumps(instance), "instance.json")
    assert hcp.verify(model, file, allowed) == 4
    with pytest.raises(hcp.Violation):
        hcp.verify(model, file, refused)
