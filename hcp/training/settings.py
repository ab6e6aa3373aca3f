"""Everything that shapes a training run, validated in one place."""

from collections.abc import Mapping, Sized
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationError

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.policy.architecture import Shape
from hcp.search.options import first_problem

DEFAULT_MINUTES = 5.0
VALIDATED_ITEMS = 25_600  # large instances are validated on fewer by default
# What a run that was stored without these parameters had in their place.
IMPLIED = {"view": False, "validation_search": "greedy"}


def _as_list(value: object) -> object:
    """Read `20` and `"20,50"` as lists."""
    if isinstance(value, str):
        return value.split(",")
    return [value] if isinstance(value, int) else value


Sizes = Annotated[
    tuple[Annotated[int, Field(ge=1, le=100_000)], ...],
    BeforeValidator(_as_list),
    Field(min_length=1),
]


class Settings(Shape):
    """docs/guides/training.md describes each. A model's `training_settings` overrides them."""

    algorithm: Literal["dqn", "ppo"]
    preset: Literal["paper"] | None = None
    seed: int = Field(0, ge=0, lt=2**31)
    minutes: float | None = Field(None, gt=0)
    steps: int | None = Field(None, ge=1)

    size: Sizes = (20,)
    generators: tuple[dict[str, object], ...] = Field(({},), min_length=1)  # mixed evenly
    batch_steps: int = Field(16_384, ge=1, le=2**24)  # sampled between two rounds of learning
    dives: int = Field(16, ge=1, le=4096)  # on each instance of a batch
    view: bool = False  # `resolve_settings` switches it on for a model without features
    item_features: tuple[str, ...] | None = None  # None: all that the model has
    edge_features: tuple[str, ...] | None = None

    reward: Literal["relative", "bonus", "final"] = "relative"
    reward_scale: float = Field(1.0, gt=0)
    use_estimate: bool = True
    dead_end_penalty: float = Field(10.0, ge=0)  # in mean steps
    discount: float = Field(1.0, gt=0, le=1)

    learning_rate: float = Field(3e-3, gt=0)
    anneal: bool = True  # lower the learning rate to nothing over the budget
    minibatch: int = Field(1024, ge=1)

    epochs: int = Field(2, ge=1)
    clip: float = Field(0.2, gt=0)
    entropy: float = Field(0.01, ge=0)
    gae_lambda: float = Field(0.9, ge=0, le=1)

    n_step: Annotated[int, Field(ge=1)] | Literal["episode"] = 8
    double_q: bool = True
    dueling: bool = True
    exploration: float = Field(0.1, gt=0)  # the Boltzmann temperature at the end
    cooling: float = Field(5.0, ge=1)  # how many times higher it starts
    replay_capacity: int = Field(100_000, ge=1)
    replay_ratio: float = Field(2.0, gt=0)  # decisions trained on, for each one sampled

    validation_instances: int = Field(256, ge=1, le=100_000)
    validation_size: Sizes | None = None  # None: as `size`
    validation_search: Literal["greedy", "beam", "auto", "bab", "ilds", "rbs"] = "greedy"
    validation_nodes: int | None = Field(None, ge=1, lt=2**30)  # None: by the instances' size
    validations: int = Field(10, ge=1)
    reference_nodes: int = Field(20_000, ge=1)
    temperature: float | None = Field(None, gt=0)  # the policy's default in a search

    @property
    def search_temperature(self) -> float:
        return self.temperature or (1.0 if self.algorithm == "ppo" else self.exploration)

    @property
    def has_relative_scores(self) -> bool:
        """Whether temperatures are in units of the best action's usual lead."""
        return self.view and self.algorithm == "dqn"

    def progress(self, seconds: float, steps: int) -> float:
        """The share of the budget that is spent."""
        minutes = self.minutes or (None if self.steps else DEFAULT_MINUTES)
        shares = (seconds / 60 / minutes if minutes else 0, steps / self.steps if self.steps else 0)
        return min(1.0, max(shares))


def resolve_settings(
    model: Model, given: Mapping[str, object], problem_settings: Mapping[str, object] | None = None
) -> Settings:
    """The user's choices, over the model's, over the preset's, over the defaults."""
    given = {key: value for key, value in given.items() if value is not None}
    chosen = _parse({key: given[key] for key in ("algorithm", "preset", "size") if key in given})
    affordable = max(4, VALIDATED_ITEMS // max(chosen.size))
    defaults: dict[str, object] = {
        "validation_instances": min(chosen.validation_instances, affordable)
    }
    if chosen.preset == "paper":
        defaults |= _paper_settings(chosen.algorithm)
    arguments = (chosen.algorithm, chosen.preset, max(chosen.size))
    own = model.call("training_settings", *arguments, default={})
    common, defaults = defaults, defaults | own
    if _has_view(model, defaults | given):
        defaults = common | _view_settings(chosen.algorithm, affordable) | own
    mix = defaults.get("generators", ())
    if problem_settings and isinstance(mix, Sized) and len(mix) > 1:
        del defaults["generators"]  # whoever describes the instances wants those, not a mix
    settings = _parse(defaults | given)
    generators = tuple(each | dict(problem_settings or {}) for each in settings.generators)
    for each in generators:
        model.check_settings(each)
    return settings.model_copy(update={"generators": generators})


def _has_view(model: Model, chosen: Mapping[str, object]) -> bool:
    allows = (chosen.get("encoder", "none"), chosen.get("reward", "relative")) == (
        "none",
        "relative",
    )
    if chosen.get("view") is True and not allows:
        raise InputError("view: this needs the relative reward, and no encoder")
    return bool(chosen.get("view", allows and not model.has("features")))


def _view_settings(algorithm: str, affordable: int) -> dict[str, object]:
    shared: dict[str, object] = {
        "view": True,
        "batch_steps": 4096,
        "dives": 8,
        "minibatch": 512,
        "dead_end_penalty": 4,
    }
    shared |= {"validation_search": "beam", "validation_instances": min(32, affordable)}
    shared |= {"validations": 5, "reference_nodes": 100_000}
    if algorithm == "ppo":
        return shared | {"entropy": 0.02}
    return shared | {"replay_capacity": 20_000, "n_step": 12, "exploration": 0.3, "cooling": 4}


def _paper_settings(algorithm: str) -> dict[str, object]:
    """What the paper's two case studies share."""
    shared = {
        "reencode": True,
        "encoder": "set",
        "reward": "bonus",
        "reward_scale": 0.001,
        "learning_rate": 1e-4,
        "anneal": False,
        "dives": 1,
        "validation_instances": 32,
        "validations": 10,
    }
    if algorithm == "ppo":
        updates = {"batch_steps": 2048, "minibatch": 64, "epochs": 3}
        return shared | updates | {"entropy": 0.001, "clip": 0.1, "gae_lambda": 1.0}
    updates = {"batch_steps": 64, "minibatch": 32, "replay_ratio": 32}  # one for each decision
    exploration = {"exploration": 10.0, "cooling": 1.0}
    return shared | updates | exploration | {"n_step": "episode", "dueling": False}


def _parse(values: Mapping[str, object]) -> Settings:
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        problem = error.errors()[0]
        whole = str(problem.get("ctx", {}).get("error"))
        raise InputError(first_problem(error) if problem["loc"] else whole) from None
