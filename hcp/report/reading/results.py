"""Reading one or more results folders into one table of runs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hcp.errors import InputError
from hcp.pictures.choice import COLUMNS, PICTURES, Key
from hcp.report.reading.bench import Bench, Recording, bench_of
from hcp.report.reading.journal import RESULTS, read_runs
from hcp.report.reading.pictures import pictures_in
from hcp.report.reading.published import Published, check_published
from hcp.storage.location import Location, PathOrUri
from hcp.storage.tables import read_table

_Entry = TypeVar("_Entry")
_NEEDED = ("set", "instance", "method", "sense", "status", "objective", "seconds")
_TEXTS = (
    "set",
    "instance",
    "method",
    "sense",
    "status",
    "stop_reason",
    "error",
    "host",
    "options",
    "code_hash",
    "commit",
)
_CONTENT = ("instance_hash", "problem", "model_hash")
_NUMBERS = (
    *("objective", "bound", "best_known", "seconds", "nodes", "time_limit", "node_limit"),
    *("first_seconds", "best_seconds", "cpu_seconds", "peak_memory", "cache_hits", "cache_lookups"),
    *("unread_lines", "load", "training_seconds", "training_cpu_seconds"),
)
_SCALARS = {
    **dict.fromkeys((*_TEXTS, *_CONTENT), pa.string()),
    **dict.fromkeys(_NUMBERS, pa.float64()),
    "seed": pa.int64(),
    "checked": pa.bool_(),
}
_LISTS = {
    "solution": pa.list_(pa.int32()),
    "notes": pa.list_(pa.string()),
    "trace_seconds": pa.list_(pa.float64()),
    "trace_objectives": pa.list_(pa.float64()),
}


@dataclass(frozen=True)
class Results:
    """Runs in the order of set, instance, method and seed, each as it first appears.

    In `runs`, `set` and `method` are categorical, and `case` numbers the instances from 0.
    Cases have the same `question` where one instance is in several sets, say under other limits.
    """

    runs: pd.DataFrame
    lists: pa.Table  # the solution, notes and trace of each run
    pictures: dict[Key, str]  # JSON
    published: list[Published]
    descriptions: list[Bench]

    @property
    def notes(self) -> list[str]:
        return _each_once(bench.get("notes") for bench in self.descriptions)

    @property
    def curves(self) -> list[Recording]:
        return _each_once(bench.get("curves") for bench in self.descriptions)

    @property
    def sweeps(self) -> list[Recording]:
        return _each_once(bench.get("sweeps") for bench in self.descriptions)


def _each_once(lists: Iterable[list[_Entry] | None]) -> list[_Entry]:
    entries: list[_Entry] = []
    for some in lists:
        entries += [entry for entry in some or () if entry not in entries]
    return entries


def folder_of(given: PathOrUri) -> str:
    """Accept the results file in place of its folder."""
    location = Location(given)
    return str(location.parent if location.name == RESULTS else location)


def load_results(folders: Sequence[str]) -> Results:
    parts = [_load_folder(Location(folder)) for folder in folders]
    labels = _labels(folders)
    parts = _tell_methods_apart(_tell_sets_apart(parts, labels), labels)
    runs = pd.concat([part.runs for part in parts], ignore_index=True)
    for name in ("set", "method"):
        runs[name] = pd.Categorical(runs[name], categories=runs[name].unique())
    runs["case"] = runs.groupby(["set", "instance"], sort=False).ngroup()
    runs = runs.sort_values(["set", "case", "method", "seed"], kind="stable")
    runs["case"] = pd.factorize(runs["case"])[0]
    runs["question"] = _questions(runs)
    return Results(
        runs.reset_index(drop=True),
        pa.concat_tables(part.lists for part in parts).take(runs.index.to_numpy(np.int64)),
        {key: picture for part in parts for key, picture in part.pictures.items()},
        list(dict.fromkeys(row for part in parts for row in part.published)),
        [description for part in parts for description in part.descriptions],
    )


def _questions(runs: pd.DataFrame) -> np.ndarray:
    cases = runs.drop_duplicates("case")
    code = cases["code_hash"]
    cases = cases.assign(model_hash=code.where(code != "", cases["model_hash"]))
    unknown = (cases[list(_CONTENT)] == "").any(axis=1)
    cases = cases.assign(alone=cases["case"].where(unknown, -1))
    questions = cases.groupby(["instance", "sense", "alone", *_CONTENT]).ngroup()
    return questions.to_numpy()[runs["case"]]


def _load_folder(folder: Location) -> Results:
    place = str(folder / RESULTS)
    table = read_runs(folder)
    if table is None:
        raise InputError(f"{place} does not exist; `hcp bench --out {folder}` writes it")
    for name in _NEEDED:
        if name not in table.column_names:
            raise InputError(f"{place} has no column {name!r}, so hcp bench did not write it")
    description = bench_of(table, place)
    return Results(
        _runs(table, place),
        _lists(table, place),
        _pictures(folder / PICTURES, table, place),
        check_published(description.get("published") or [], f"{place}: published"),
        [description],
    )


def _columns(table: pa.Table, types: dict[str, pa.DataType], place: str) -> dict[str, pa.Array]:
    columns = {}
    for name, kind in types.items():
        column = table[name] if name in table.column_names else pa.nulls(len(table))
        try:
            columns[name] = column.cast(kind, safe=False)
        except pa.ArrowException:
            raise InputError(f"{place}: column {name!r} holds {column.type}, not {kind}") from None
    return columns


def _runs(table: pa.Table, place: str) -> pd.DataFrame:
    columns = _columns(table, _SCALARS, place)
    defaults = dict.fromkeys((*_TEXTS, *_CONTENT), "") | {"seed": 0, "checked": True}
    for name, default in defaults.items():
        columns[name] = columns[name].fill_null(default)
    runs = pa.table(columns).to_pandas()
    runs[list(_NUMBERS)] = runs[list(_NUMBERS)].where(np.isfinite)
    runs["seconds"] = runs["seconds"].fillna(0).clip(lower=0)
    failures = _columns(table, {"failed_attempts": pa.list_(pa.string())}, place)["failed_attempts"]
    runs["retries"] = pc.list_value_length(failures).fill_null(0).to_numpy()
    return runs


def _lists(table: pa.Table, place: str) -> pa.Table:
    columns = _columns(table, _LISTS, place)
    times, values = (
        pc.list_value_length(columns[name]).fill_null(0).to_numpy()
        for name in ("trace_seconds", "trace_objectives")
    )
    if not np.array_equal(times, values):
        raise InputError(f"{place}: trace_seconds and trace_objectives differ in length")
    return pa.table(columns)


def _pictures(file: Location, table: pa.Table, place: str) -> dict[Key, str]:
    if (pictures := read_table(file)) is None:
        return {}
    types = _SCALARS | _LISTS | {"picture": pa.string()}
    stored = {name: types[name] for name in ("set", "instance", "solution", "picture")}
    runs = _columns(table, {name: types[name] for name in COLUMNS}, place)
    return pictures_in(pa.table(_columns(pictures, stored, str(file))), pa.table(runs), str(file))


def _labels(folders: Sequence[str]) -> list[str]:
    """Short names for the folders; whole paths would not be fit to publish."""
    names = [Location(folder).name for folder in folders]
    if len(set(names)) == len(names):
        return names
    return [f"{name} {number}" for number, name in enumerate(names, start=1)]


def _tell_sets_apart(parts: list[Results], labels: list[str]) -> list[Results]:
    """A set with other instances or another model than in an earlier folder is another set."""
    if len(parts) == 1:
        return parts
    seen: dict[tuple[str, str], str] = {}
    models: dict[str, str] = {}
    renamed = []
    for part, label in zip(parts, labels, strict=True):
        content = part.runs["instance_hash"] + part.runs["problem"]
        hashes = content.groupby([part.runs["set"], part.runs["instance"]]).first().to_dict()
        changed = {key[0] for key, text in hashes.items() if seen.setdefault(key, text) != text}
        coded = part.runs[part.runs["code_hash"] != ""].groupby("set")["code_hash"].first()
        changed |= {name for name, code in coded.items() if models.setdefault(name, code) != code}
        names = {name: f"{name} ({label})" for name in changed}
        pictures = {(names.get(s, s), i, v): text for (s, i, v), text in part.pictures.items()}
        runs = part.runs.assign(set=part.runs["set"].replace(names))
        renamed.append(replace(part, runs=runs, pictures=pictures))
    return renamed


def _tell_methods_apart(parts: list[Results], labels: list[str]) -> list[Results]:
    """A method with the same run in several folders is shown once a folder."""
    if len(parts) == 1:
        return parts
    identity = ["method", "set", "instance", "seed"]
    runs = Counter(
        run for part in parts for run in set(part.runs[identity].itertuples(index=False))
    )
    repeated = {run.method for run, count in runs.items() if count > 1}
    renamed = []
    for part, label in zip(parts, labels, strict=True):
        methods = part.runs["method"].replace({name: f"{name} ({label})" for name in repeated})
        renamed.append(replace(part, runs=part.runs.assign(method=methods)))
    return renamed
