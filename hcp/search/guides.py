"""From a guide's name to what orders the actions."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.search.options import Options
from hcp.storage.location import Location

if TYPE_CHECKING:
    from hcp.policy.file import Policy

OWN_GUIDES = ("bound", "random")
RANK_TEMPERATURE = 0.5  # of the guides that score by rank: the first is drawn 6 times in 7


@dataclass(frozen=True)
class Guide:
    name: str
    policy: "Policy | None" = None

    @property
    def rule(self) -> str | None:
        """The name of the model's hand rule, if this is one."""
        return None if self.policy or self.name in OWN_GUIDES else self.name

    @property
    def temperature(self) -> float:
        return self.policy.temperature if self.policy else RANK_TEMPERATURE


def choose_guide(model: Model, options: Options) -> Guide:
    name = options.guide or _default_name(model, options)
    if name in OWN_GUIDES or name in model.guides:
        return Guide(name)
    from hcp.policy.file import shipped_policies
    from hcp.search.policy_guide import load_policy

    shipped = shipped_policies(model.family)
    if name not in shipped and not Location(name).exists():
        known = ", ".join([*model.guides, *OWN_GUIDES, *shipped])
        raise InputError(
            f"{model.name} has no guide {name!r}; choose {known}, or give a policy's path"
        )
    return Guide(name, load_policy(model, name))


def _default_name(model: Model, options: Options) -> str:
    """A beam is ranked by the bound. Others follow the model's choice, or its first rule."""
    if options.search in (None, "beam") and options.beam_rank in (None, "bound"):
        return "bound"
    return getattr(model.module, "DEFAULT_GUIDE", None) or next(iter(model.guides), "bound")
