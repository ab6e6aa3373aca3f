"""`make test` takes a sample of the long tests' cases, and `make test-thorough` takes them all."""

import os

import pytest

IS_THOROUGH = os.environ.get("HCP_THOROUGH") == "1"
_LEFT_OUT = "`make test-thorough` runs it"
only_if_thorough = pytest.mark.skipif(not IS_THOROUGH, reason=_LEFT_OUT)


def sample(cases, turn=0, parts=4):
    """One of so many parts of the cases. Tests that take different turns cover them between them.

    A part is consecutive, since many tests choose their options by the seed's remainder.
    """
    size, first = -(-len(cases) // parts), len(cases) * (turn % parts) // parts
    return cases if IS_THOROUGH else cases[first : first + size]


def skip_unless_sampled(parameter, parameters, turn=0):
    if parameter not in sample(parameters, turn):
        pytest.skip(_LEFT_OUT)
