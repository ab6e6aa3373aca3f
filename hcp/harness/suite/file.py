"""The suite file: which instances meet which methods, under which limits."""

import re
import tomllib
from dataclasses import dataclass
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from hcp.errors import InputError, without_secrets
from hcp.files import read_text
from hcp.files.seeds import parse_seeds
from hcp.search.options import MemorySize, first_problem
from hcp.storage.location import Location, PathOrUri

FORMAT = 1


def _seed_list(value: object) -> list[int]:
    """Read `7`, `[1, 2]` or `"1-10,20"`."""
    try:
        return parse_seeds(",".join(map(str, value)) if isinstance(value, list) else str(value))
    except InputError as error:
        raise ValueError(str(error).removeprefix("seeds: ")) from None


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


Seeds = Annotated[list[int], BeforeValidator(_seed_list)]
Texts = Annotated[list[str], BeforeValidator(_as_list)]
Name = Annotated[str, Field(min_length=1)]
Count = Annotated[int, Field(ge=1, strict=True)]
Settings = dict[str, str | int | float | bool]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Limits(_Table):
    """Keys of the suite that an instance set, and then a method, may override."""

    time_limit: float | None = Field(None, ge=0, strict=True)
    node_limit: int | None = Field(None, ge=0, lt=2**62, strict=True)
    memory_limit: MemorySize | None = None
    seeds: Seeds = [0]
    grace: float | None = Field(None, gt=0, strict=True)  # seconds before a run counts as hung
    share_predictions: bool = False
    charge_reuse: bool = True


class Generate(_Table):
    size: Count
    seeds: Seeds


class InstanceSet(Limits):
    name: Name
    problem: Name
    baseline_problem: Name | None = None  # the built-in problem that a user's model restates
    generate: Generate | None = None
    files: Texts | None = Field(None, min_length=1)
    every: Count | None = None
    available: Count | None = None  # the size of the collection that its files are a part of
    best_known: str | None = None
    best_known_column: str | None = None
    set: Settings = {}

    @property
    def is_users(self) -> bool:
        """Whether its problem is a model's file."""
        return without_secrets(self.problem).endswith(".py")


class Method(Limits):
    """Other keys are options of `solve`, or a baseline's parameters."""

    model_config = ConfigDict(extra="allow")

    name: Name
    baseline: str | None = None
    sets: Texts | None = Field(None, min_length=1)
    set: Settings = {}


class Tables(Limits):
    format: int = FORMAT
    title: str = ""
    notes: Texts = []
    every: Count = 1  # takes a set's first instance, and from there each that is this many on
    published: str | None = None
    curves: Texts = []
    sweeps: Texts = []
    instances: list[InstanceSet] = Field(min_length=1)
    methods: list[Method] = Field(min_length=1)


@dataclass(frozen=True)
class Suite:
    path: Location
    text: str
    tables: Tables
    every: int | None = None  # overrides the file's

    def locate(self, path: str) -> Location:
        """Paths in a suite are relative to the suite file."""
        return self.path.parent.locate(path)

    def step(self, instances: InstanceSet) -> int:
        return self.every or instances.every or self.tables.every

    def limits(self, instances: InstanceSet, method: Method) -> Limits:
        given: dict[str, object] = {}
        for table in (self.tables, instances, method):
            keys = table.model_fields_set & Limits.model_fields.keys()
            given |= {key: getattr(table, key) for key in keys}
        return Limits.model_validate(given)

    def refusal(self, key: str, cause: object) -> InputError:
        return InputError(f"{self.path}: {key}: {cause}")


def read_suite(given: PathOrUri, every: int | None = None) -> Suite:
    if every is not None and every < 1:
        raise InputError(f"every: expected at least 1, not {every}")
    path = Location(given)
    text = read_text(path)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not TOML: {error}") from None
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"{path}: format: this hcp reads suites of format {FORMAT}, not {document['format']!r}"
        )
    try:
        suite = Suite(path, text, Tables.model_validate(document), every)
    except ValidationError as error:
        raise InputError(f"{path}: {_explain(error)}") from None
    _check_references(suite)
    return suite


def _explain(error: ValidationError) -> str:
    # A misspelt key also makes the right one missing; the misspelling is the better hint.
    unknown = [problem for problem in error.errors() if problem["type"] == "extra_forbidden"]
    if unknown:
        line = ".".join(map(str, unknown[0]["loc"])) + ": there is no such key"
    elif (problem := error.errors()[0])["type"] == "value_error":
        line = ".".join(map(str, problem["loc"])) + f": {problem['ctx']['error']}"
    else:
        line = first_problem(error)
    return re.sub(r"^(instances|methods)\.(\d+)", r"\1[\2]", line)


def _check_references(suite: Suite) -> None:
    set_names = [instances.name for instances in suite.tables.instances]
    method_names = [method.name for method in suite.tables.methods]
    for key, names in (("instances", set_names), ("methods", method_names)):
        for index, name in enumerate(names):
            if name in names[:index]:
                raise suite.refusal(f"{key}[{index}].name", f"{name!r} is used twice")
    for index, instances in enumerate(suite.tables.instances):
        if (instances.generate is None) == (instances.files is None):
            raise suite.refusal(f"instances[{index}]", "give either `generate` or `files`")
    for index, method in enumerate(suite.tables.methods):
        for name in method.sets or ():
            if name not in set_names:
                raise suite.refusal(f"methods[{index}].sets", f"no instance set is named {name!r}")
