"""Numba's compiled functions on disk, a file for each signature.

Its own cache watches only the file that defines a function, and shares an index between
signatures, which workers that start together would overwrite.
"""

import pickle
from contextlib import suppress

from numba import types
from numba.core.base import BaseContext
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.core.typing import Signature

from hcp.model.compiler import store


class DiskCache(NullCache):
    def __init__(self, fingerprint: str) -> None:
        self._fingerprint = fingerprint

    def load_overload(self, signature: Signature, context: BaseContext) -> CompileResult | None:
        if payload := store.read(self._key(signature)):
            with suppress(ImportError, AttributeError):  # a class that it names has moved
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Signature, result: CompileResult) -> None:
        if not result.library.has_dynamic_globals:  # those are addresses in this process
            store.write(self._key(signature), dumps(result._reduce()))

    def _key(self, signature: Signature) -> object:
        kinds = getattr(signature, "args", signature)
        return self._fingerprint, [_spelled_out(kind) for kind in kinds]


def _spelled_out(kind: types.Type) -> str:
    """A Numba type's name leaves out the fields of named tuples."""
    owner = getattr(kind, "instance_class", None)
    parts = [_spelled_out(part) for part in kind] if isinstance(kind, types.BaseTuple) else []
    return f"{kind} {owner} {getattr(owner, '_fields', '')} {parts}"
