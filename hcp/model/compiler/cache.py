"""Machine code on disk: a file for each function and signature, named by all that went into it.

Numba's own cache watches only the file that defines a function, and shares an index between
signatures, which workers that start together would overwrite.
"""

import hashlib
import os
import pickle
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from hcp.files.cache import cache_folder

_CHECKSUM_BYTES = 16


class DiskCache(NullCache):
    def __init__(self, fingerprint: str) -> None:
        self._fingerprint = fingerprint

    def load_overload(self, signature: Any, context: Any) -> Any:
        # A damaged, unreadable or missing file only means compiling again.
        with suppress(Exception):
            content = self._path(signature, context).read_bytes()
            payload = content[_CHECKSUM_BYTES:]
            if _checksum(payload) == content[:_CHECKSUM_BYTES]:
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # the code holds addresses of this process
            return
        payload = dumps(result._reduce())
        with suppress(OSError):
            path = self._path(signature, result.target_context)
            partial = path.with_suffix(f".{os.urandom(8).hex()}")
            try:
                partial.write_bytes(_checksum(payload) + payload)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)

    def _path(self, signature: Any, context: Any) -> Path:
        kinds = [_spelled_out(kind) for kind in getattr(signature, "args", signature)]
        key = (self._fingerprint, kinds, context.codegen().magic_tuple(), _toolchain())
        return cache_folder() / _checksum(repr(key).encode()).hex()


def _checksum(content: bytes) -> bytes:
    return hashlib.blake2b(content, digest_size=_CHECKSUM_BYTES).digest()


def _spelled_out(kind: Any) -> str:
    """A Numba type's name leaves out the fields of named tuples."""
    owner = getattr(kind, "instance_class", None)
    parts = [_spelled_out(part) for part in kind] if isinstance(kind, numba.types.BaseTuple) else []
    return f"{kind} {owner} {getattr(owner, '_fields', '')} {parts}"


@cache
def _toolchain() -> tuple[Any, ...]:
    own = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
    own += Path(__file__).parents[1].joinpath("layout.py").read_bytes()
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    return *versions, numba.config.BOUNDSCHECK, _checksum(own)
