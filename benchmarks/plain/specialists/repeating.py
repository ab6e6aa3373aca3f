"""Restarts of a randomised method."""

import time


def repeat(run, seconds):
    """The least that runs with different seeds return in this time, compiling aside."""
    values, started = [run(0)], time.process_time()
    while time.process_time() - started < seconds:
        values.append(run(len(values)))
    return min(values)
