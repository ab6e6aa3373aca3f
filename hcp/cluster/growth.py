"""Asking an autoscaler for cores, and waiting only for as long as it is adding some."""

import time
from collections.abc import Callable

import ray
from ray.util import placement_group, remove_placement_group

from hcp.cluster.quiet import nodes_are_coming

PATIENCE = 20.0  # seconds; an autoscaler looks at the demand every five
LONGEST_WAIT = 1200.0  # seconds, for nodes that are started again and again and never come
POLL_SECONDS = 0.5

Say = Callable[[str], None]


def is_private() -> bool:
    """No node can join a Ray on loopback."""
    return str(ray.get_runtime_context().gcs_address).startswith("127.")


def cluster_cores() -> int:
    return int(ray.cluster_resources().get("CPU", 0))


def cores_in_all(wanted: int, say: Say) -> int:
    """As many of them as the cluster has or gets."""
    return _grown(cluster_cores, wanted, [1] * wanted, say)


def cores_of_one_node(wanted: int, say: Say) -> int:
    """As many of them as the largest node has, of those that the cluster has or gets."""
    return _grown(_largest_node, wanted, [wanted], say)


def _largest_node() -> int:
    alive = (node for node in ray.nodes() if node["Alive"])
    return int(max(node["Resources"].get("CPU", 0) for node in alive))


def _grown(count: Callable[[], int], wanted: int, demand: list[int], say: Say) -> int:
    if (cores := count()) >= wanted or is_private():
        return min(cores, wanted)
    say(f"Asking the cluster to grow from {cores} cores to {wanted}")
    # Unlike a request to the autoscaler, these end with the driver, however that ends.
    groups = [placement_group([{"CPU": size}]) for size in demand]
    try:
        started = last_sign = time.monotonic()
        while cores < wanted and time.monotonic() < min(
            last_sign + PATIENCE, started + LONGEST_WAIT
        ):
            time.sleep(POLL_SECONDS)
            before, cores = cores, count()
            if cores > before or nodes_are_coming():
                last_sign = time.monotonic()
    finally:
        for group in groups:
            remove_placement_group(group)
    return min(cores, wanted)
