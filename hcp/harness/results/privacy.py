"""Keeping the paths and names of machines out of results, so that they can be published."""

import re
import socket

from hcp.errors import without_secrets

# Not after a word (a/b), a dot (../a), a wildcard or a colon (https://), and not a lone slash.
_ABSOLUTE_PATH = re.compile(
    r"""(?<![\w.*?/)\]}<…-])(?<!:(?=//))(?:file://|~)?/[^\s'"`,;:()<>\]]+"""
)
_QUOTED_PATH = re.compile(r"""(?<=(['"]))/[^'"\n]+(?=\1)""")  # these may hold spaces
_ADDRESS = re.compile(r"(?<![\w.])\d{1,3}(?:\.\d{1,3}){3}(?::\d+)?(?!\.?\d)")


def without_paths(text: str) -> str:
    """Cut each absolute path down to its last part, and hide what is secret in URIs."""
    text = without_secrets(text)
    for pattern in (_QUOTED_PATH, _ABSOLUTE_PATH):
        text = pattern.sub(lambda path: "…/" + path[0].rstrip("/").rpartition("/")[2], text)
    return text


def anonymous(text: str) -> str:
    """Also hide network addresses and this machine's name, which error messages tend to hold."""
    text = _ADDRESS.sub("<node>", without_paths(text))
    host = socket.gethostname()
    for name in (host, host.partition(".")[0]):
        text = re.sub(rf"(?<![\w-]){re.escape(name)}(?![\w-])", "<node>", text)
    return text
