"""Scripts that call hcp at their top level, with no `__main__` guard."""

import pytest

import hcp
from tests.harness.suites import UNRULY, generated, write_suite

SWEEP = 'problem = "unruly.py"\ntrain = { algorithm = "ppo" }\nspace = { hidden = [8] }'
CALLS = [
    'hcp.bench("suite.toml", "out")',
    'hcp.train(__file__, "ppo", "out")',
    'hcp.tune("sweep.toml", "out")',
    "hcp.solve(__file__, generate(3, 1), workers=2)",
]


@pytest.mark.parametrize("call", CALLS)
def test_a_script_that_is_its_own_model_is_told_where_the_guard_goes(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_suite(tmp_path, generated(1))
    (tmp_path / "sweep.toml").write_text(SWEEP)
    text = f"{UNRULY.read_text()}\n{call}"
    (tmp_path / "unruly.py").write_text(text)
    line = len(text.splitlines())
    with pytest.raises(hcp.InputError, match=f"unruly.py, line {line}: .*__main__"):
        exec(compile(text, "unruly.py", "exec"), {"__name__": "__main__", "__file__": "unruly.py"})
    assert not (tmp_path / "out").exists()


def test_a_model_may_not_start_work_on_a_ray_that_is_loading_it(ray_cluster, tmp_path):
    work = "from hcp.cluster import connect\nwith connect():\n    pass"
    (tmp_path / "eager.py").write_text(f"{UNRULY.read_text()}\n{work}")
    with pytest.raises(hcp.ModelError, match=r"eager\.py, line .*__main__"):
        hcp.generate(tmp_path / "eager.py", 3)
