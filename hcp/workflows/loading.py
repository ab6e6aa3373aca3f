"""Loading an instance, so that a setting which comes too late to act is never ignored."""

import inspect
import warnings
import weakref
from collections.abc import Mapping

import numpy as np

from hcp.errors import InputError
from hcp.files.tables.values import is_frame
from hcp.model.definition import Model
from hcp.model.protocols import Instance
from hcp.model.running.watchdog import Watchdog
from hcp.model.settings import Settings, accepted_by, arguments_for

# The settings that each living instance was made with, by its identity and its anchor's.
_made_with: dict[tuple[int, int], dict[str, object]] = {}


def load(model: Model, source: object, settings: Settings) -> Instance:
    instance = model.load(source, settings)
    if instance is source and not (isinstance(source, Mapping) or is_frame(source)):
        _check_late_settings(model, instance, settings or {})
    else:
        remember(instance, settings or {})
    return instance


def load_watched(model: Model, source: object, settings: Settings, seed: int) -> Instance:
    """Reading is outside the time limit, so only Ctrl-C ends it."""
    if not (model.is_users and (model.has("read") or model.has("from_python"))):
        return load(model, source, settings)
    with model.seeded(seed), Watchdog():
        return load(model, source, settings)


def remember(instance: Instance, settings: Mapping[str, object]) -> None:
    if (anchor := _anchor(instance)) is not None:
        key = id(instance), id(anchor)
        _made_with[key] = dict(settings)
        weakref.finalize(anchor, _made_with.pop, key, None)


def taken_by(model: Model, *hooks: str) -> set[str]:
    """The settings that these hooks take."""
    functions = [getattr(model.module, hook) for hook in hooks if model.has(hook)]
    return {key for function in functions for key in accepted_by(function)}


def _anchor(instance: Instance) -> object:
    """What tells of the instance's end. A tuple cannot, so one of its arrays does."""
    parts = instance if isinstance(instance, tuple) else ()
    return next((each for each in (instance, *parts) if type(each).__weakrefoffset__), None)


def _check_late_settings(model: Model, instance: Instance, settings: Mapping[str, object]) -> None:
    earlier = _made_with.get((id(instance), id(_anchor(instance))))
    still_acting = taken_by(model, "build", "check")
    for hook in filter(model.has, ("read", "from_python")):
        reader = getattr(model.module, hook)
        parameters, used = inspect.signature(reader).parameters, arguments_for(reader, earlier)
        for key, value in arguments_for(reader, settings).items():
            before = used.get(key, parameters[key].default)
            if key in still_acting or np.array_equal(np.asarray(value), np.asarray(before)):
                continue
            late = f"the setting {key} acts only while an instance is read"
            if earlier is None:  # such as a copy, which may well have been read with it
                warnings.warn(f"{late}, so this one stays as it is", stacklevel=1)
            else:
                raise InputError(
                    f"{late}, and this one was made without {key}={value!r}; "
                    "give the setting to hcp.read, or give the file here"
                )
