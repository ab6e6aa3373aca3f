import pytest

import hcp
from hcp.problems import load_model


@pytest.mark.parametrize(
    ("problem", "settings"), [("tsptw", {"windows": "centred", "width": 40}), ("portfolio", {})]
)
def test_each_seed_gets_a_file_with_its_instance(cli, tmp_path, problem, settings):
    out = tmp_path / "new" / "folder"
    pairs = [f"--set={key}={value}" for key, value in settings.items()]
    assert cli("generate", problem, "--size", 6, "--seeds", "9-10", "--out", out, *pairs).code == 0
    assert sorted(path.name for path in out.iterdir()) == ["009.txt", "010.txt"]
    expected = load_model(problem).write(hcp.generate(problem, 6, 10, settings=settings))
    assert (out / "010.txt").read_text() == expected


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--size", 0], "size: a tour needs"),
        (["--size", 5, "--seeds", "3-1"], "ends before it starts"),
        (["--size", 5, "--set", "windows=wide"], "one of paper, centred"),
        (["--size", 5, "--set", "widht=5"], "no setting 'widht'"),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, arguments, cause):
    run = cli("generate", "tsptw", "--out", tmp_path / "out", *arguments)
    assert (run.code, list(tmp_path.iterdir())) == (2, [])
    assert cause in run.err


def test_a_file_is_not_replaced_by_the_folder(cli, saved):
    path = saved("mine")
    run = cli("generate", "tsptw", "--size", 5, "--out", path)
    assert (run.code, path.read_text()) == (2, "mine")
    assert "this is not a folder" in run.err
