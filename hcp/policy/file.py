"""Policy files: safetensors, with the architecture and the training record as JSON metadata."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load, save

from hcp.errors import InputError
from hcp.files.messages import naming
from hcp.policy.architecture import Architecture, Blend
from hcp.policy.catalogue import FILE_NAME as FILE_NAME
from hcp.policy.catalogue import shipped_policies as shipped_policies
from hcp.storage.location import Location, PathOrUri

FORMAT = 2  # of a policy with a view; all else is written as format 1
DAMAGED = "this is not a file that hcp train wrote, or it is damaged"


@dataclass(frozen=True, eq=False)
class Policy:
    """A trained scorer of actions. `record` says how it was made, and changes nothing."""

    problem: str  # the model's family
    architecture: Architecture
    weights: dict[str, np.ndarray]
    temperature: float = 1.0  # for searches that sample
    record: dict[str, Any] = field(default_factory=dict)
    blend: Blend = field(default_factory=Blend)

    @cached_property
    def digest(self) -> str:
        """A hash of all that can change a search."""
        digest = hashlib.sha256(f"{self.architecture.described()} {self.temperature}".encode())
        if self.architecture.view:
            digest.update(self.blend.model_dump_json().encode())
        for name in sorted(self.weights):
            digest.update(self.weights[name].tobytes())
        return digest.hexdigest()[:16]

    def to_bytes(self) -> bytes:
        header = {
            "problem": self.problem,
            "architecture": self.architecture.described(),
            "temperature": self.temperature,
            "record": self.record,
        }
        if self.architecture.view:
            header |= {"format": FORMAT, "blend": self.blend.model_dump()}
        return pack(self.weights, header)

    @staticmethod
    def from_bytes(content: bytes) -> "Policy":
        weights, header = unpack(content)
        try:
            architecture = Architecture(**header["architecture"])
            problem, temperature = str(header["problem"]), float(header["temperature"])
            record, blend = dict(header["record"]), Blend(**header.get("blend", {}))
        except (KeyError, TypeError, ValueError):
            raise InputError(DAMAGED) from None
        usable = all(w.dtype == np.float32 and np.isfinite(w).all() for w in weights.values())
        if not usable or not 0 < temperature < np.inf:
            raise InputError("this policy holds numbers that are out of range")
        return Policy(problem, architecture, weights, temperature, record, blend)


def pack(arrays: dict[str, np.ndarray], header: dict[str, Any]) -> bytes:
    metadata = {"hcp": json.dumps({"format": 1, **header})}
    return save({name: np.asarray(a, order="C") for name, a in arrays.items()}, metadata)


def unpack(content: bytes) -> tuple[dict[str, np.ndarray], dict[str, Any]]:
    """The arrays and header of what `pack` made."""
    try:
        arrays = load(content)
        # safetensors gives the metadata only of files, and this content may come from Ray.
        described = json.loads(content[8 : 8 + int.from_bytes(content[:8], "little")])
        header = json.loads(described["__metadata__"]["hcp"])
        is_newer = header["format"] > FORMAT
    except (SafetensorError, KeyError, TypeError, ValueError):
        raise InputError(DAMAGED) from None
    if is_newer:
        raise InputError(f"this file has format {header['format']}, which needs a newer hcp")
    return arrays, header


def read_policy(given: PathOrUri) -> Policy:
    """Read a policy file, or the one in a folder that training wrote."""
    path = Location(given)
    if path.is_folder():
        path = path / FILE_NAME
        if not path.exists():
            raise InputError(f"{path.parent}: there is no {FILE_NAME} in this folder")
    with naming(str(path)):
        try:
            with path.open() as file:
                start = file.read(9)  # eight bytes of length, then JSON
                if not start.endswith(b"{"):
                    raise InputError(DAMAGED)
                return Policy.from_bytes(start + file.read())
        except OSError as error:
            raise InputError(error.strerror or "cannot read it") from None
