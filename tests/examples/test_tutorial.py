"""The tutorial, block by block, in an empty folder. Only its training is shortened."""

import re
import runpy
import shlex
from glob import glob
from pathlib import Path

import pyarrow.parquet as pq

from hcp.cli.app import run

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"
BLOCK = re.compile(r"^```(\w+)(?: (\w+)=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_line(line):
    program, *words = shlex.split(re.sub(r"--minutes \d+", "--minutes 0.03", line))
    if program == "python":
        runpy.run_path(*words)
        return 0
    return run([path for word in words for path in sorted(glob(word)) or [word]])


def test_the_tutorial_works_as_written(tmp_path, monkeypatch, capsys, ray_cluster):
    monkeypatch.chdir(tmp_path)
    printed = ""
    for language, key, value, text in BLOCK.findall(TUTORIAL.read_text()):
        if key == "file":
            with open(value, "a") as file:
                file.write(text)
        elif language == "sh":
            for line in text.splitlines():
                code = run_line(line)
                printed, messages = capsys.readouterr()
                assert code == (int(value) if key == "exit" else 0), printed + messages
        else:
            for shown in text.splitlines():
                assert shown.removesuffix("…").strip() in printed

    runs = pq.read_table("results/results.parquet").to_pandas()
    assert len(runs) == 15
    assert runs["checked"].all()
    assert Path("results/report.html").exists()
