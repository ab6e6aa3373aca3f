"""From a view's description to the native code that reads one instance."""

from typing import TypeVar, get_args

from hcp import _native
from hcp.model.definition import Model
from hcp.model.protocols import Data
from hcp.model.running.kernel import Kernel
from hcp.policy.views.readings import (
    ACTION,
    MEMBER,
    STAGE,
    Form,
    Group,
    Part,
    Reading,
    Side,
    Source,
    Statistic,
    View,
)
from hcp.policy.views.tables import SUMMARIES, Tables, array_name, unit_of

_INDICES = {ACTION: -1, MEMBER: -2, STAGE: -3}
_OF_RELATIONS = ("relation", "total", "unevenness")
Key = TypeVar("Key")


def fits(model: Model, view: View) -> bool:
    """Whether the model has every field and array that the view reads."""
    kinds = {field.name: field.kind for field in model.layout.fields}

    def can_read(reading: Reading) -> bool:
        kind, summary = kinds.get(reading.field), reading.table.partition(":")[2]
        is_of_cost, is_of_set = reading.part in ("paid", "step", "bound"), kind == "set"
        needs_table = reading.source in ("column", "slack", "entry", *_OF_RELATIONS)
        return (
            (is_of_cost or (bool(kind) and is_of_set == (reading.part in ("members", "ahead"))))
            and (reading.part != "bound" or model.has("bound"))
            and all(i in _INDICES or kinds.get(i) == "int" for i in (reading.item, reading.other))
            and all(
                side in ("all", "offered", "ahead") or kinds.get(name) == "set"
                for side, name in (reading.group, reading.over)
            )
            and (
                array_name(reading.table) in model.module.Data._fields
                if reading.table or needs_table
                else True
            )
            and summary in ("", *SUMMARIES)
            and not (summary and reading.source in ("entry", *_OF_RELATIONS))
        )

    return all(map(can_read, view.readings))


def viewed_kernel(model: Model, data: Data) -> Kernel:
    """A kernel for training on a view, which reads the model's bound."""
    has_bound = model.has("bound")
    tables = model.call("prepare", data) if has_bound else None
    return Kernel(model, data, tables=tables, estimates=has_bound)


def make_observer(kernel: Kernel, view: View) -> _native.Observer:
    fields = {field.name: index for index, field in enumerate(kernel.model.layout.fields)}
    indices = fields | _INDICES
    columns: dict[str, int] = {}
    matrices: dict[str, int] = {}
    quantities: dict[tuple[int, ...], int] = {(0, 0, -1): 0}
    relations: dict[tuple[int, ...], int] = {}

    def group(given: Group) -> tuple[int, int]:
        return get_args(Side).index(given[0]), fields.get(given[1], 0)

    def row(reading: Reading) -> tuple[tuple[int, ...], float, float]:
        table = weights = -1
        if reading.source in _OF_RELATIONS:
            statistic = get_args(Statistic).index(reading.statistic)
            matrix = _number(matrices, reading.table)
            table = _number(relations, (matrix, *group(reading.group), statistic))
        elif reading.source == "entry":
            table = _number(matrices, reading.table)
        elif reading.source in ("column", "slack"):
            table = _number(columns, reading.table)
        elif reading.table:
            weights = _number(columns, reading.table)
        quantity = (get_args(Part).index(reading.part), fields.get(reading.field, 0), weights)
        kind = get_args(Source).index(reading.source), get_args(Form).index(reading.form)
        places = _number(quantities, quantity), table, indices[reading.item], indices[reading.other]
        return (*kind, *places, *group(reading.over)), reading.centre, reading.gain

    of_actions, of_state = list(map(row, view.of_actions)), list(map(row, view.of_state))
    tables = Tables(kernel.data, kernel.set_size)
    native = _native.View(
        kernel.native,
        [(values, unit_of(values)) for values in map(tables.column, columns)],
        list(map(tables.matrix, matrices)),
        list(quantities),
        list(relations),
        of_actions,
        of_state,
    )
    return _native.Observer(kernel.native, native)


def _number(numbers: dict[Key, int], key: Key) -> int:
    return numbers.setdefault(key, len(numbers))
