"""A two-sided market as the flow and cutoff methods see it.

A *host* is anyone with a list and a capacity: a person, a place or a lecturer. Hosts are numbered as the
table's agents, with the lecturers after them. A host's *cutoff* in a matching is the rank of its worst
partner if it is full, and OPEN if it is not. A host *refuses* a pair that it ranks no better than its
cutoff, and a matching is weakly stable if each pair outside it is refused by one of its hosts.
"""

from functools import cached_property

import numpy as np

from satmatch.arrays import NO_INTS, Bools, Ints, offsets_of
from satmatch.model.constraints import LowerQuota
from satmatch.model.features import CLOSING, LECTURERS, STRONG_OR_SUPER, WEAK_TWO_SIDED
from satmatch.model.problem import Problem
from satmatch.model.table import Lists, Table

OPEN = 2**30
HAS_CUTOFFS = WEAK_TWO_SIDED | {STRONG_OR_SUPER, LECTURERS, CLOSING}


class Market:
    def __init__(self, problem: Problem, table: Table) -> None:
        staff, count = problem.instance.lecturers, table.pair_count
        self.table, self.pair_count = table, count
        self.people = slice(0, table.left_count)
        self.places = slice(table.left_count, table.agent_count)
        self.has_lecturers = staff is not None
        # Elsewhere the methods keep to the capacities and quotas, which is a relaxation.
        self.is_stable = problem.features <= HAS_CUTOFFS
        self.may_close = problem.allow_closing

        self.lists: Lists = table
        self.capacity: Ints = table.capacity
        self.pair: Ints = table.pair.astype(np.intp)  # by entry, in all hosts' lists
        self.entries: list[Ints] = [table.first.astype(np.intp), table.second.astype(np.intp)]  # by role
        self.lecturer_of_place: Ints = NO_INTS
        if staff is not None:
            lecturer, rank = staff.of_pairs(table), table.rank[table.second]
            order = np.lexsort((rank, lecturer))
            offsets = offsets_of(np.bincount(lecturer, minlength=len(staff.names)))
            self.lists = Lists.joined(table, Lists(offsets, table.owner[order], rank[order]))
            self.capacity = np.concatenate([table.capacity, staff.capacity])
            self.pair = np.concatenate([self.pair, order])
            self.entries.append(2 * count + np.argsort(order))
            self.lecturer_of_place = table.agent_count + staff.of_project
        self.host_count = len(self.capacity)
        self.lecturers = slice(table.agent_count, self.host_count)
        self.host: Ints = self.lists.owner.astype(np.intp)  # by entry
        self.rank: Ints = self.lists.rank  # by entry
        self.person, self.place = self.host[:count], self.host[self.entries[1]]  # by pair
        self.person_rank, self.place_rank = self.rank[:count], self.rank[self.entries[1]]
        self.quota = np.zeros(self.host_count, np.int64)  # the least load of a place that runs
        if self.may_close:
            self.quota[: table.agent_count] = problem.instance.lower * (problem.instance.lower > 1)
        self.closable: Bools = self.quota > 0
        for rule in problem.constraints:  # hard quotas are side constraints, which `explain` drops in turn
            if isinstance(rule, LowerQuota):
                self.quota[problem.instance.sides[-1].find(rule.place)] = rule.quota

    @cached_property
    def people_take_one(self) -> bool:
        return bool((self.capacity[self.people] <= 1).all())

    @cached_property
    def supervision(self) -> Ints:
        """By pair: a number that it shares with the pairs of the same student and the same lecturer."""
        keys = self.person * self.host_count + self.host[self.entries[2]]
        return np.unique(keys, return_inverse=True)[1]

    def counts(self, marked: Bools) -> Ints:
        """For marks on the entries: how many come before each entry, and at last how many there are."""
        before = np.zeros(len(marked) + 1, np.int32)
        np.cumsum(marked, out=before[1:], dtype=np.int32)
        return before

    def as_good(self, counts: Ints) -> Ints:
        """By entry: the marks in its host's list at its rank or better, its own included."""
        return counts[self.lists.group_end] - counts[self._list_start]

    def totals(self, counts: Ints) -> Ints:
        """By host: the marks in its list."""
        at_ends = counts[self.lists.offsets]
        return at_ends[1:] - at_ends[:-1]

    def rank_of_nth(self, counts: Ints, nth: Ints) -> Ints:
        """By host: the rank of the nth mark in its list, counted from 1; OPEN if there are fewer."""
        offsets = self.lists.offsets
        after = np.searchsorted(counts, (counts[offsets[:-1]] + nth).astype(np.int32))
        return np.where(after <= offsets[1:], self._rank_before[np.maximum(after, offsets[:-1])], OPEN)

    def filling_rank(self, counts: Ints) -> Ints:
        """By host: the rank at which the marks would fill it. With no seats, it is full before any rank."""
        return np.where(self.capacity > 0, self.rank_of_nth(counts, self._fillable), 0)

    def cutoffs_of(self, matched: Bools) -> Ints:
        """Each host's cutoff in the matching of the marked pairs."""
        return self.filling_rank(self.counts(matched[self.pair]))

    def loads(self, matched: Bools) -> Ints:
        return self.totals(self.counts(matched[self.pair]))

    @cached_property
    def _list_start(self) -> Ints:
        return self.lists.offsets[self.host]

    @cached_property
    def _fillable(self) -> Ints:
        return np.minimum(self.capacity, self.lists.lengths + 1)

    @cached_property
    def _rank_before(self) -> Ints:
        return np.concatenate([[0], self.rank, [OPEN]], dtype=np.int32)
