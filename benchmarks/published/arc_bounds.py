"""A path enters each of its nodes once, and leaves each once."""

from typing import NamedTuple

import numpy as np


class Cheapest(NamedTuple):
    entering: np.ndarray
    leaving: np.ndarray


def cheapest_arcs(cost, usable):
    """Into each node and out of it, or 0 where there is none."""
    masked = np.ma.masked_array(cost, ~usable)
    return Cheapest(masked.min(axis=0).filled(0), masked.min(axis=1).filled(0))


def path_bound(cheapest, place, unvisited):
    leaving = cheapest.leaving[place] + unvisited.sum(cheapest.leaving)
    return max(unvisited.sum(cheapest.entering), leaving)
