"""The shape of a policy's network, and the names of what it reads."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from hcp.policy.views.readings import View

ATTENTION_HEADS = 4


class Shape(BaseModel):
    """The choices that training settings and policy files have in common."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    hidden: int = Field(default=32, ge=1, le=4096)
    layers: int = Field(default=2, ge=1, le=16)
    encoder: Literal["none", "graph", "set"] = "none"
    embedding: int = Field(default=32, ge=ATTENTION_HEADS, le=4096, multiple_of=ATTENTION_HEADS)
    encoder_layers: int = Field(default=2, ge=1, le=16)
    neighbours: int | None = Field(default=None, ge=1)  # None: the complete graph
    reencode: bool = False  # run the encoder at every state, in place of action features

    @model_validator(mode="after")
    def _reencoding_needs_an_encoder(self) -> Self:
        if self.reencode and self.encoder == "none":
            raise ValueError("reencode needs an encoder, graph or set")
        return self


class Architecture(Shape):
    view: View | None = None  # in place of all the features below
    features: tuple[str, ...] = ()  # of each offered action
    default_features: bool = False  # derived from the model's fields, not from its own hook
    data_columns: tuple[str, ...] = ()  # the last of the default features
    item_features: tuple[str, ...] = ()
    edge_features: tuple[str, ...] = ()
    state_item_features: tuple[str, ...] = ()
    items: Literal["actions", "stages"] = "actions"  # what an item corresponds to
    outputs: int = Field(
        default=1, ge=1, le=4096
    )  # actions a stage, where re-encoded items are stages

    @property
    def width(self) -> int:
        """How many numbers describe an action."""
        return len(self.view.of_actions if self.view else self.features)

    def described(self) -> dict[str, object]:
        """As a file holds it."""
        view = {"view": self.view.model_dump(exclude_defaults=True)} if self.view else {}
        return self.model_dump(exclude={"view"}) | view

    @model_validator(mode="after")
    def _a_view_stands_alone(self) -> Self:
        if self.view and (self.encoder != "none" or not all(dict(self.view).values())):
            raise ValueError("a view has readings of actions and of the state, and no encoder")
        return self


class Blend(BaseModel):
    """How a beam ranks by a policy that has a view. `Blend` in native/guide.hpp explains each."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    weight: float = Field(default=0, ge=0, le=1e9)
    renewal: float = Field(default=0, ge=0, le=1)
    share: float = Field(default=0.5, gt=0, le=1)
