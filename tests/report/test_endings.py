"""Runs and benches that did not end well."""

import pyarrow as pa
import pyarrow.parquet as pq

from hcp.harness.results.rows import SCHEMA
from hcp.report.figures.analysis import analyse
from hcp.report.page.exports import FORMATS
from hcp.report.writing import write_report


def test_a_crash_is_never_shown_as_a_time_out(run, store, tmp_path):
    statuses = {
        "broken": ("error", "error"),
        "slow": ("unknown",) * 2,
        "both": ("error", "unknown"),
    }
    rows = [run(name, n, status) for name in statuses for n, status in enumerate(statuses[name])]
    folder = store(tmp_path / "out", rows)
    tables = analyse([folder]).tables
    times = [row.cells[-1] for row in tables["overview"].in_panels()[0].blocks[0].rows]
    assert [(cell.text, cell.aside) for cell in times] == [
        ("failed", ""),
        ("t.o.", ""),
        ("t.o.", "1 failed"),
    ]
    assert [row.cells[-1].value for row in tables["summary"].blocks[0].rows] == [2, 0, 1]
    write_report(folder, export=tmp_path)
    for suffix in FORMATS:
        lines = (tmp_path / f"overview.{suffix}").read_text().splitlines()
        (line,) = (line for line in lines if "broken" in line)
        assert "failed" in line and "t.o." not in line
    assert "Failed: broken on 2 and both on 1" in (tmp_path / "proved-s.svg").read_text()


def test_a_stored_proof_from_after_the_limit_is_no_proof(run, analysed):
    runs = analysed([run("a", 1, seconds=10.04), run("a", 2, seconds=10.3)]).runs
    assert runs["proved"].tolist() == [True, False]
    assert runs["status"].tolist() == ["optimal", "feasible"]


def test_unread_lines_and_retries_are_listed(run, analysed):
    rows = [run("a", 1, unread_lines=2), run("a", 2, failed_attempts=["crash: killed"])]
    assert [fault.kind for fault in analysed(rows).faults] == ["unread", "retried"]


def journal(folder, *files):
    (folder / "journal").mkdir(parents=True)
    for number, rows in enumerate(files):
        pq.write_table(pa.Table.from_pylist(rows, SCHEMA), folder / f"journal/{number}.parquet")
    runs = analyse([str(folder)]).runs
    return list(zip(runs["method"], runs["instance"], runs["objective"], strict=True))


def test_a_journal_alone_opens(run, tmp_path):
    assert journal(tmp_path, [run("a", 2)], [run("a", 1)]) == [("a", "1", 100), ("a", "2", 100)]


def test_the_journal_adds_each_run_once_and_replaces_failures(run, store, tmp_path):
    store(tmp_path / "out", [run("a", 1, objective=1), run("a", 2, "error")])
    later = [run("a", n, objective=7) for n in (3, 2, 1)]
    assert journal(tmp_path / "out", later) == [("a", "1", 1), ("a", "2", 7), ("a", "3", 7)]


def test_the_journal_of_an_edited_model_is_not_ranked_against_older_rows(run, store, tmp_path):
    store(tmp_path / "out", [run(name, 1, model_hash="old", run_hash=name) for name in "ab"])
    assert journal(tmp_path / "out", [run("b", 1, objective=7, model_hash="new")]) == [
        ("b", "1", 7)
    ]


def test_folders_with_different_models_are_different_sets(run, store, tmp_path):
    old = store(tmp_path / "old", [run("a", 1, code_hash="1")])
    new = store(tmp_path / "new", [run("b", 1, objective=7, code_hash="2")])
    analysis = analyse([old, new])
    assert analysis.runs["set"].tolist() == ["s", "s (new)"] and not analysis.faults
