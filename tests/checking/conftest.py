from pathlib import Path

import pytest

from hcp.checking import checker

FOLDERS = Path(__file__).parent / "models", Path(__file__).parents[2] / "examples"


@pytest.fixture
def edited(tmp_path):
    """A copy of a model, with each `old, new` replaced. An `old` of None appends."""

    def edit(name, *changes):
        (text,) = [path.read_text() for folder in FOLDERS for path in folder.glob(f"{name}.py")]
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old is None or text.count(old) == 1, old
            text = text.replace(old, new) if old else f"{text}\n{new}\n"
        path = tmp_path / "edited.py"
        path.write_text(text)
        return path

    return edit


@pytest.fixture
def uncompiled(monkeypatch):
    """The check ends after its plain Python part, since compiling takes seconds a model."""
    monkeypatch.setattr(checker, "check_compiled", lambda graph: None)


@pytest.fixture
def quick(uncompiled, monkeypatch):
    """Nor does it go on to large instances."""
    monkeypatch.setattr(checker, "SIZES", (2, 3, 4, 5, 6))
