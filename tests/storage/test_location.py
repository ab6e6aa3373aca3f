import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from hcp.errors import InputError
from hcp.storage.location import Location, explaining


@pytest.fixture(params=["{}/a b", "~/a b", "file://{}/a%20b?use_mmap", "fsspec+memory://{.name}"])
def folder(request, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    folder = Location(request.param.format(tmp_path))
    assert folder.local in (tmp_path / "a b", None)
    return folder


def test_what_is_written_is_listed_read_and_removed(folder):
    assert not folder.exists() and folder.children() == []
    folder.create()
    assert folder.is_folder() and folder.children() == []
    for name in ("b.bin", "a.bin", "c.txt"):
        (folder / "inner" / name).write(name.encode())
    first, second = (folder / "inner").children(".bin")
    assert (first.name, second.read()) == ("a.bin", b"b.bin")
    assert Location(str(first)).read() == pickle.loads(pickle.dumps(first)).read() == b"a.bin"
    assert str(first.parent.parent) == str(folder)
    first.remove()
    first.remove()
    with pytest.raises(InputError, match=r"cannot read .*a\.bin"):
        first.read()


def test_a_file_is_replaced_whole_or_not_at_all(folder):
    file = folder / "file"
    file.write(b"old")
    with pytest.raises(KeyboardInterrupt), file.writing() as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert [child.read() for child in folder.children()] == [b"old"]


def test_only_long_abandoned_files_are_cleared_away(tmp_path):
    for name in ("old.unfinished", "new.unfinished", "old.parquet"):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (0, 0) if "old" in name else None)
    Location(tmp_path).remove_abandoned()
    assert sorted(os.listdir(tmp_path)) == ["new.unfinished", "old.parquet"]


def test_a_lock_keeps_others_out(tmp_path):
    folder = Location(tmp_path)
    with folder.lock(), pytest.raises(BlockingIOError), folder.lock(wait=False):
        pass


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("nowhere://bucket/run", "cannot use nowhere://bucket/run"),
        (Path("file:///run"), "a URI needs '://'"),
        ("taken/run", "cannot create taken/run: Not a directory"),
        ("/proc", "cannot write to /proc"),
    ],
)
def test_a_place_that_cannot_be_written_is_refused(given, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("taken").touch()
    with pytest.raises(InputError, match=message):
        Location(given).create()
    assert os.listdir() == ["taken"]


def test_local_files_need_no_pyarrow(tmp_path):
    program = """
import sys
from hcp.storage.location import Location, explaining
(Location(sys.argv[1]) / "file").write(b"text")
assert Location(sys.argv[1]).children()[0].read() == b"text" and "pyarrow" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program, tmp_path], check=True)


def test_a_refusal_by_s3_says_how_to_use_a_role(monkeypatch):
    monkeypatch.delenv("AWS_EC2_METADATA_DISABLED", raising=False)
    with pytest.raises(InputError, match="DISABLED=false"), explaining("read", "s3://runs"):
        raise OSError("AWS Error ACCESS_DENIED during HeadObject operation")
