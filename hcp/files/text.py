"""From a file's bytes to text with plain line ends."""

import codecs
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from hcp.errors import InputError
from hcp.files.messages import naming, quoted
from hcp.storage.location import Location, PathOrUri

LARGEST_FILE = 128 * 2**20
MOST_LINES = 5_000_000
_CHUNK = 2**20

# UTF-32's marks begin with UTF-16's, so they come first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "this Excel workbook is old or has a password; save it as .xlsx or as CSV",
    b"\x1f\x8b": "this file is compressed; unpack it first",
    b"%PDF": "this is a PDF document, not text",
}


class Text(NamedTuple):
    content: str
    notes: tuple[str, ...] = ()  # on the encoding, which matters only for names
    sheet_notes: tuple[str, ...] = ()


def read_text(path: PathOrUri | Location) -> str:
    """The text of a file in any usual encoding, its lines ending in a line feed."""
    with naming(path):
        return decode(read_bytes(path)).content


def read_bytes(path: PathOrUri | Location) -> bytes:
    """Read in chunks, because a pipe or a device does not tell its size."""
    chunks: list[bytes] = []
    try:
        place = Location.of(path)
        if (size := place.size()) <= LARGEST_FILE:
            with place.open() as file:
                while size <= LARGEST_FILE and (chunk := file.read(_CHUNK)):
                    chunks.append(chunk)
                    size = max(size, sum(map(len, chunks)))
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise InputError(f"this file cannot be read ({reason})") from None
    if size > LARGEST_FILE:
        raise InputError(f"this file is larger than the limit of {LARGEST_FILE >> 20} MB")
    return b"".join(chunks)


def decode(
    data: bytes,
    encoding: str | None = None,
    sheet: str | None = None,
    fits: Callable[[str], object] = bool,
) -> Text:
    """A workbook gives `sheet`, or else its first sheet that `fits`, with tabs between cells."""
    if data.startswith(b"PK\x03\x04"):
        from hcp.files.workbooks import read_sheet

        content, notes = read_sheet(data, sheet, fits, LARGEST_FILE)
        return Text(unicodedata.normalize("NFC", content), sheet_notes=notes)
    if sheet is not None:
        raise InputError("a sheet was asked for, and this file is not a workbook")
    for start, cause in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(cause)
    encoding = _marked_encoding(data) or encoding or _wide_encoding(data)
    content, notes, _ = Text(_decode_as(data, encoding)) if encoding else _decode_unmarked(data)
    content = content.replace("\ufeff", "").rstrip("\x1a\x00")  # DOS's end mark, and padding
    if "\r" in content:
        content = re.sub("\r\r?\n|\r", "\n", content)
    content = unicodedata.normalize("NFC", content.replace("\u2028", "\n"))
    if "\x00" in content:
        line = content.count("\n", 0, content.index("\x00")) + 1
        raise InputError(f"line {line}: there is a zero byte here, so this is not a text file")
    if content.count("\n") > MOST_LINES:
        raise InputError(f"this file has more lines than the limit of {MOST_LINES:,}")
    return Text(content, notes)


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _wide_encoding(data: bytes) -> str | None:
    """Without a mark, UTF-16 shows by the zero half of each Latin letter or digit."""
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"line {line}: this is not valid {encoding} text") from None
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a known text encoding") from None


def _decode_unmarked(data: bytes) -> Text:
    """Code pages agree on digits and separators, so a wrong guess can only garble names."""
    with suppress(UnicodeDecodeError):
        return Text(data.decode("utf-8"))
    # Byte by byte, because a file pasted together may be partly UTF-8.
    text = data.decode("utf-8", errors="surrogateescape").translate(_WINDOWS_1252)
    note = "text that is not UTF-8 was read as Windows-1252; --set encoding changes that"
    return Text(text, (note,))
