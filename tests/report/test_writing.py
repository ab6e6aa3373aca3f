"""`hcp report` and `hcp.write_report`, from folders to files."""

import subprocess
import sys
from pathlib import Path

import pytest

import hcp
from hcp.cli.app import run as command
from hcp.report.page.library import packed_library


def test_it_writes_the_page_and_loads_neither_ray_nor_torch(store, run, tmp_path):
    folder = store(tmp_path / "a", [run("A", 1)])
    script = (
        "import sys; from hcp.cli.app import run; code = run(sys.argv[1:]);"
        "sys.exit(code or ' '.join({'ray', 'torch', 'numba'} & set(sys.modules)) or 0)"
    )
    arguments = [sys.executable, "-c", script, "report", folder]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, f"{folder}/report.html\n"), done.stderr
    assert "A solves 1" in done.stderr
    page = Path(folder, "report.html").read_text()
    assert str(tmp_path) not in page
    assert Path(hcp.write_report(f"file://{folder}").path[7:]).read_text() == page


def test_regressions_give_exit_code_3(store, run, tmp_path, capsys):
    old = store(tmp_path / "old", [run("A\x1b[2J", 1)])
    new = store(tmp_path / "new", [run("A\x1b[2J", 1, seconds=8)])
    assert command(["report", old, "--against", new]) == 0
    assert "No regression" in capsys.readouterr().err
    assert command(["report", new, "--against", old]) == 3
    out, err = capsys.readouterr()
    assert "time: 1 s before, 8 s now" in out
    assert "\x1b" not in out + err
    assert "1 s before, 8 s now" in Path(new, "report.html").read_text()


def test_export_writes_tables_and_charts_inside_its_folder(store, run, tmp_path):
    folder = store(tmp_path / "a", [run("A", 1, set="../x")])
    report = hcp.write_report(folder, out=tmp_path / "page.html", export=tmp_path / "parts")
    tables = {
        f"{t}.{s}" for t in ("summary", "overview", "objective") for s in ("csv", "md", "tex")
    }
    assert {p.name for p in (tmp_path / "parts").iterdir()} == tables | {
        "proved-x.svg",
        "gap-x.svg",
    }
    assert "Instances proved" in (tmp_path / "parts" / "proved-x.svg").read_text()
    assert report.path == str(tmp_path / "page.html")


def test_a_bench_without_runs_still_has_a_page(store, tmp_path):
    report = hcp.write_report(store(tmp_path / "a", [], planned=3))
    assert "3 runs are missing" in Path(report.path).read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "nowhere/results.parquet does not exist"),
        (["damaged"], "cannot read damaged/results.parquet"),
        (["good", "--against", "nowhere"], "nowhere/results.parquet does not exist"),
        (["good", "--out", "good/results.parquet"], "a report is a .html file"),
        (["good", "--out", "good/results.parquet/a.html"], "cannot write"),
    ],
)
def test_bad_input_is_one_line_and_exit_code_2(
    store, run, tmp_path, monkeypatch, capsys, arguments, cause
):
    store(tmp_path / "good", [run("A", 1)])
    Path(store(tmp_path / "damaged", []), "results.parquet").write_text("half a file")
    monkeypatch.chdir(tmp_path)
    assert command(["report", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_a_damaged_copy_of_the_chart_library_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("HCP_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("vl_convert.javascript_bundle", lambda **_: "the library")
    whole = packed_library.__wrapped__()
    (copy,) = tmp_path.iterdir()
    copy.write_text(whole[:16])
    assert packed_library.__wrapped__() == whole == copy.read_text()
