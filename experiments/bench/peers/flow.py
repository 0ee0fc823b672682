"""Where places rank no one, a largest and then cheapest flow is weakly stable. OR-Tools finds it."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from experiments.bench.answers import Answer
from experiments.bench.peers.market import named


def optimise(task, seconds):
    """For `max-size` and one more objective. The flow takes no time limit."""
    market = task.market
    pairs, cost_of = market.pairs(), _rank_costs(market, task.aims[1].name)
    node = {agent: index for index, agent in enumerate(market.seats)}
    source, sink = len(node), len(node) + 1
    arcs = [(node[person], node[place], 1, cost_of[market.ranks[person][place]]) for person, place in pairs]
    for agent, seats in market.seats.items():
        if agent[0] == "L":
            arcs.append((source, node[agent], seats, 0))
        else:
            arcs.append((node[agent], node.get(market.lecturer.get(agent), sink), seats, 0))
    network = SimpleMinCostFlow()
    network.add_arcs_with_capacity_and_unit_cost(*np.array(arcs).T)
    network.set_node_supply(source, len(pairs))
    network.set_node_supply(sink, -len(pairs))
    if network.solve_max_flow_with_min_cost() != network.OPTIMAL:
        return Answer("overflow")
    used = np.flatnonzero(network.flows(np.arange(len(pairs))))
    return Answer("optimal", pairs=named(pairs[arc] for arc in used.tolist()))


def _rank_costs(market, objective):
    """A profile's counts are the digits of one number. The size fixes the last, which so needs no weight."""
    worst, base = market.worst_rank, market.most_pairs + 1
    if objective == "rank-maximal":
        return {worst: 0} | {rank: -(base ** (worst - 1 - rank)) for rank in range(1, worst)}
    if objective == "generous":
        return {1: 0} | {rank: base ** (rank - 2) for rank in range(2, worst + 1)}
    return {rank: rank for rank in range(1, worst + 1)}  # the places' ranks are all 1
