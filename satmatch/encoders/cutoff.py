"""The cutoff encoding: each place has a cutoff, and one count of its load. See encodings/cutoff.md.

A matching is weakly stable exactly when each place that someone envies is full, and admits nobody from a
tie below its best envious applicant's. Taking that tie as the cutoff leaves one model for each matching.
Delorme, Garcia, Gondzio, Kalcsics, Manlove and Pettersson (2019) give integer programmes of this kind.
"""

from dataclasses import replace

import numpy as np

from satmatch.arrays import Ints, offsets_of, owners_of, run_starts
from satmatch.cnf.adder import add_up, require_at_most
from satmatch.cnf.counters import RunningCounts
from satmatch.cnf.formula import FALSE, Formula, Size
from satmatch.cnf.gates import all_of, any_in, running_any
from satmatch.encoders.literals import Literals
from satmatch.encoders.markets import closing
from satmatch.encoders.occupancy import Occupancy
from satmatch.model.table import Table
from satmatch.theory.presolve.reduction import Reduction

_MAX_COUNTER_WIDTH = 4  # a wider counter has more clauses than an adder


def build(formula: Formula, reduction: Reduction) -> Literals:
    problem, table = reduction.problem, reduction.table
    matched = formula.variables("x: the pair is matched", table.pair_count)
    occupancy = Occupancy(formula, replace(table, capacity=_counter_targets(table)), matched, 0)

    # envies[a,h] <-> not good(a,h) and not x[a,h] and open[h]. With one seat, x implies good.
    has_more_seats = table.capacity[table.owner[table.first]] > 1
    no_envy = [occupancy.full_of_as_good(table.first), np.where(has_more_seats, matched, FALSE)]
    if problem.allow_closing:
        closed, coalition_excuses = closing.closed_and_excuses(
            formula, occupancy, problem.instance.lower, None
        )
        formula.add("no blocking coalition", *coalition_excuses)
        no_envy.append(closed)
    envies = all_of(formula, "the applicant envies the place", *(-column for column in no_envy))

    # cut[h,k] <-> cut[h,k-1] or someone in tie k envies h
    entries = np.arange(table.pair_count, 2 * table.pair_count)  # the places' lists
    pair, opens_tie = table.pair[entries], table.opens_group[entries]
    tie_offsets = np.append(np.flatnonzero(opens_tie), len(entries))
    place = table.owner[entries[opens_tie]]
    is_first_tie = run_starts(place)
    name = "cut[h,k]: h's cutoff is its tie k or a better one"
    cut = running_any(formula, name, envies[pair], tie_offsets, is_first_tie)

    # cut[h,k-1] -> not x[a,h], for a in tie k
    cut_before = np.where(is_first_tie, FALSE, np.roll(cut, 1))
    formula.add("nobody below the cutoff is admitted", -cut_before[owners_of(tie_offsets)], -matched[pair])

    # cut[h,last] -> full[h]
    is_last_tie = np.roll(is_first_tie, -1)
    full = occupancy.full_of_as_good(table.offsets[place[is_last_tie] + 1] - 1)
    large = _large_places(table)
    full[np.searchsorted(place[is_last_tie], large)] = _full_by_adder(formula, table, matched, large)
    formula.add("a place with a cutoff is full", -cut[is_last_tie], full)
    return Literals(matched)


def predict(reduction: Reduction) -> Size:
    table, large = reduction.table, _large_places(reduction.table)
    pairs, ties = table.pair_count, int(np.count_nonzero(table.opens_group[table.pair_count :]))
    gates = pairs if reduction.problem.allow_closing or (table.capacity[: table.left_count] > 1).any() else 0
    adders = int(table.lengths[large].sum()) + 32 * len(large)
    return (
        RunningCounts.predict(table.offsets, _counter_targets(table), True)
        .plus(Size(pairs + ties, 2 * pairs + 2 * ties))
        .plus(Size(gates, 4 * gates))
        .plus(Size(2 * adders, 15 * adders))
        .plus(closing.predict(reduction) if reduction.problem.allow_closing else Size(0, 0))
    )


def _large_places(table: Table) -> Ints:
    """The places whose loads are counted by adders."""
    width = np.minimum(table.capacity, table.lengths - table.capacity + 1)
    return table.left_count + np.flatnonzero(width[table.left_count :] > _MAX_COUNTER_WIDTH)


def _counter_targets(table: Table) -> Ints:
    """The capacities, but out of reach for a large place, so that its counter gets no cells."""
    targets, large = table.capacity.copy(), _large_places(table)
    targets[large] = table.lengths[large] + 1
    return targets


def _full_by_adder(formula: Formula, table: Table, matched: Ints, places: Ints) -> Ints:
    """Keeps each place within its capacity, and says whether it is full."""
    if not len(places):
        return places
    literals, capacity = matched[table.pair[table.entries_of(places)]], table.capacity[places]
    owner = owners_of(offsets_of(table.lengths[places]))
    load = add_up(formula, literals, np.zeros(len(literals), np.int64), owner, len(places))
    require_at_most(formula, "no more than the capacity", load, capacity)
    # A load within the capacity equals it once it has all of the capacity's bits.
    needed = (capacity[:, None] >> np.arange(load.shape[1])) & 1 == 1
    return -any_in(formula, "the place has a free seat", -load[needed], offsets_of(needed.sum(axis=1)))
