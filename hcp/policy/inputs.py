"""What a network reads of a model: its own features, or defaults drawn from its data and states."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from hcp import _native
from hcp.errors import InputError, ModelError
from hcp.model.definition import Model
from hcp.model.faults import call_hook
from hcp.model.fields.sets import Set, Sets, as_flags, rows_of
from hcp.model.protocols import Data
from hcp.model.running.kernel import Kernel
from hcp.policy.architecture import Architecture, Shape
from hcp.policy.decisions import join_padded
from hcp.policy.views import binding

# In the order in which native/policy/observer.cpp writes them.
_OF_DECISION = ("progress", "few_offered", "action")
_OF_CHANGE = ("against_offered", "within_offered", "against_past")
_RANK = ":rank"


def design(
    model: Model,
    data: Data,
    shape: Shape | None = None,
    item_features: Sequence[str] | None = None,
    edge_features: Sequence[str] | None = None,
) -> Architecture:
    """A network of this shape for the model. `data` is any one instance."""
    shape = shape or Shape()
    inputs: dict[str, object] = {"items": model.items}
    if shape.reencode:
        inputs["state_item_features"] = _chosen(model, "STATE_FEATURES", None, ())
        inputs["outputs"] = model.sizes(data)[1] if model.items == "stages" else 1
    elif model.has("features"):
        inputs["features"] = tuple(model.module.FEATURES)
    else:
        inputs["data_columns"] = columns = _columns(model, data)
        inputs["features"] = (*_default_names(model), *columns)
        inputs["default_features"] = True
    if shape.encoder != "none":
        columns = _columns(model, data)
        inputs["item_features"] = _chosen(model, "ITEM_FEATURES", item_features, columns)
    if shape.encoder == "graph":
        matrices = _arrays(model, data, 2)
        inputs["edge_features"] = _chosen(model, "EDGE_FEATURES", edge_features, matrices)
    return Architecture.model_validate(shape.model_dump(include=set(Shape.model_fields)) | inputs)


def fits(model: Model, architecture: Architecture) -> bool:
    """Whether the model still has all that the network was trained to read."""
    if architecture.view:
        return binding.fits(model, architecture.view)
    if architecture.default_features:
        features = (*_default_names(model), *architecture.data_columns)
    else:
        features = () if architecture.reencode else tuple(getattr(model.module, "FEATURES", ()))
    arrays = {name + kind for name in model.module.Data._fields for kind in ("", _RANK)}
    return (
        (architecture.features, architecture.items) == (features, model.items)
        and set(architecture.data_columns) <= arrays
        and set(architecture.item_features) <= arrays | set(_own(model, "ITEM_FEATURES"))
        and set(architecture.edge_features) <= arrays | set(_own(model, "EDGE_FEATURES"))
        and set(architecture.state_item_features) <= set(_own(model, "STATE_FEATURES"))
    )


def needs_features_hook(architecture: Architecture) -> bool:
    return not (architecture.view or architecture.default_features or architecture.reencode)


def make_observer(kernel: Kernel, architecture: Architecture) -> _native.Observer:
    """What writes the features of each offered action."""
    if architecture.view:
        return binding.make_observer(kernel, architecture.view)
    by_stage = architecture.items == "stages"
    if not architecture.default_features:
        return _native.Observer(kernel.native, by_stage)
    shape = (_item_count(kernel),)
    columns = [_from_data(kernel.data, name, shape) for name in architecture.data_columns]
    return _native.Observer(kernel.native, by_stage, _stacked(columns, shape))


def item_tables(kernels: Sequence[Kernel], architecture: Architecture) -> dict[str, np.ndarray]:
    """What the encoder reads of each instance, padded to one size. Empty without an encoder."""
    if architecture.encoder == "none":
        return {}
    parts: dict[str, list[np.ndarray]] = {"items": [], "edges": [], "present": []}
    for kernel in kernels:
        count = _item_count(kernel)
        parts["items"].append(_table(kernel, "ITEM_FEATURES", architecture.item_features, (count,)))
        parts["edges"].append(
            _table(kernel, "EDGE_FEATURES", architecture.edge_features, (count, count))
        )
        parts["present"].append(np.ones(count, bool))
    return {key: join_padded([table[None] for table in tables]) for key, tables in parts.items()}


def state_table(kernel: Kernel, architecture: Architecture, words: np.ndarray) -> np.ndarray:
    """[items, features]: the state, marked on the items."""
    names, shape = architecture.state_item_features, (_item_count(kernel),)
    return _table(kernel, "STATE_FEATURES", names, shape, kernel.plain(words))


def _own(model: Model, hook: str) -> dict[str, Callable[..., np.ndarray]]:
    return getattr(model.module, hook, {})


def _chosen(
    model: Model, hook: str, asked: Sequence[str] | None, default: Iterable[str]
) -> tuple[str, ...]:
    known = tuple(_own(model, hook) or default)
    for name in asked or ():
        if name not in known:
            raise InputError(f"{hook.lower()}: {model.name} has no {name!r}, only {list(known)}")
    if not known:
        raise InputError(f"this network needs {hook}, and {model.name} has none")
    return tuple(asked or known)


def _default_names(model: Model) -> list[str]:
    quantities = ["reward", *(field.name for field in model.layout.fields)]
    return [*_OF_DECISION, *(f"{name}:{view}" for name in quantities for view in _OF_CHANGE)]


def _item_count(kernel: Kernel) -> int:
    return kernel.stages if kernel.model.items == "stages" else kernel.actions


def _arrays(model: Model, data: Data, dimensions: int) -> list[str]:
    """The data's arrays with an entry for each item, or for each pair of items."""
    shape = (model.sizes(data)[0 if model.items == "stages" else 1],) * dimensions
    fields = {name: _as_numbers(value, shape) for name, value in data._asdict().items()}
    return [name for name, value in fields.items() if getattr(value, "shape", 0) == shape]


def _as_numbers(value: object, shape: tuple[int, ...]) -> object:
    """A set marks the items. Sets give each item its number of members, or mark the pairs."""
    if isinstance(value, Sets) and len(shape) == 1:
        return np.array([row.bit_count() for row in rows_of(value)])
    return as_flags(value, shape[0]) if isinstance(value, Set | Sets) else value


def _columns(model: Model, data: Data) -> tuple[str, ...]:
    return tuple(name + kind for name in _arrays(model, data, 1) for kind in ("", _RANK))


def _from_data(data: Data, name: str, shape: tuple[int, ...]) -> np.ndarray:
    """An array of the data, free of its unit: against its mean, or as the share that is lower."""
    field = _as_numbers(getattr(data, name.removesuffix(_RANK)), shape)
    values = np.nan_to_num(np.asarray(field, float))
    if values.shape != shape or not values.size:
        return np.zeros(shape)  # its length matched the items' in training only by chance
    if name.endswith(_RANK):
        return np.searchsorted(np.sort(values), values) / len(values)
    return np.arcsinh(4 * (values / (np.abs(values / values.size).sum() or 1))) / 2


def _table(
    kernel: Kernel, hook: str, names: Sequence[str], shape: tuple[int, ...], *state: object
) -> np.ndarray:
    own, columns = _own(kernel.model, hook), []
    for name in names:
        if name not in own:
            columns.append(_from_data(kernel.data, name, shape))
            continue
        columns.append(np.asarray(call_hook(own[name], kernel.data, *state)))
        values = columns[-1]
        if (
            values.shape != shape
            or values.dtype.kind not in "biuf"
            or not np.isfinite(values).all()
        ):
            raise ModelError(
                f"{kernel.model.path}: {hook}[{name!r}] must give finite numbers of shape {shape}"
            )
    return _stacked(columns, shape)


def _stacked(columns: Sequence[np.ndarray], shape: tuple[int, ...]) -> np.ndarray:
    return np.stack(columns, -1, dtype=np.float32) if columns else np.zeros((*shape, 0), np.float32)
