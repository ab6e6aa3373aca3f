"""The paper's Gecode model of the TSPTW."""

from hcp import _cp_baselines as gecode
from hcp.baselines.running.gecode import LARGEST, run_search, stop_reason
from hcp.baselines.running.job import Answer, Job
from hcp.baselines.tsptw.network import network_of


def solve(job: Job) -> Answer:
    network = network_of(job.instance, LARGEST)
    tables = (network.cost, network.travel, network.open, network.close)
    instance = gecode.TourInstance(*(table.tolist() for table in tables))
    outcome = run_search(job, gecode.solve_tour, instance, network.objective)
    return network.answer(
        outcome.solution,
        outcome.trace[-1][1] if outcome.trace else None,
        proved=outcome.complete,
        nodes=outcome.nodes,
        stop_reason=stop_reason(job, outcome),
    )
