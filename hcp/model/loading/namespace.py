"""Loading a model from a notebook's globals or an imported module, and sending it to workers."""

import inspect
import linecache
import pickle
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from contextlib import suppress
from textwrap import dedent
from types import ModuleType

from hcp.errors import ModelError
from hcp.model.compiler.dependencies import reach
from hcp.model.definition import Model
from hcp.model.hooks import HOOKS
from hcp.model.loading.loader import pickle_data_with
from hcp.model.loading.snapshot import Snapshot, is_own_function
from hcp.model.loading.source import Source
from hcp.model.loading.spelling import likenesses

_loaded: dict[object, Model] = {}
_INSTALLED = tuple({sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")})


def load_namespace(namespace: Mapping[str, object]) -> Model:
    """The model as it is now. One Model serves until what its hooks reach is redefined."""
    snapshot = Snapshot(namespace)
    key = (digest := snapshot.digest), *map(id, snapshot.shared)
    if key not in _loaded:
        name = str(namespace.get("__name__", "__main__")).rpartition(".")[2]
        name = "notebook" if name == "__main__" else name
        text = "\n".join([f"# {digest}", *_texts(snapshot)])
        _loaded[key] = _model_of(snapshot, Source(f"<{name}>", ((name, text),)))
    _loaded[key].naming_notes = tuple(_near_misses(namespace, snapshot))
    return _loaded[key]


def _model_of(snapshot: Snapshot, source: Source) -> Model:
    name, text = source.texts[0]
    linecache.cache[source.path] = (0, None, text.splitlines(keepends=True), source.path)
    module = snapshot.as_module(source.digest, source.path)
    model = Model(name, module, (_unpack, (source, _Parcel(snapshot))), source)
    pickle_data_with(model)
    return model


def _texts(snapshot: Snapshot) -> Iterator[str]:
    """The hooks' source, where Python has it. It only tells what they read, and is never run."""
    for function in filter(is_own_function, reach(*snapshot.values.values()).functions):
        with suppress(OSError, SyntaxError, ValueError):
            text = dedent(inspect.getsource(function))
            compile(text, "", "exec")
            yield text


def _near_misses(namespace: Mapping[str, object], snapshot: Snapshot) -> Iterator[str]:
    absent = [hook for name, hook in HOOKS.items() if name not in snapshot.values]
    for name in namespace.keys() - snapshot.names:
        alike = likenesses(name, absent) if is_own_function(namespace[name]) else []
        if alike and alike[0].is_spelling:
            meant = HOOKS[alike[0].declared.name].call
            yield f"{name} is never used, and means nothing to hcp; is it meant to be {meant}?"


class _Parcel:
    """Pickles as the bytes of the snapshot's code and values, so that a worker needs no file."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._content: bytes | None = None

    def __reduce__(self) -> tuple[object, ...]:
        self._content = self._content or self._pack()
        return bytes, (self._content,)

    def _pack(self) -> bytes:
        import cloudpickle

        values = self._snapshot.values
        reached = reach(*values.values(), *self._snapshot.shared)
        homes = {_home(value) for value in (*reached.values, *reached.functions)}
        own = [home for home in homes if home and _is_local(home)]
        for home in own:
            cloudpickle.register_pickle_by_value(home)
        try:
            return cloudpickle.dumps(values)
        except (pickle.PicklingError, TypeError, RecursionError) as error:
            raise ModelError(f"the model cannot be sent to a worker: {error}") from None
        finally:
            for home in own:
                cloudpickle.unregister_pickle_by_value(home)


def _home(value: object) -> ModuleType | None:
    if isinstance(value, ModuleType):
        return value if sys.modules.get(value.__name__) is value else None
    return sys.modules.get(getattr(value, "__module__", None) or "")


def _is_local(module: ModuleType) -> bool:
    """Whether another machine is unlikely to have it."""
    file = getattr(module, "__file__", None)
    is_ours = module.__name__.partition(".")[0] == "hcp"
    return bool(file) and not str(file).startswith(_INSTALLED) and not is_ours


def _unpack(source: Source, content: bytes) -> Model:
    if (source, content) not in _loaded:
        _loaded[source, content] = _model_of(Snapshot(pickle.loads(content)), source)
    return _loaded[source, content]
