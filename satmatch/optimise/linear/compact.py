"""The compact integer programme, for every market and every kind of stability.

Each list has a running load, tie by tie, and a 0-1 variable that says "full with partners this good".
A pair is then matched or refused by one of its ends, as in Delorme, Garcia, Gondzio, Kalcsics, Manlove and
Pettersson (2019). These rows state the same conditions as the clauses of the `order` encoding.
"""

import numpy as np

from satmatch.arrays import NO_INTS, Ints, locate, run_starts
from satmatch.model.table import Lists
from satmatch.optimise.linear.programme import ABSENT, ProgrammeBuilder, Term
from satmatch.theory.cutoffs.domain import Domain
from satmatch.theory.presolve.reduction import Reduction


def running_loads(builder: ProgrammeBuilder, lists: Lists, matched: Ints, least: Ints, most: Ints) -> Ints:
    """By entry: the column of its host's load down to its tie. `least` holds for a whole list."""
    opens = np.flatnonzero(lists.opens_group)
    tie, host = np.cumsum(lists.opens_group) - 1, lists.owner[opens]
    is_last = lists.group_end[opens] == lists.offsets[host + 1]
    is_first = run_starts(host)
    is_new = ~is_first | is_last | (lists.group_end[opens] > opens + 1)  # else it is the first pair itself
    loads, row, count = matched[opens].copy(), np.full(len(opens), ABSENT), np.count_nonzero(is_new)
    loads[is_new] = builder.columns(
        count, (least[host] * is_last)[is_new], most[host][is_new], is_integer=False
    )
    row[is_new] = np.arange(count)
    before = np.where(is_first, ABSENT, np.roll(loads, 1))
    builder.rows(
        count, Term(1, loads, row), Term(-1, before, row), Term(-1, matched, row[tie]), low=0, high=0
    )
    return loads[tie]


class CompactModel:
    """Adds its rows to a builder that has a column for each item. `domain` is None for roommates."""

    def __init__(self, builder: ProgrammeBuilder, reduction: Reduction, domain: Domain | None) -> None:
        self._builder, self._problem, self._domain = builder, reduction.problem, domain
        table = self._table = reduction.table
        hosts = table if domain is None else domain.market
        self._lists: Lists = table if domain is None else domain.market.lists
        self._seats = np.minimum(hosts.capacity, self._lists.lengths + 2)  # more could never be filled
        self._pair = hosts.pair
        least = 0 * self._seats if domain is None else np.minimum(domain.least_loads(), self._seats)
        self._blockers, self._load = [NO_INTS], NO_INTS
        if self._problem.stability == "none":
            builder.rows(len(least), Term(1, self._pair, self._lists.owner), low=least, high=self._seats)
        else:
            self._load = running_loads(builder, self._lists, self._pair, least, self._seats)
        self.runs = self._closing() if self._problem.allow_closing else np.full(table.agent_count, ABSENT)
        if self._problem.stability != "none":
            self._full, self._full_of_better = self._fullness()
            self._forbid_blocking_pairs()
            self._forbid_coalitions()
        if self._problem.instance.couples is not None:
            self._couples()

    @property
    def blockers(self) -> Ints:
        """In an almost-stable problem, a column for each thing that may block."""
        return np.concatenate(self._blockers)

    def _may_block(self, count: int) -> Term:
        if not self._problem.almost_stable:
            return Term(1, np.full(count, ABSENT))
        self._blockers.append(self._builder.columns(count))
        return Term(1, self._blockers[-1])

    def _fullness(self) -> tuple[Ints, Ints]:
        """By entry: its host is full with partners as good; and with better ones."""
        builder, lists, domain = self._builder, self._lists, self._domain
        has_several = self._seats[lists.owner] != 1
        opens = np.flatnonzero(lists.opens_group & has_several)
        host, rank = lists.owner[opens], lists.rank[opens]
        limits = (0, 1) if domain is None else (domain.high[host] <= rank, domain.low[host] <= rank)
        shut, full = builder.columns(len(opens), *limits), self._load.copy()
        full[opens] = shut
        full = full[lists.group_start]
        better = np.where(lists.group_start > lists.offsets[lists.owner], full[lists.group_start - 1], ABSENT)
        builder.rows(len(opens), Term(1, self._load[opens]), Term(-self._seats[host], shut), low=0)
        builder.rows(len(opens), Term(1, shut), Term(-1, better[opens]), low=0)
        below = np.flatnonzero(has_several & (better != ABSENT))
        builder.rows(len(below), Term(1, self._pair[below]), Term(1, better[below]), high=1)
        return full, better

    def _forbid_blocking_pairs(self) -> None:
        table, instance, stability = self._table, self._problem.instance, self._problem.stability
        pairs = np.arange(table.pair_count)
        if instance.couples is not None:
            pairs = pairs[table.owner[table.first] < instance.couples.members.min()]
        ends, blocks = (table.first[pairs], table.second[pairs]), self._may_block(len(pairs))
        one, other = (Term(1, self._full[end]) for end in ends)
        if stability != "weak":
            one_loses, other_loses = (Term(1, self._full_of_better[end]) for end in ends)
            excuses = (
                [(one_loses, other_loses)]
                if stability == "super"
                else [(one_loses, other), (one, other_loses)]
            )
            for excuse in excuses:
                self._builder.rows(len(pairs), Term(1, pairs), *excuse, blocks, low=1)
            return
        # An end with one seat counts the pair itself, which must be counted once in all.
        counted = sum((self._seats[table.owner[end]] == 1).astype(np.int64) for end in ends)
        terms, runs = [Term(1 - counted, pairs), one, other, blocks], self.runs[table.partner[ends[0]]]
        if instance.lecturers is not None:
            terms.append(self._lecturer_refuses(terms))
        self._builder.rows(len(pairs), *terms, Term(-1, runs), low=runs == ABSENT)

    def _lecturer_refuses(self, other_excuses: list[Term]) -> Term:
        """A lecturer's own student needs one of the other excuses."""
        assert self._domain is not None
        market, builder = self._domain.market, self._builder
        pairs, count = np.arange(market.pair_count), int(market.supervision.max()) + 1
        supervises = builder.columns(count, is_integer=False)
        builder.rows(count, Term(1, supervises), Term(-1, pairs, market.supervision), low=0, high=0)
        builder.rows(len(pairs), *other_excuses, Term(-1, supervises[market.supervision]), low=0)
        return Term(1, self._full[market.entries[2]])

    def _closing(self) -> Ints:
        """By agent: the column that says that it runs, or ABSENT if it cannot close."""
        assert self._domain is not None
        builder, domain, market = self._builder, self._domain, self._domain.market
        places = np.flatnonzero(market.closable & (market.lists.lengths > 0))
        runs = np.full(market.host_count, ABSENT)
        runs[places] = builder.columns(len(places), domain.runs[places], ~domain.closed[places])
        if len(self._load):
            load = Term(1, self._load[market.lists.offsets[places + 1] - 1])
        else:
            row = np.arange(len(places)).repeat(self._table.lengths[places])
            load = Term(1, self._pair[self._table.entries_of(places)], row)
        builder.rows(len(places), load, Term(-market.quota[places], runs[places]), low=0)
        builder.rows(len(places), load, Term(-self._seats[places], runs[places]), high=0)
        pairs = np.flatnonzero(market.closable[market.place])
        builder.rows(len(pairs), Term(1, pairs), Term(-1, runs[market.place[pairs]]), high=0)
        return runs

    def _forbid_coalitions(self) -> None:
        """All but fewer than its quota of a closed place's applicants are content."""
        table, quota = self._table, self._problem.instance.lower
        places = np.flatnonzero(self.runs != ABSENT)
        if not len(places):
            return
        needed = np.maximum(table.lengths[places] - quota[places] + 1, 0)
        row = np.repeat(np.arange(len(places)), table.lengths[places])
        content = Term(1, self._full[table.mirror[table.entries_of(places)]], row)
        blocks = Term(needed, self._may_block(len(places)).columns)
        self._builder.rows(len(places), content, Term(needed, self.runs[places]), blocks, low=needed)

    def _couples(self) -> None:
        builder, table, instance = self._builder, self._table, self._problem.instance
        assert instance.couples is not None
        pairs = locate(table.origin, instance.options.pairs)
        is_left = ((pairs >= 0) == (instance.options.pairs >= 0)).all(
            axis=1
        )  # presolve may have taken a pair
        every = table.pair_count + np.arange(len(is_left))
        builder.row(1, every[~is_left], high=0)
        pairs, taken, couple = pairs[is_left], every[is_left], instance.options.couple[is_left]
        own = table.entries_of(np.sort(instance.couples.members.ravel()))
        uses = (Term(-1, taken, locate(own, column)) for column in pairs.T)
        builder.rows(len(own), Term(1, own), *uses, low=0, high=0)
        content = builder.columns(len(taken), is_integer=False)
        before = np.where(run_starts(couple), ABSENT, content - 1)
        builder.rows(len(taken), Term(1, content), Term(-1, before), Term(-1, taken), low=0, high=0)
        if self._problem.stability != "none":
            refusals = self._refusals(pairs)
            builder.rows(len(taken), Term(1, content), *refusals, self._may_block(len(taken)), low=1)

    def _refusals(self, pairs: Ints) -> list[Term]:
        """For each member of an option: others as good leave the hospital no room for those who apply."""
        entry = np.append(self._table.second, ABSENT)[pairs]
        place = np.append(self._table.owner, ABSENT)[entry]
        together = (pairs >= 0).all(axis=1) & (place[:, 0] == place[:, 1])
        refusals = []
        for member in (0, 1):
            refuses = self._builder.columns(len(pairs), most=pairs[:, member] >= 0)
            worst = np.where(together, entry.max(axis=1), entry[:, member])
            self._builder.rows(
                len(pairs),
                Term(1, np.append(self._load, ABSENT)[worst]),
                Term(-1, pairs[:, member]),
                Term(-1, np.where(together, pairs[:, 1 - member], ABSENT)),
                Term(together - self._seats[place[:, member]], refuses),
                low=0,
            )
            refusals.append(Term(1, refuses))
        return refusals
