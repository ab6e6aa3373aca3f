"""The manual keeps up with the code, and its site refuses a broken link."""

import re
import shutil
import subprocess
import sys

import hcp
from hcp.problems import BUILT_IN
from scripts.manual import python_reference
from tests.manual.pages import ROOT


def test_the_python_reference_is_current_and_whole():
    page = python_reference.PAGE.read_text()
    assert page == python_reference.page(), "run `make docs`"
    assert sorted(re.findall(r"^### hcp\.(\w+)$", page, re.MULTILINE)) == hcp.__all__


def test_the_gallery_has_every_problem():
    gallery = (ROOT / "docs/problems/README.md").read_text()
    assert [name for name in BUILT_IN if f"`{name}`" not in gallery] == []


def test_the_source_files_that_the_manual_names_exist():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]
    path = re.compile(r"`((?:hcp|native|scripts|tests|examples)/[a-z_/.0-9]*)`")
    named = {found for page in pages for found in path.findall(page.read_text())}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_a_broken_link_or_anchor_fails_the_build(tmp_path):
    shutil.copytree(ROOT / "scripts/manual", tmp_path / "scripts/manual")
    (tmp_path / "mkdocs.yml").write_text((ROOT / "mkdocs.yml").read_text().split("\nnav:")[0])
    (tmp_path / "model.py").write_text("SENSE = 'min'")
    (tmp_path / "README.md").write_text("# Front\n[a](docs/page.md#page) [b](docs/page.md#lost)")
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/page.md").write_text("# Page\n[c](../model.py) [d](../gone.py) `[e](f)`")
    build = [sys.executable, "-m", "mkdocs", "build"]
    done = subprocess.run(build, cwd=tmp_path, capture_output=True, text=True)
    warnings = [line for line in done.stderr.splitlines() if line.startswith("WARNING")]
    assert done.returncode == 1
    assert len(warnings) == 2
    assert "gone.py" in warnings[0]
    assert "#lost" in warnings[1]
