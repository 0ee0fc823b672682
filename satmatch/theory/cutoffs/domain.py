"""What is still possible at a node of the search: a range for each cutoff, and the pairs allowed and forced.

Propagation applies the definition of stability to the ranges. A host *may refuse* a pair if its range
reaches that rank and enough others as good are allowed to fill it. A pair that no other host may refuse
is a *claim* on its last host, which must either take it or refuse it. So a host with as many claims as
seats is full at their rank, and everyone below them is out. This is deferred acceptance from both sides
at once, in the form that holds for every way to break the ties. It never removes a stable matching.
"""

from dataclasses import dataclass

import numpy as np

from satmatch.arrays import Bools, Ints
from satmatch.deadline import NEVER, Deadline
from satmatch.theory.cutoffs.market import OPEN, Market
from satmatch.theory.presolve.forced_pairs import plain_decisions
from satmatch.theory.presolve.reduction import Reduction

# Every round is sound alone, so these may stop it before the fixed point. They keep the work linear.
_MIN_ROUNDS, _WORK_ALLOWANCE = 30, 20_000_000


@dataclass(eq=False)
class Domain:
    market: Market
    low: Ints  # by host: its cutoff is at least this
    high: Ints  # and at most this; below OPEN, the host is full
    allowed: Bools  # by pair
    forced: Bools
    runs: Bools  # by host: it reaches its quota. Only a place that may close starts without this
    closed: Bools

    @staticmethod
    def whole(market: Market) -> "Domain":
        hosts, pairs = market.host_count, market.pair_count
        low, high = np.zeros(hosts, np.int32), np.full(hosts, OPEN, np.int32)
        allowed, forced = np.ones(pairs, np.bool_), np.zeros(pairs, np.bool_)
        return Domain(market, low, high, allowed, forced, ~market.closable, np.zeros(hosts, np.bool_))

    def copy(self) -> "Domain":
        low, high = self.low.copy(), self.high.copy()
        marks = (each.copy() for each in (self.allowed, self.forced, self.runs, self.closed))
        return Domain(self.market, low, high, *marks)

    def least_loads(self) -> Ints:
        market = self.market
        return np.where(self.high < OPEN, market.capacity, market.quota * self.runs)

    def size(self) -> int:
        """A number that falls whenever the domain narrows in a way that a flow can see."""
        narrowed = (self.high < OPEN, self.forced, self.runs, self.closed)
        return int(np.count_nonzero(self.allowed) - sum(np.count_nonzero(each) for each in narrowed))

    def propagate(self, deadline: Deadline = NEVER) -> int:
        """Narrows to a fixed point. Returns how many rounds it took, or 0 if no stable matching is left."""
        rounds = _MIN_ROUNDS + _WORK_ALLOWANCE // (1000 + len(self.market.pair))
        for done in range(1, rounds + 1):
            deadline.check()
            self._drop_beyond(self.high)
            before = self.size(), self.high.sum(dtype=np.int64)
            if not self._round() or (self.low > self.high).any():
                return 0
            if before == (self.size(), self.high.sum(dtype=np.int64)):
                return done
        return rounds

    def _round(self) -> bool:
        market = self.market
        allowed = self.allowed[market.pair]
        counts = market.counts(allowed)
        np.maximum(self.low, market.filling_rank(counts), out=self.low)
        if (self.low > self.high).any() or (self.forced & ~self.allowed).any():
            return False
        if market.may_close:
            self.closed |= market.closable & (market.totals(counts) < market.quota)
            self.runs |= self.high < OPEN
            self.runs[market.place[self.forced]] = True
            if (self.closed & self.runs).any():
                return False
            self.allowed &= ~self.closed[market.place]
        if market.is_stable:
            return self._apply_stability(allowed, market.as_good(counts))
        np.minimum(self.high, market.filling_rank(market.counts(self.forced[market.pair])), out=self.high)
        return True

    def _drop_beyond(self, ranks: Ints) -> None:
        within = self.market.rank <= ranks[self.market.host]
        for entries in self.market.entries:
            self.allowed &= within[entries]

    def _apply_stability(self, allowed: Bools, as_good: Ints) -> bool:
        market, count = self.market, self.market.pair_count
        seats, of_place = market.capacity[market.host], market.entries[1]
        others = as_good - allowed
        if market.has_lecturers:
            others[2 * count :] = self._others_of_lecturers(allowed, as_good)
        may_refuse = (others >= seats) & (self.low[market.host] <= market.rank)
        by_person, by_place = may_refuse[:count], may_refuse[of_place]
        if market.may_close:
            if not self._apply_closing(~by_person):
                return False
            by_place |= ~self.runs[market.place]
        by_lecturer = may_refuse[market.entries[2]] if market.has_lecturers else np.zeros(count, np.bool_)

        claims = np.zeros(len(seats), np.bool_)
        claims[:count] = ~(by_place | by_lecturer)
        claims[of_place] = ~(by_person | by_lecturer)
        self.forced |= claims[:count] & ~by_person
        claims |= self.forced[market.pair]
        if market.has_lecturers:
            claims[2 * count :] = self._claims_on_lecturers(~by_person, ~by_place)
        np.minimum(self.high, market.filling_rank(market.counts(claims)), out=self.high)
        denied = np.flatnonzero(claims[: 2 * count] & ~allowed[: 2 * count])  # so they must be refused
        denied = denied[self.runs[market.host[denied]]]
        np.minimum.at(self.high, market.host[denied], market.rank[denied])
        if market.has_lecturers:
            denied = market.entries[2][~(by_person | by_place | self.allowed)]
            np.minimum.at(self.high, market.host[denied], market.rank[denied])
        return True

    def _apply_closing(self, keen: Bools) -> bool:
        """A `keen` person is at the place or wants it. A closed place has fewer of them than its quota."""
        market = self.market
        keen_count = np.bincount(market.place[keen], minlength=market.host_count)
        self.runs |= keen_count >= market.quota
        has_all_it_can = self.closed & (keen_count == market.quota - 1)
        content = np.flatnonzero(has_all_it_can[market.place] & ~keen)
        np.minimum.at(self.high, market.person[content], market.person_rank[content])
        return not (self.closed & self.runs).any()

    def _others_of_lecturers(self, allowed: Bools, as_good: Ints) -> Ints:
        """By lecturer's entry: at most how many others as good it can take, given its projects' seats."""
        market = self.market
        seated = self._within_seats(allowed)
        is_spare = as_good[market.entries[1]] > market.capacity[market.place]  # another would take its seat
        own = (self.allowed & ~is_spare)[market.pair]
        return (market.as_good(market.counts(seated[market.pair])) - own)[2 * market.pair_count :]

    def _claims_on_lecturers(self, keen: Bools, unrefused: Bools) -> Bools:
        """A lecturer who does not refuse a keen student has that student, or a better one, on the project."""
        market = self.market
        marks = (keen | self.forced)[market.pair]
        # Whichever of the two refuses, a project that its keen students would fill takes nobody worse.
        self.allowed &= market.place_rank <= market.filling_rank(market.counts(marks))[market.place]
        # A lecturer's own student can move to any project that does not refuse them, so takes none worse.
        best = np.full(market.pair_count, OPEN, np.int32)
        np.minimum.at(best, market.supervision[unrefused], market.person_rank[unrefused])
        self.allowed &= market.person_rank <= best[market.supervision]
        return self._within_seats(marks)[market.pair[2 * market.pair_count :]]

    def _within_seats(self, marks: Bools) -> Bools:
        """By pair: it is marked, and among the first marks of its project, as many as that has seats."""
        market, entries = self.market, self.market.entries[1]
        counts = market.counts(marks)
        before = counts[entries] - counts[market.lists.offsets[market.place]]
        return marks[entries] & (before < market.capacity[market.place])


def domain_of(reduction: Reduction) -> Domain | None:
    """The propagated domain of a two-sided problem, with the side constraints that force or forbid pairs."""
    domain, count = Domain.whole(Market(reduction.problem, reduction.table)), reduction.table.pair_count
    forced, forbidden, possible, _ = plain_decisions(reduction)
    if not possible:
        return None
    domain.allowed[forbidden[forbidden < count]] = False
    domain.forced[forced[forced < count]] = True
    return domain if domain.propagate(deadline=reduction.deadline) else None
