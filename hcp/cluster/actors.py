"""Actors that keep to one core. Ray itself limits their thread pools to that."""

from functools import cache

import ray
from ray.actor import ActorClass, ActorHandle


def one_core_actor(
    actor_class: type, *arguments: object, threads: int = 1, cores: int = 1
) -> ActorHandle:
    """Start one on the least busy node, as soon as some node has a core free."""
    return _remote(actor_class).options(max_concurrency=threads, num_cpus=cores).remote(*arguments)


@cache
def _remote(actor_class: type) -> ActorClass:
    return ray.remote(num_cpus=1, scheduling_strategy="SPREAD")(actor_class)
