"""A problem with its agents in an order that a seed draws, so that the order of the rows decides nothing.

Among equally good matchings, a solver's choice follows the order of the agents. Here that is the order of the
SHA-256 digests of `seed:name`, and every list, tie and constraint is put in an order that follows from it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from satmatch.arrays import NO_INTS, Ints, offsets_of, ranges
from satmatch.model.constraints import Constraint, GivenRows, Wish
from satmatch.model.instance import Instance, assemble
from satmatch.model.markets import Couples, Lecturers
from satmatch.model.naming import Name
from satmatch.model.objectives import Objective
from satmatch.model.previous import Previous
from satmatch.model.problem import Problem
from satmatch.model.rows import Lowered, Row, Rows
from satmatch.model.spelling import folded
from satmatch.model.table import Lists


class Drawn(NamedTuple):
    problem: Problem
    origin: Ints  # by pair: its number in the problem as it was given


def draw_order(names: Sequence[Name], seed: int) -> Ints:
    """The positions of the names, as they are drawn."""
    tickets = [
        (sha256(f"{seed}:{folded(text)}".encode(errors="replace")).digest(), text) for text in map(str, names)
    ]
    return np.array(sorted(range(len(names)), key=tickets.__getitem__), np.int64)


def drawn(problem: Problem, seed: int) -> Drawn:
    instance, table = problem.instance, problem.instance.table
    order = _agent_order(instance, seed)  # by new number: the old one
    number = np.argsort(order)
    copy = _renumbered(instance, order, number, seed)
    ends = (order[copy.table.owner[entries]] for entries in (copy.table.first, copy.table.second))
    origin = table.find_pairs(*ends)
    items = np.argsort(np.append(origin, table.pair_count + _option_order(instance, copy, order)))

    def moved(constraint: Constraint, rows: Callable[[Instance], Iterator[Row | Rows]]) -> Constraint:
        if constraint.goes_by_name:
            return constraint
        return GivenRows(str(constraint), Lowered.of([rows(instance)]).rows.renumbered(items))

    constraints = tuple(moved(each, each.rows) for each in sorted(problem.constraints, key=str))
    wishes = tuple(
        replace(each, constraint=moved(each.constraint, each.wish_rows))
        for each in sorted(problem.wishes, key=str)
    )
    objectives = tuple(_carried_over(each, number, origin, wishes) for each in problem.objectives)
    return Drawn(
        replace(problem, instance=copy, objectives=objectives, constraints=constraints, wishes=wishes), origin
    )


def _option_order(instance: Instance, copy: Instance, order: Ints) -> Ints:
    """By option of the copy's couples: its number in the instance."""
    if copy.couples is None:
        return NO_INTS
    couple = (order[copy.couples.members].min(axis=1) - copy.couples.members.min()) // 2
    return np.argsort(np.argsort(couple[copy.options.couple], kind="stable"))


def _agent_order(instance: Instance, seed: int) -> Ints:
    """Couples stay after the singles, side by side, in the order of whichever of the two is drawn first."""
    people, places = (draw_order(names, seed) for names in (instance.left, instance.right))
    if instance.couples is not None:
        turn, members = np.argsort(people), instance.couples.members
        members = np.take_along_axis(members, turn[members].argsort(axis=1), axis=1)
        people = np.append(people[people < members.min()], members[turn[members[:, 0]].argsort()])
    return np.append(people, len(people) + places)


def _renumbered(instance: Instance, order: Ints, number: Ints, seed: int) -> Instance:
    names, split = [instance.names[agent] for agent in order.tolist()], len(instance.left)
    couples = instance.couples and _couples(instance.couples, order, number)
    staff = instance.lecturers and _lecturers(instance.lecturers, order[split:] - split, number, seed)
    lists, quotas = (
        _lists(instance.table, order, number),
        (instance.table.capacity[order], instance.lower[order]),
    )
    right = names[split:] if instance.is_two_sided else None
    copy = assemble(names[:split], right, lists, *quotas, couples, staff, quiet=True)
    if instance.details is None:
        return copy
    people, places = instance.columns
    people, places = people.taken(order[:split].tolist()), places.taken((order[split:] - split).tolist())
    return replace(copy, details=replace(instance.details, people=people, places=places, columns={}))


def _lists(lists: Lists, owners: Ints, number: Ints) -> Lists:
    """The lists of these owners, with each tie in the order of the new numbers."""
    entries, offsets = (
        ranges(lists.offsets[owners], lists.offsets[owners + 1]),
        offsets_of(lists.lengths[owners]),
    )
    partner, rank = number[lists.partner[entries]].astype(np.int32), lists.rank[entries]
    if not lists.strict:
        tie = np.cumsum(lists.opens_group[entries], dtype=np.int64)
        partner = (np.sort(tie * len(number) + partner) % len(number)).astype(np.int32)
    return Lists(offsets, partner, rank)


def _couples(couples: Couples, order: Ints, number: Ints) -> Couples:
    members = order[couples.members]  # the same positions hold couples before and after
    couple, is_swapped = (members.min(axis=1) - couples.members.min()) // 2, members[:, 0] > members[:, 1]
    lengths = np.diff(couples.offsets)[couple]
    places = couples.places[ranges(couples.offsets[couple], couples.offsets[couple + 1])]
    places = np.where(is_swapped.repeat(lengths)[:, None], places[:, ::-1], places)
    return Couples(couples.members, offsets_of(lengths), np.where(places < 0, -1, number[places]))


def _lecturers(staff: Lecturers, projects: Ints, number: Ints, seed: int) -> Lecturers:
    order = draw_order(staff.names, seed)
    names = tuple(staff.names[lecturer] for lecturer in order.tolist())
    of_project = np.argsort(order)[staff.of_project[projects]]
    return Lecturers(names, of_project, staff.capacity[order], _lists(staff.lists, order, number))


def _carried_over(objective: Objective, number: Ints, origin: Ints, wishes: tuple[Wish, ...]) -> Objective:
    if objective.weights is not None:
        return replace(objective, weights=objective.weights[origin])
    if objective.wishes is not None:
        return replace(objective, wishes=wishes)
    if (previous := objective.previous) is not None:
        pair = np.append(np.argsort(origin), -1)[previous.pair]
        return replace(objective, previous=Previous(number[previous.person], pair))
    return objective
