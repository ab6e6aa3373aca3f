"""A real cluster: who may use it, and every search on two nodes of which one is lost."""

import json
import shutil
from pathlib import Path

import pytest

from tests.cluster.namespaces import Network, finish, wait_until
from tests.cluster.nodes import address_of, join, start_head
from tests.harness.suites import generated, write_suite
from tests.parallel.cases import SEARCHES, cheapest
from tests.thoroughness import only_if_thorough

# Every search at once, so that one loss meets them all.
PROGRAM = """
import json, sys
from concurrent.futures import ThreadPoolExecutor
import hcp
from hcp.cluster import connect
from hcp.parallel import seating, team
from tests.parallel.cases import CIRCUITS, SEARCHES, circuit

seating.PATIENCE = team.PATIENCE = 600  # a busy machine starts workers slowly

def solve(seed):
    instance = circuit(seed, f"{sys.argv[2]}/{SEARCHES[seed]}")
    return hcp.solve(CIRCUITS, instance, search=SEARCHES[seed], workers=2).as_dict()

hcp.solve(CIRCUITS, circuit(0))
with connect(sys.argv[1]), ThreadPoolExecutor(len(SEARCHES)) as pool:
    print(json.dumps(list(pool.map(solve, range(len(SEARCHES))))))
"""
# The workers that are sure to get work. A beam has one a node.
AT_WORK = dict.fromkeys(SEARCHES, 1) | {"bab": 2, "ilds": 2, "rbs": 2}


@pytest.fixture(scope="module")
def network():
    with Network() as network:
        yield network


@pytest.fixture(scope="module")
def head(network):
    head = network.add_machine()
    start_head(head, cores=5)  # too few for the six workers of the tree searches alone
    return head


def test_only_holders_of_the_token_get_in_and_the_dashboard_stays_on_the_head(network, head):
    other = network.add_machine()
    listeners = head.run("ss", "--listening", "--tcp", "--numeric").split()
    assert [word for word in listeners if word.endswith((":8265", ":10001"))] == ["127.0.0.1:8265"]
    suite = write_suite(other.path(other.disk / "job"), generated(1)).name
    command = ("hcp", "bench", suite, "--out", "out", "--address", address_of(head))
    stranger = other.start("RAY_AUTH_TOKEN=wrong", *command, cwd=other.disk / "job")
    assert "token" in finish(stranger, code=2)


def test_a_cluster_without_an_autoscaler_is_not_waited_for(head):
    program = """
from hcp.cluster import connect, growth
growth.PATIENCE = 1
with connect("auto"):
    print("got", growth.cores_in_all(20, print) < 20, growth.cores_of_one_node(6, print))
"""
    assert "got True 5" in head.run("python", "-c", program)


@only_if_thorough  # test_solving.py kills workers on one node
def test_every_search_agrees_with_enumeration_after_a_node_is_killed(network, head):
    doomed, hold = network.add_machine(), network.disk / "hold"
    machines = head, doomed
    for machine in machines:
        machine.path(hold).mkdir()
    join(doomed, head, cores=7)
    job = head.start("python", "-c", PROGRAM, address_of(head), hold, cwd=Path(__file__).parents[2])

    def at_work(*machines):
        return [note.stem for each in machines for note in each.path(hold).iterdir()]

    wait_until(lambda: all(at_work(*machines).count(s) >= n for s, n in AT_WORK.items()), job)
    hit = set(at_work(doomed))
    doomed.pull_the_plug()
    shutil.rmtree(head.path(hold))
    results = json.loads(finish(job).splitlines()[-1])

    assert hit & {"bab", "ilds", "rbs"}
    for seed, (search, result) in enumerate(zip(SEARCHES, results, strict=True)):
        assert (result["status"], result["objective"]) == ("optimal", cheapest(seed)), search
        if search in hit & {"bab", "ilds"}:  # the others can do without the lost worker
            assert "lost" in result["notes"][-1]
