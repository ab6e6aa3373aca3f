"""Writing an answer's table to a file, for `hcp solve --out`."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from hcp.errors import InputError
from hcp.files.exporting import to_csv, to_geojson
from hcp.model.definition import Model
from hcp.model.protocols import Instance
from hcp.model.settings import Settings
from hcp.storage.fetching import named_in
from hcp.storage.location import Location, PathOrUri

_ENCODERS = {".csv": to_csv, ".geojson": to_geojson}


class Export:
    """Refuses before the search what could not be written after it."""

    def __init__(
        self, model: Model, path: PathOrUri, source: object, settings: Settings, *inputs: object
    ) -> None:
        """`source` is the instance as it was given, and `inputs` are other files that are read."""
        self._model, self.file = model, Location(path)
        self._suffix = Path(self.file.name).suffix.lower()
        if self._suffix not in _ENCODERS:
            raise InputError(f"{self.file}: an answer is written as .csv or .geojson")
        if self.file.is_folder():
            raise InputError(f"{self.file} is a folder")
        if self.file.exists() and any(map(self._is, _files_read(source, settings, inputs))):
            raise InputError(f"{self.file} is an input, and would be overwritten")
        self.file.parent.create()

    def check(self, instance: Instance) -> None:
        if self._suffix == ".geojson" and not self._model.call("is_on_globe", instance):
            raise InputError(
                f"{self.file}: GeoJSON needs latitudes and longitudes, and this instance has none"
            )

    def write(self, instance: Instance, solution: Sequence[int] | None) -> str | None:
        """A note, if there is nothing to write."""
        if solution is None:
            stale = ", and still holds what it held" * self.file.exists()
            return f"there is no solution, so {self.file} was not written{stale}"
        hook = "export" if self._model.has("export") else "describe"
        rows = self._model.call(hook, instance, list(solution))
        if rows is None:
            rows = [{"position": at, "value": value} for at, value in enumerate(solution)]
        self.file.write(_ENCODERS[self._suffix](list(rows)))
        return None

    def _is(self, other: Location) -> bool:
        if self.file.local and other.local:
            return other.exists() and self.file.local.samefile(other.local)
        return self.file.identity == other.identity


def _files_read(source: object, settings: Settings, inputs: Iterable[object]) -> list[Location]:
    """A setting may name a file from the current folder, or from the instance's."""
    files = [Location(each) for each in (source, *inputs) if isinstance(each, str | Path)]
    folders = [Location("."), *(file.parent for file in files)]
    values = (settings or {}).values()
    return files + [file for folder in folders for file in named_in(folder, values)]
