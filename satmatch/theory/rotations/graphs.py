"""The rotation poset and the lattice of stable matchings, as graphs with the user's names."""

from typing import Any

import numpy as np

from satmatch.arrays import Ints
from satmatch.errors import InputError
from satmatch.model.checker import Checker
from satmatch.model.features import STRICT_TWO_SIDED
from satmatch.model.problem import Problem
from satmatch.model.table import Table
from satmatch.theory.components import members_by_label
from satmatch.theory.presolve.reduction import Reduction
from satmatch.theory.rotations.poset import Poset


def require_rotations(problem: Problem, what: str) -> None:
    """Judged on the instance itself, so that the answer does not hang on what presolve finds."""
    problem.require_accepted(STRICT_TWO_SIDED, f"{what} needs two sides with strict lists, and cannot handle")


def poset_graph(reduction: Reduction) -> Any:
    """A `networkx.DiGraph`; see `rotation_poset`."""
    import networkx as nx

    rotations, table, instance = reduction.rotations, reduction.table, reduction.problem.instance
    numbers = np.arange(rotations.count)
    lost, gained = (members_by_label(by, numbers) for by in (rotations.eliminated_by, rotations.produced_by))
    left, right = (
        rotations.linear_form(table.rank[ends])[1].tolist() for ends in (table.first, table.second)
    )
    graph = nx.DiGraph()
    for number in range(rotations.count):
        reduction.deadline.check()
        order = _cycle(table, lost[number], gained[number])
        pairs, produces = (instance.name_pairs(table.origin[side[number][order]]) for side in (lost, gained))
        graph.add_node(
            number, pairs=pairs, produces=produces, left_change=left[number], right_change=right[number]
        )
    graph.add_edges_from(Poset(rotations.count, rotations.before, rotations.after).covers(reduction.deadline))
    return graph


def lattice_graph(reduction: Reduction, limit: int) -> Any:
    """A `networkx.DiGraph` from the left-optimal matching down; each edge names its `rotation`."""
    import networkx as nx

    rotations, checker = reduction.rotations, Checker(reduction.problem)
    eliminated: set[int] = set()
    closed = [frozenset(eliminated)]
    for rotation, added in Poset(rotations.count, rotations.before, rotations.after).walk():
        eliminated ^= {rotation}
        if added:
            closed.append(frozenset(eliminated))
        if len(closed) > limit:
            raise InputError(
                f"the lattice has over {limit:,} matchings, too many to show; the poset is smaller"
            )
    number_of = {
        each: number for number, each in enumerate(sorted(closed, key=lambda s: (len(s), sorted(s))))
    }
    graph, edges = nx.DiGraph(), []
    for each, number in number_of.items():
        reduction.deadline.check()
        pairs = rotations.pairs_after(np.isin(np.arange(rotations.count), list(each)))
        matching = checker.confirm(reduction.table.origin[pairs])
        left, right = (int(ranks.sum()) for ranks in matching.ranks())
        graph.add_node(number, pairs=matching.pairs, left_sum=left, right_sum=right)
        edges += [(number_of[each - {r}], number, r) for r in each if each - {r} in number_of]
    graph.add_weighted_edges_from(sorted(edges), weight="rotation")
    return graph


def _cycle(table: Table, lost: Ints, gained: Ints) -> list[int]:
    """Orders a rotation's left agents so that each moves to the place that the next one leaves."""
    leaving = {place: position for position, place in enumerate(table.partner[lost].tolist())}
    moves_to, order = table.partner[gained].tolist(), [0]
    while len(order) < len(lost):
        order.append(leaving[moves_to[order[-1]]])
    return order
