"""From a guide's name to what orders the actions."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from hcp.errors import InputError
from hcp.model.definition import Model
from hcp.policy.catalogue import default_policy, holds_policy, shipped_policies
from hcp.search.options import Options
from hcp.storage.location import Location

if TYPE_CHECKING:
    from hcp.policy.file import Policy

OWN_GUIDES = ("bound", "random")
LEARNED = "learned"  # unless the user has a hand rule or a policy of that name
RANK_TEMPERATURE = 0.5  # of the guides that score by rank: the first is drawn 6 times in 7


@dataclass(frozen=True)
class Guide:
    name: str
    policy: "Policy | None" = None
    learns: bool = False  # it is fitted on the instance while the search runs

    @property
    def rule(self) -> str | None:
        """The name of the model's hand rule, if this is one."""
        return None if self.policy or self.learns or self.name in OWN_GUIDES else self.name

    @property
    def temperature(self) -> float:
        return self.policy.temperature if self.policy else RANK_TEMPERATURE


def choose_guide(model: Model, options: Options, constrained: bool = False) -> Guide:
    name = options.guide or _default_name(model, options, constrained)
    if name in OWN_GUIDES or name in model.guides:
        return Guide(name)
    if name == LEARNED and not holds_policy(Location(name)):
        return Guide(name, learns=True)
    from hcp.search.policy_guide import load_policy

    shipped = shipped_policies(model.family)
    if name not in shipped and not Location(name).exists():
        known = ", ".join([*model.guides, *OWN_GUIDES, LEARNED, *shipped])
        raise InputError(
            f"{model.name} has no guide {name!r}; choose {known}, or give a policy's path"
        )
    return Guide(name, load_policy(model, name))


def _default_name(model: Model, options: Options, constrained: bool) -> str:
    """A beam is ranked by the bound, or in `auto` by a shipped policy that is known to help.

    Other searches follow the model's choice, or its first rule.
    """
    is_beam = options.search in (None, "auto", "local", "beam") and not constrained
    # A policy was tried on the built-in model alone, and a user's file may share its name.
    is_built_in = getattr(model.module, "__name__", "").startswith("hcp.problems.")
    is_default = (options.search, options.pruning, options.beam_rank) == ("auto", "full", None)
    if is_beam and is_built_in and is_default:
        return default_policy(model.family) or "bound"
    if is_beam and options.beam_rank in (None, "bound"):
        return "bound"
    return getattr(model.module, "DEFAULT_GUIDE", None) or next(iter(model.guides), "bound")
