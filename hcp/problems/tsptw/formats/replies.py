"""A routing service's reply, as a whole instance or as the legs between known places."""

from fractions import Fraction

import numpy as np

from hcp.files.documents import Object
from hcp.files.legs.cells import Legs
from hcp.files.legs.services import read_reply
from hcp.files.units import MINUTE, SECOND
from hcp.problems.tsptw.formats.distances import great_circles
from hcp.problems.tsptw.formats.stops import Stops, Window, check_stop_count

_NEAR = 0.25  # kilometres; a service moves each place to a road
_FAR = 5


def read_reply_format(reply: Object) -> Stops:
    """A tour with no windows, from the first place."""
    legs = read_reply(reply)
    count = len(legs.values.whole)
    check_stop_count(count, "the reply")
    return Stops(
        legs.values,
        [Window(Fraction(0), None)] * count,
        coordinates=legs.points,
        on_globe=legs.points is not None,
        leg_unit=legs.unit,
        time_unit=SECOND if legs.unit == SECOND else MINUTE,
        closed=legs.closed,
        notes=["a reply alone has no windows, and its first place is the depot", *legs.notes],
    )


def in_the_stops_order(legs: Legs, points: np.ndarray) -> Legs:
    """A reply goes by position, unless its places are plainly the stops' in another order."""
    if legs.points is None:
        return legs
    apart = great_circles(points, legs.points)
    offsets, order = apart.diagonal(), apart.argmin(axis=1)
    order = np.where(offsets <= apart.min(axis=1), np.arange(len(order)), order)
    if offsets.max() <= _NEAR:
        return legs
    if len(set(order.tolist())) == len(order) and 4 * apart.min(axis=1).sum() < offsets.sum():
        note = "the reply has the stops in another order, and is matched to them by place"
        return legs.among(np.ix_(order, order))._replace(notes=(*legs.notes, note))
    if offsets.max() > _FAR:
        note = f"the reply has stop {offsets.argmax()} {offsets.max():.0f} km from its given place"
        return legs._replace(notes=(*legs.notes, note))
    return legs
