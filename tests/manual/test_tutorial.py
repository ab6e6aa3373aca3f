"""The tutorial, block by block, in an empty folder. Only its training is shortened."""

from pathlib import Path

import pyarrow.parquet as pq

from tests.manual.pages import follow


def test_the_tutorial_works_as_written(tmp_path, monkeypatch, capsys, ray_cluster):
    monkeypatch.chdir(tmp_path)
    follow("docs/tutorial.md", capsys)

    runs = pq.read_table("results/results.parquet").to_pandas()
    assert len(runs) == 15
    assert runs["checked"].all()
    assert Path("results/report.html").exists()
