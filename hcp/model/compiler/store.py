"""Files of machine code, each named by a hash of all that went into it."""

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import llvmlite
import numpy as np
from llvmlite import binding as llvm

from hcp.model.running import packing
from hcp.storage.cache import cache_folder
from hcp.storage.location import Location

_CHECKSUM_BYTES = 16


def read(key: object) -> bytes | None:
    """None for a missing, unreadable or damaged file, which only means compiling again."""
    with suppress(OSError):
        content = _path(key).read_bytes()
        if _checksum(content[_CHECKSUM_BYTES:]) == content[:_CHECKSUM_BYTES]:
            return content[_CHECKSUM_BYTES:]
    return None


def write(key: object, payload: bytes) -> None:
    """Atomic, so that many workers may start at once."""
    with suppress(OSError), Location(_path(key)).writing() as file:
        file.write(_checksum(payload) + payload)


def _path(key: object) -> Path:
    return cache_folder() / _checksum(repr(key).encode() + _toolchain()).hex()


def _checksum(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=_CHECKSUM_BYTES).digest()


@cache
def _toolchain() -> bytes:
    here, numba = Path(__file__).parent, find_spec("numba")
    assert numba and numba.origin
    files = [*sorted(here.rglob("*.py")), here.parent / "layout.py", Path(packing.__file__)]
    files.append(Path(numba.origin).with_name("_version.py"))
    versions = sys.version, llvmlite.__version__, np.__version__
    processor = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    switches = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    switches = [(name, value) for name, value in switches if name != "NUMBA_NUM_THREADS"]
    facts = repr((versions, processor, switches)).encode()
    return _checksum(facts + b"".join(file.read_bytes() for file in files))
