import codecs
import gzip
import os
import threading

import pytest

from hcp.errors import InputError
from hcp.files import read_text
from hcp.files.text import LARGEST_FILE, MOST_LINES, decode

TEXT = "name,x\nCafé,1\n"


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        *(TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        TEXT.replace("é", "e\u0301").encode(),
        TEXT.encode() + b"\x1a",
    ],
)
def test_every_usual_encoding_and_line_end_gives_the_same_text(data):
    assert decode(data).content == TEXT


def test_a_guessed_code_page_is_noted_and_can_be_named():
    data = "Склад".encode("cp1251")
    assert "--set encoding" in decode(data).notes[0]
    assert decode(data, "cp1251") == ("Склад", (), ())


def test_one_stray_byte_does_not_garble_the_rest():
    assert decode("Müller,".encode() + "Café".encode("cp1252")).content == "Müller,Café"


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (b"PK\x03\x04rest", None, "save the sheet as CSV"),
        pytest.param(gzip.compress(b"3", mtime=0), None, "unpack it", id="gzip"),
        (b"first line\nsecond\x00line", None, "line 2: there is a zero byte"),
        (b"a\n\xe9", "utf-8", "line 2: this is not valid utf-8"),
        (b"a", "klingon", "'klingon' is not a known text encoding"),
        (b"a", "hex", "'hex' is not a known text encoding"),
        pytest.param(b"\n" * (MOST_LINES + 1), None, "more lines than the limit", id="lines"),
    ],
)
def test_what_is_not_text_is_named(data, encoding, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, encoding)


def test_unreadable_paths_are_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.txt: there is no such file"):
        read_text(tmp_path / "absent.txt")
    with pytest.raises(InputError, match="this is a folder"):
        read_text(tmp_path)


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(LARGEST_FILE + 1)
    with pytest.raises(InputError, match="larger than the limit of 128 MB"):
        read_text(tmp_path / "huge")


def test_a_pipe_is_read_to_its_end(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=("1 2\n" * 100_000,), daemon=True).start()
    assert read_text(pipe) == "1 2\n" * 100_000
