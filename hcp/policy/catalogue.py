"""The policies inside the package. Every solve looks here, so this loads no policy."""

import json
from pathlib import Path

from hcp.storage.location import Location

FILE_NAME = "policy.safetensors"
SHIPPED = Path(__file__).with_name("shipped")


def holds_policy(place: Location) -> bool:
    return place.is_file() or (place / FILE_NAME).exists()


def shipped_policies(family: str) -> dict[str, Path]:
    """The policies for a problem, by name."""
    return {
        path.stem.rpartition("-")[2]: path
        for path in sorted(SHIPPED.glob("*.safetensors"))
        if path.stem.rpartition("-")[0] == family
    }


def default_policy(family: str) -> str | None:
    """The name of the one, if any, whose record shows that it helps the default search most."""
    gains = {}
    for name, path in shipped_policies(family).items():
        with path.open("rb") as file:
            described = json.loads(file.read(int.from_bytes(file.read(8), "little")))
        trial = json.loads(described["__metadata__"]["hcp"])["record"].get("in_default_search")
        if trial and trial["clearly_helps"]:
            gains[name] = trial["score_without"] - trial["score"]
    return max(gains, key=gains.__getitem__, default=None)
