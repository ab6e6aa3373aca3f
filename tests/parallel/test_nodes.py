"""Workers on two nodes, of which one is lost while every search is under way."""

import json
import secrets
import shutil
from pathlib import Path

from tests.cluster.namespaces import Network, finish, wait_until
from tests.parallel.cases import SEARCHES, cheapest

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


def start_node(machine, cores, *arguments):
    own = ("--node-ip-address", machine.address, "--object-store-memory", 10**8)
    return machine.start("python", "-m", "hcp.cluster", *own, "--num-cpus", cores, *arguments)


def test_every_search_agrees_with_enumeration_after_a_node_is_killed():
    with Network() as network:
        head, doomed = machines = [network.add_machine() for _ in range(2)]
        token, hold, address = secrets.token_hex(32), network.disk / "hold", f"{head.address}:6379"
        for machine in machines:
            machine.path(hold).mkdir()
            machine.environment |= {
                "RAY_AUTH_TOKEN": token,
                "RAY_health_check_period_ms": "1000",
                "RAY_health_check_timeout_ms": "3000",
                "RAY_health_check_failure_threshold": "3",
            }
        # The head has too few cores for the six workers of the tree searches alone.
        finish(start_node(head, 5, "--head"))
        finish(start_node(doomed, 7, "--address", address))
        job = head.start("python", "-c", PROGRAM, address, hold, cwd=Path(__file__).parents[2])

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
