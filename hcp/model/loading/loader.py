"""Loading a model from a user's file."""

import copyreg
from pathlib import Path

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.model.faults import blamed
from hcp.model.loading.main_guard import refuse_unguarded_call
from hcp.model.loading.source import Source, execute, fetched, read_source
from hcp.model.protocols import Data
from hcp.storage.location import Location, PathOrUri

_loaded: dict[Source, Model] = {}


def load_file(given: PathOrUri | Location) -> Model:
    file = Location.of(given)
    return from_source(read_source(file.as_path().absolute() if file.local else fetched(file)))


def from_source(source: Source) -> Model:
    """One Model for each text, so that its classes stay the same and an edit makes new ones."""
    if source not in _loaded:
        refuse_unguarded_call(source.path)
        try:
            module = execute(source)
        except InputError:
            raise
        except Exception as error:
            raise blamed(error) from None
        model = Model(Path(source.path).stem, module, (from_source, (source,)), source)
        pickle_data_with(model)
        _loaded[source] = model
    return _loaded[source]


def pickle_data_with(model: Model) -> None:
    """A Data can then be unpickled in a process that has not met its model yet."""
    if model.module.Data.__module__ == model.module.__name__:
        copyreg.pickle(model.module.Data, lambda data: (_data_of, (model, tuple(data))))


def _data_of(model: Model, fields: tuple[object, ...]) -> Data:
    return model.module.Data(*fields)
