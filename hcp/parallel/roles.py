"""What each worker does in a search."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from hcp.search.keywords import OPTIONS
from hcp.search.options import Options

Kind = Literal[
    "subproblems",  # of one tree
    "restarts",  # one in every `count`
    "beam",
    "helper",  # local search, beside the beam
]


class Host(NamedTuple):
    """A worker's node."""

    name: str
    cores: int
    memory_limit: int  # the default there


@dataclass(frozen=True)
class Role:
    kind: Kind
    options: Options
    index: int
    count: int
    is_second_hand: bool = False

    @property
    def may_break_symmetry(self) -> bool:
        """Two workers' tables could each keep only an optimum that lies in the other's part."""
        return self.kind != "subproblems" or (self.index == 0 and not self.is_second_hand)

    def handed_on(self) -> "Role":
        return replace(self, is_second_hand=True)


def assign_roles(options: Options, constrained: bool, hosts: Sequence[Host]) -> dict[int, Role]:
    """By a worker's place in `hosts`. One without a role lends its cores to another."""
    if options.search in ("auto", "local", "beam") and not constrained:
        return _roles_beside_a_beam(options, hosts)
    kind: Kind = "restarts" if options.search == "rbs" else "subproblems"
    return {
        index: Role(kind, _share(options, hosts, index, range(index, index + 1)), index, len(hosts))
        for index in range(len(hosts))
    }


def _roles_beside_a_beam(options: Options, hosts: Sequence[Host]) -> dict[int, Role]:
    """A beam's threads meet too often for a network, so it takes the fullest node's workers."""
    roles: dict[int, Role] = {}
    first = 0
    for index, (host, workers) in enumerate(Counter(hosts).most_common()):
        place, cores = hosts.index(host), min(workers * options.threads, host.cores)
        own = _share(options, hosts, place, range(first, first + workers))
        changes: dict[str, object] = {"threads": max(options.threads, cores)}
        if index > 0:
            changes |= {n: o.default for n, o in OPTIONS.items() if "local" not in o.searches}
            changes["search"] = "local"
        roles[place] = Role("helper" if index else "beam", own.model_copy(update=changes), 0, 1)
        first += workers
    return roles


def _share(options: Options, hosts: Sequence[Host], place: int, shares: range) -> Options:
    """The limits are divided into a share for each worker."""
    host, workers = hosts[place], len(hosts)
    memory = host.memory_limit // hosts.count(host)
    if options.memory_limit:
        memory = max(1, options.memory_limit // workers)
    changes = {"seed": (options.seed + shares[0]) % 2**63, "memory_limit": memory * len(shares)}
    if options.node_limit is not None:
        nodes = options.node_limit + workers - 1
        changes["node_limit"] = sum((nodes - share) // workers for share in shares)
    return options.model_copy(update=changes)
