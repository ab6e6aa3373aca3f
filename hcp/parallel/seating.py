"""Which worker has which role in one search, as workers come and go."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from hcp._native import HOPELESS
from hcp.parallel.roles import Role, assign_roles
from hcp.parallel.team import PATIENCE, Member, Team
from hcp.search.options import Options
from hcp.search.result import StopReason


@dataclass(eq=False)
class Seat:
    member: Member
    role: Role
    nodes: int = 0
    best: int = HOPELESS  # the last that it was sent
    is_dry: bool = False  # it waits for subproblems
    is_awaited: bool = False  # it has orders to answer


class Seating:
    def __init__(self, team: Team, options: Options, constrained: bool) -> None:
        self.seats: list[Seat] = []
        self._team, self._options, self._constrained = team, options, constrained
        self._vacant: list[Role] | None = None  # None until the roles are assigned
        self._spent: set[Member] = set()
        self._last_end: StopReason | None = None
        self._last_filled = time.monotonic()

    def fill(self, begin: Callable[[Seat], None]) -> StopReason | None:
        """Give each vacant role to a free worker. If nobody is left to search, say why."""
        team, seated = self._team, len(self.seats)
        team.admit(0)
        if self._vacant is None and team.members:
            self._assign()
        taken = {seat.member for seat in self.seats} | self._spent
        for member in team.members:
            if self._vacant and member not in taken:
                self.seats.append(Seat(member, self._vacant.pop(0)))
        for seat in self.seats[seated:]:
            begin(seat)
        if self.seats:
            self._last_filled = time.monotonic()
            return None
        may_come = team.expects_more and time.monotonic() < self._last_filled + PATIENCE
        return self._last_end or (None if may_come else "interrupted")

    def end(self, seat: Seat, reason: StopReason) -> None:
        self.seats.remove(seat)
        self._last_end = reason
        if reason != "search_limit":
            self._spent.add(seat.member)

    def lose(self, seat: Seat) -> None:
        self.seats.remove(seat)
        self._team.replace(seat.member)
        if self._vacant is not None and seat.role.kind in ("subproblems", "restarts"):
            self._vacant.append(seat.role.handed_on())

    def _assign(self) -> None:
        members = self._team.members
        roles = assign_roles(self._options, self._constrained, [each.host for each in members])
        self.seats = [Seat(members[place], role) for place, role in roles.items()]
        last = self.seats[-1].role
        latecomers = self._team.size - len(members) if last.kind == "subproblems" else 0
        self._vacant = [last.handed_on()] * latecomers
