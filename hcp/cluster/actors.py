"""Actors that keep to one core. Ray itself limits their thread pools to that."""

from functools import cache
from typing import Any

import ray


def one_core_actor(actor_class: type, *arguments: Any, threads: int = 1) -> Any:
    """Start one on the least busy node, as soon as some node has a core free."""
    return _remote(actor_class).options(max_concurrency=threads).remote(*arguments)


@cache
def _remote(actor_class: type) -> Any:
    return ray.remote(num_cpus=1, scheduling_strategy="SPREAD")(actor_class)
