"""A view as a policy file describes it. native/features lists each choice in the same order."""

from typing import Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, model_validator

Source = Literal[
    # For each action:
    "action",  # its number
    "change",  # of a quantity
    "share",  # that change, against what is left of the quantity's range
    "column",  # an item's number in a table
    "slack",  # that number, less the quantity after the action
    "element",  # the item's own in an array of the state, against their mean
    "entry",  # of a table, for an item and another
    "relation",  # a statistic of an item's entries for a group
    # For the state:
    "progress",
    "choices",  # how few actions it offers
    "level",  # of a quantity, within its range
    "pace",  # how far that level is ahead of the progress
    "room",  # what is left of the range, for each stage that is left
    "total",  # of a relation, over a second group
    "unevenness",  # of the same
]
# An action's number as it is, less the least on offer, that against their mean, or its rank.
# A state reads the mean or the least of its actions' numbers.
Form = Literal["plain", "excess", "against", "rank", "mean", "least"]
# A quantity: the cost so far, a step's own where the worst is the objective, the bound, a statistic
# of a field's numbers, or a set's members, which a table may weigh.
Part = Literal["paid", "step", "bound", "sum", "least", "most", "spread", "members", "ahead"]
Side = Literal["all", "offered", "ahead", "in", "out", "out_ahead", "sides"]
Statistic = Literal["mean", "least", "second", "most"]

Group = tuple[Side, str]  # with the name of a set field, from "in" on
# An index is an integer field's name, or one of these. The member is the one that a step moves.
ACTION, MEMBER, STAGE = "@action", "@member", "@stage"


class _Frozen(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Reading(_Frozen):
    """One input of a network."""

    source: Source
    form: Form = "plain"
    part: Part = "paid"
    field: str = ""
    table: str = ""  # as hcp.policy.views.tables names it
    item: str = ACTION
    other: str = STAGE
    statistic: Statistic = "mean"
    group: Group = ("all", "")
    over: Group = ("all", "")
    centre: float = Field(default=0, ge=-1e9, le=1e9)
    gain: float = Field(default=1, ge=0, le=1e9)


class View(_Frozen):
    of_actions: tuple[Reading, ...]
    of_state: tuple[Reading, ...]

    @model_validator(mode="after")
    def _actions_have_readings_of_actions(self) -> Self:
        sources = get_args(Source)
        if any(sources.index(each.source) > sources.index("relation") for each in self.of_actions):
            raise ValueError("a reading of the state is listed for the actions")
        return self

    @property
    def readings(self) -> tuple[Reading, ...]:
        return self.of_actions + self.of_state
