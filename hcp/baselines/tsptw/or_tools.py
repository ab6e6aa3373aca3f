"""TSPTW by OR-Tools' routing library, modelled as in its example for time windows."""

import weakref
from dataclasses import replace
from typing import Literal

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from hcp.baselines.running.job import Answer, Job, Keys
from hcp.baselines.tsptw.network import Network, network_of

LARGEST = 2**48  # leaves room for the penalties of guided local search
NO_FIRST_TOUR = "neither its first solution strategy nor its fallback found a tour"
NO_MOVE = "its local search has no move left"


class Parameters(Keys):
    """The example's own settings are `path_cheapest_arc` and `greedy_descent`."""

    first_solution: Literal[
        "local_cheapest_insertion", "parallel_cheapest_insertion", "path_cheapest_arc", "savings"
    ] = "local_cheapest_insertion"
    metaheuristic: Literal[
        "guided_local_search", "greedy_descent", "simulated_annealing", "tabu_search"
    ] = "guided_local_search"


def solve(job: Job) -> Answer:
    network = network_of(job.instance, LARGEST)
    if (network.open > network.close).any():
        return network.answer(None, proved=True)
    manager = pywrapcp.RoutingIndexManager(network.size, 1, 0)
    routing = _model(manager, network)
    # A cycle through C++ is one that Python cannot collect: each model would stay for ever.
    weak = weakref.proxy(routing)
    routing.AddAtSolutionCallback(lambda: job.record(network.objective(weak.CostVar().Min())))
    found = routing.SolveWithParameters(_search(job))
    is_endless = job.seconds_left is not None and job.parameters.metaheuristic != "greedy_descent"
    if found is not None and is_endless and not _is_out_of_time(job):
        # The library returns the tour of its fallback without any local search.
        found = routing.solver().Assignment(found)
        found = routing.SolveFromAssignmentWithParameters(found, _search(job)) or found

    tour = None
    if found is not None:
        tour, index = [], routing.Start(0)
        while not routing.IsEnd(index := found.Value(routing.NextVar(index))):
            tour.append(manager.IndexToNode(index))
    answer = network.answer(
        tour,
        None if found is None else found.ObjectiveValue(),
        nodes=routing.solver().Branches(),
        stop_reason="time_limit" if _is_out_of_time(job) else "finished",
    )
    return replace(answer, ending=NO_FIRST_TOUR if found is None else NO_MOVE)


def _is_out_of_time(job: Job) -> bool:
    """Its search counts whole milliseconds, and so may stop just short of the limit."""
    return job.seconds_left is not None and job.seconds_left < 0.005


def _model(manager: pywrapcp.RoutingIndexManager, network: Network) -> pywrapcp.RoutingModel:
    routing = pywrapcp.RoutingModel(manager)
    # Matrices, unlike the example's callbacks, keep Python out of the search.
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(network.cost.tolist()))
    travel, horizon = routing.RegisterTransitMatrix(network.travel.tolist()), network.close.max()
    routing.AddDimension(travel, int(horizon), int(horizon), True, "time")
    clock = routing.GetDimensionOrDie("time")
    for stop in range(1, network.size):
        start = clock.CumulVar(manager.NodeToIndex(stop))
        start.SetRange(int(network.open[stop]), int(network.close[stop]))
    clock.CumulVar(routing.End(0)).SetMax(int(network.close[0]))
    return routing


def _search(job: Job) -> object:
    search = pywrapcp.DefaultRoutingSearchParameters()
    first, metaheuristic = job.parameters.first_solution, job.parameters.metaheuristic
    if job.seconds_left is None:
        metaheuristic = "greedy_descent"  # the others never end by themselves
    else:
        search.time_limit.FromNanoseconds(max(round(job.seconds_left * 1e9), 1))
    strategies = routing_enums_pb2.FirstSolutionStrategy
    search.first_solution_strategy = getattr(strategies, first.upper())
    metaheuristics = routing_enums_pb2.LocalSearchMetaheuristic
    search.local_search_metaheuristic = getattr(metaheuristics, metaheuristic.upper())
    # By default it gives up, with time left, when its first tour of over 20 stops fails.
    search.fallback_to_cp_sat_size_threshold = 2**31 - 1
    search.sat_parameters.num_workers = 1
    search.sat_parameters.catch_sigint_signal = False  # or it leaves Ctrl-C without a handler
    search.sat_parameters.random_seed = job.seed
    return search
