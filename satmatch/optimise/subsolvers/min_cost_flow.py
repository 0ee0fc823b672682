"""The best matching that capacities, quotas and the propagated cutoffs allow, by minimum-cost flow.

That is a bound in any two-sided market, and the answer whenever the checker accepts it. If places rank
no one, a pair blocks only where a seat is free, so a matching that is best for the left side is stable
without being asked to be (Kwanashie, Irving, Manlove and Sng, 2014). The flow then settles the whole
list of objectives at once, each stage on the optimal flows of those before it.
"""

import numpy as np

from satmatch.arrays import Ints
from satmatch.model.features import COUPLES, TWO_SIDED_CORE
from satmatch.optimise.bounds import NO_MATCHING, Settled
from satmatch.optimise.flows.relaxation import Aim, FlowRelaxation, Relaxed
from satmatch.optimise.flows.suitability import (
    first_flow_cost,
    fits_flow,
    has_pairs,
    suits_cutoffs,
    suits_pair_relaxation,
)
from satmatch.optimise.state import SharedState
from satmatch.optimise.subsolver import Subsolver, Turn, Turns
from satmatch.stages import Cost, Stage, size_cost
from satmatch.theory.cutoffs.domain import Domain
from satmatch.theory.ties.tie_breaking import favouring

_MAX_PROFILE = 30  # ranks, each of which takes a flow


class MinCostFlow(Subsolver):
    name = "min-cost-flow"
    model = "flows"
    accepts = TWO_SIDED_CORE
    kinds = ("sum", "absolute", "larger", "worst", "squares")

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._foreseen: list[Settled] = []  # from the first stage on, each with its bound given those before

    def applies(self) -> bool:
        return has_pairs(self.state) and not self.state.stage.costs[0].blocking

    def set_up(self) -> float:
        """Where it is often the answer, or a bound that the others need, it goes first."""
        state = self.state
        if not self.is_at_home():
            return first_flow_cost(state)
        return (
            0.0 if suits_cutoffs(state) or not state.problem.demands_stability else first_flow_cost(state) / 4
        )

    def is_at_home(self) -> bool:
        """Its flow is seldom stable for couples, and its bound on ranks is weak with one seat a place."""
        state = self.state
        if state.goal is None:
            return COUPLES not in state.models.features
        return not state.problem.demands_stability or not suits_pair_relaxation(state)

    def turns(self) -> Turns:
        state = self.state
        if state.models.domain is None:
            state.prove_infeasible()
            return
        if len(state.bounds.trusted) < len(state.bounds.settled):
            state.prove_for_trusted(
                self._least(FlowRelaxation(state, state.models.domain, state.bounds.trusted), state.stage)
            )
        if state.deadline.finite and state.bounds.position > 0:
            self._bound_profile(state.models.domain)
        if (bound := self._foreseen_bound()) is not None:
            state.prove(bound)
            return
        flows = FlowRelaxation(state, state.models.domain, state.bounds.settled)
        if state.incumbent.pairs is None:
            self._find_any(flows)
        elif fits_flow(state.stage):
            yield from self._settle(flows)
        else:
            state.prove(self._least(flows, state.stage, offer=True))

    def _find_any(self, flows: FlowRelaxation) -> None:
        """The largest matching, and of those the best for both sides, is the likeliest to be stable."""
        state = self.state
        size, _ = size_cost(state.reduction)
        aim, relaxed = self._solve(flows, size.negated(), _rank_sums(flows))
        if aim.value(relaxed.cost) == NO_MATCHING:
            state.prove_infeasible()
        else:
            self._offer(relaxed.pairs)

    def _settle(self, flows: FlowRelaxation) -> Turns:
        state, self._foreseen = self.state, list(self.state.bounds.settled)
        stages = [state.stage, *(state.bounds.later if _is_nearly_a_flow(flows) else ())]
        for stage in stages:
            if not fits_flow(stage):
                break
            bound, relaxed = self._hold_at_least(flows, stage)
            self._foreseen.append(Settled(stage, bound))
            if stage is state.stage:
                state.prove(bound)
            if len(stages) == 1:
                yield Turn(flows.spent())
        if not state.offer_reduced(relaxed.pairs):
            none = np.zeros(len(state.reduction.items), np.int64)
            _, by_ranks = self._solve(flows, Cost(none, none), _rank_sums(flows))
            self._offer(by_ranks.pairs)

    def _bound_profile(self, domain: Domain) -> None:
        """After an unproved objective, a profile's counts bound it well together, and hardly at all apart."""
        state, before = self.state, self.state.bounds.goals[self.state.bounds.position - 1]
        stages = [goal.stage for goal in state.bounds.goals if goal.objective is state.objective]
        is_after_a_gap = (
            len(state.bounds.trusted) < state.bounds.position
            or before.bound.value < state.bounds.settled[-1].limit
        )
        if is_after_a_gap and stages[0] is state.stage and 1 < len(stages) <= _MAX_PROFILE:
            flows = FlowRelaxation(state, domain, state.bounds.trusted)
            state.prove_profile([self._hold_at_least(flows, stage)[0] for stage in stages])

    def _hold_at_least(self, flows: FlowRelaxation, stage: Stage) -> tuple[int, Relaxed]:
        """Solves a stage, and keeps it at that optimum."""
        aim, relaxed = self._solve(flows, stage.costs[0])
        flows.hold(stage, aim.value(relaxed.cost), aim, relaxed)
        return aim.value(relaxed.cost), relaxed

    def _foreseen_bound(self) -> int | None:
        state = self.state
        if not 0 <= state.bounds.position < len(self._foreseen):
            return None
        holds = all(
            now.limit <= then.limit for now, then in zip(state.bounds.settled, self._foreseen, strict=False)
        )
        return self._foreseen[state.bounds.position].limit if holds else None

    def _least(self, flows: FlowRelaxation, stage: Stage, offer: bool = False) -> int:
        """A bound on a stage of any kind."""
        if stage.kind == "worst":
            return self._least_threshold(flows, stage.costs[0].weights, offer)
        bounds = []
        for cost in stage.branches:
            aim, relaxed = self._solve(flows, cost, _rank_sums(flows) if offer else None)
            bounds.append(aim.value(relaxed.cost))
            if offer:
                self._offer(relaxed.pairs)
        return max(bounds)

    def _least_threshold(self, flows: FlowRelaxation, ranks: Ints, offer: bool) -> int:
        """Binary search on the worst rank that leaves a flow."""
        none = np.zeros_like(ranks)
        aim, low, high = flows.aim(Cost(none, none), _rank_sums(flows)), 0, self.state.bounds.upper
        while low < high:
            middle, domain = (low + high) // 2, flows.domain.copy()
            domain.allowed &= ranks[: len(domain.allowed)] <= middle
            relaxed = flows.solve(aim, domain) if domain.propagate(deadline=self.state.deadline) else None
            if relaxed is None or aim.value(relaxed.cost) > 0:
                low = middle + 1
                continue
            high = middle
            if offer:
                self._offer(relaxed.pairs)
        return low

    @staticmethod
    def _solve(flows: FlowRelaxation, cost: Cost, tie_break: Ints | None = None) -> tuple[Aim, Relaxed]:
        aim = flows.aim(cost, tie_break)
        return aim, flows.solve(aim, flows.domain, once=True)

    def _offer(self, pairs: Ints) -> None:
        """Deferred acceptance, with ties broken in its favour, turns a flow into a stable matching."""
        state = self.state
        if not state.offer_reduced(pairs) and state.reduction.has_weak_ties:
            random = np.random.default_rng(state.settings.seed)
            state.offer_reduced(favouring(state.reduction.table, pairs, random).left_optimal(state.deadline))


def _rank_sums(flows: FlowRelaxation) -> Ints:
    market = flows.domain.market
    return market.person_rank.astype(np.int64) + market.place_rank


def _is_nearly_a_flow(flows: FlowRelaxation) -> bool:
    """Whether stability is not asked for, or one side is indifferent among the pairs that are left."""
    domain, market = flows.domain, flows.domain.market
    if not market.is_stable:
        return True
    counts = market.counts(domain.allowed[market.pair])
    totals = market.totals(counts)
    best, worst = (market.rank_of_nth(counts, np.maximum(nth, 1)) for nth in (np.minimum(totals, 1), totals))
    is_indifferent = (best == worst) | (totals <= market.capacity)
    return bool(is_indifferent[market.people].all() or is_indifferent[market.people.stop :].all())
