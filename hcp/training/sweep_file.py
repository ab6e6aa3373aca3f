"""A sweep file: what to train and search with, and the settings to try."""

import math
import tomllib
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from hcp.errors import InputError
from hcp.files import read_text
from hcp.files.messages import naming
from hcp.model.definition import Model
from hcp.search.options import Options, first_problem, parse_options
from hcp.storage.location import Location, PathOrUri
from hcp.training.rows import Point
from hcp.training.settings import Settings, resolve_settings

MOST_TRIALS = 100_000
# Trials are compared on one validation set, at the same points of their budgets.
_SHARED_BY_TRIALS = ("validation_instances", "validation_size", "validations", "reference_nodes")
_STRICT = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Range(BaseModel):
    """Whole numbers where both ends are whole."""

    model_config = _STRICT

    low: int | float
    high: int | float
    log: bool = False

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.low >= self.high or (self.log and self.low <= 0):
            raise ValueError("low must be below high, and above 0 with log")
        return self


class Sweep(BaseModel):
    model_config = _STRICT

    problem: str
    sampler: Literal["optuna", "grid"] = "optuna"
    trials: int | None = Field(None, ge=1, le=MOST_TRIALS)
    early_stopping: bool = True
    seed: int = Field(0, ge=0, lt=2**31)
    instances: str | None = None
    settings: dict[str, object] = {}
    train: dict[str, object] = {}
    solve: dict[str, object] = {}
    space: dict[str, Any] = Field(min_length=1)  # a Range or a list for each name

    @property
    def trains(self) -> bool:
        return "guide" not in self.solve

    @property
    def trial_count(self) -> int:
        if self.sampler == "grid":
            return math.prod(map(len, self.space.values()))
        return self.trials or 16

    def training(self, model: Model, point: Mapping[str, object]) -> Settings:
        """A trial's training settings. Without training, they still describe the instances."""
        swept = {key: value for key, value in point.items() if self._is_trained(key)}
        return resolve_settings(model, {"algorithm": "ppo"} | self.train | swept, self.settings)

    def searching(self, point: Mapping[str, object]) -> Options:
        """The search that judges a trial."""
        swept = {key: value for key, value in point.items() if not self._is_trained(key)}
        return parse_options(**({"search": "greedy", "pruning": "basic"} | self.solve | swept))

    def _is_trained(self, key: str) -> bool:
        return self.trains and key in Settings.model_fields

    def extremes(self) -> list[Point]:
        """Points that hold, between them, every listed value and the ends of every range."""
        values = {
            key: [each.low, each.high] if isinstance(each, Range) else each
            for key, each in self.space.items()
        }
        first: Point = {key: each[0] for key, each in values.items()}
        return [{**first, key: value} for key, each in values.items() for value in each]


def read_sweep(path: PathOrUri | Location) -> Sweep:
    text = read_text(path)
    with naming(path):
        try:
            sweep = Sweep(**tomllib.loads(text))
        except tomllib.TOMLDecodeError as error:
            raise InputError(str(error)) from None
        except ValidationError as error:
            raise InputError(first_problem(error)) from None
        space = {key: _dimension(sweep, key, value) for key, value in sweep.space.items()}
        sweep = sweep.model_copy(update={"space": space})
        _check_plan(sweep)
    return sweep


def _dimension(sweep: Sweep, key: str, value: object) -> Range | list[object]:
    if key in (*_SHARED_BY_TRIALS, "guide"):
        raise InputError(f"space.{key}: this must be the same for all trials")
    if key not in Options.model_fields and not (sweep.trains and key in Settings.model_fields):
        kinds = "a training parameter or " if sweep.trains else ""
        raise InputError(f"space.{key}: this is not {kinds}an option of solve")
    if isinstance(value, list) and value and all(isinstance(v, str | int | float) for v in value):
        return list(dict.fromkeys(value))
    if not isinstance(value, dict) or sweep.sampler == "grid":
        ranges = "" if sweep.sampler == "grid" else ", or { low = ..., high = ... }"
        raise InputError(f"space.{key}: expected a list of numbers or texts{ranges}")
    try:
        return Range(**value)
    except ValidationError as error:
        raise InputError(f"space.{key}: {first_problem(error).removeprefix(': ')}") from None


def _check_plan(sweep: Sweep) -> None:
    if sweep.sampler == "grid" and sweep.trials:
        raise InputError("trials: a grid runs all its points; remove this")
    if sweep.trial_count > MOST_TRIALS:
        raise InputError(f"space: {sweep.trial_count:,} points, and the most is {MOST_TRIALS:,}")
    if sweep.trains and "algorithm" not in sweep.train | sweep.space:
        raise InputError("give train.algorithm, or solve.guide to sweep a search without training")
    for point in sweep.extremes():
        options = sweep.searching(point)
        if options.search != "greedy" and options.node_limit is None and options.time_limit is None:
            raise InputError("solve: give a node_limit or a time_limit, or trials may never end")
        for key in ("temperature", "luby_scale"):
            if key in sweep.space and options.search == "greedy":
                raise InputError(f'space.{key}: a dive does not use it; set solve.search = "rbs"')
