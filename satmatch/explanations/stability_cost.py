"""How many places, or how much of the wishes, a result gives up for stability.

The problem is solved again with no stability, for those two aims alone. A matching that does better shows
what can be gained. Only a bound on the stable matchings shows that stability is to blame.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from satmatch.deadline import Deadline
from satmatch.errors import SatmatchError, SolverError, counted, warn
from satmatch.explanations.without_stability import can_drop_stability, for_advice
from satmatch.model.objectives import Objective, Value, resolve_objectives
from satmatch.model.problem import Problem
from satmatch.model.result import Result
from satmatch.optimise.driver import solved
from satmatch.optimise.settings import Settings

_SIZE, _WISHES = "max-size", "wishes"


@dataclass(frozen=True)
class StabilityCost:
    """`stable` and `unstable` are the values of the best matchings found with stability and without."""

    objective: str  # the first of max-size and wishes on which they differ
    stable: Mapping[str, Value]
    unstable: Mapping[str, Value]
    at_least: Decimal  # the proved cost in that objective; 0 if a better stable matching may close the gap
    is_whole: bool  # the cost is also proved to be no more
    exact: bool  # False: a bound that it relies on rests on floating point
    noun: str  # for what max-size counts

    def __str__(self) -> str:
        changes = " and ".join(map(self._change, self.stable))
        evidence = f"with --stability none, a matching has {changes}"
        if not self.at_least:
            lost = f"{self.noun}s" if self.objective == _SIZE else "wishes"
            return f"Stability may cost {lost}: {evidence}. A better stable matching is not ruled out."
        if self.objective == _SIZE:
            amount = counted(int(self.at_least), self.noun)
        else:
            amount = f"{self.at_least.normalize():f} in missed wishes"
        caveat = "" if self.exact else " The proof rests on floating-point arithmetic."
        return f"Stability costs {'' if self.is_whole else 'at least '}{amount}: {evidence}.{caveat}"

    def _change(self, name: str) -> str:
        before, after = self.stable[name], self.unstable[name]
        has = (
            f"{after} {self.noun}{'s' * (after != 1)} filled"
            if name == _SIZE
            else f"a wishes cost of {after}"
        )
        return has if before == after else f"{has} instead of {before}"


def cost_of_stability(result: Result, settings: Settings, seconds: float = 2.0) -> StabilityCost | None:
    """None if the result has no stable matching, or if no matching that does better turns up in the time."""
    problem = result.problem
    if result.matching is None or result.interrupted or not can_drop_stability(problem):
        return None
    deadline, aims = Deadline(min(seconds, settings.deadline.remaining())), _aims_of(problem)
    names = [aim.name for aim in aims]
    is_solved_for_aims = names == [each.name for each in problem.objectives[: len(aims)]]
    try:
        if not is_solved_for_aims:
            result = solved(replace(problem, objectives=aims), for_advice(settings, deadline.remaining() / 2))
        if result.matching is None or result.interrupted:
            return None
        relaxed = replace(problem, stability="none", objectives=aims)
        unstable = solved(relaxed, for_advice(settings, deadline.remaining()))
    except SolverError as error:
        warn(f"what stability costs is not known, since {error}")
        return None
    except (SatmatchError, MemoryError, KeyboardInterrupt):  # advice must never cost the result
        return None
    return None if unstable.matching is None else _compared(result, unstable, names)


def _aims_of(problem: Problem) -> tuple[Objective, ...]:
    """In the problem's own order. Size always counts, since placing no one grants most wishes."""
    aims = tuple(each for each in problem.objectives if each.name in (_SIZE, _WISHES))
    has_size = any(aim.name == _SIZE for aim in aims)
    return aims if has_size else (*resolve_objectives(problem.instance, _SIZE), *aims)


def _compared(stable: Result, unstable: Result, names: list[str]) -> StabilityCost | None:
    differing = [name for name in names if stable.values[name] != unstable.values[name]]
    if not differing or _gain(name := differing[0], stable.values[name], unstable.values[name]) < 0:
        return None
    earlier, at_least = names[: names.index(name)], Decimal(0)
    if _is_proved(stable, earlier):  # else its bound on this aim says nothing
        at_least = max(at_least, _gain(name, stable.bounds[name], unstable.values[name]))
    is_whole = bool(at_least) and all(_is_proved(each, [*earlier, name]) for each in (stable, unstable))
    values = ({name: each.values[name] for name in names} for each in (stable, unstable))
    noun = "place" if stable.problem.instance.is_two_sided else "room"
    exact = stable.exact and (unstable.exact or not is_whole)
    return StabilityCost(name, next(values), next(values), at_least, is_whole, exact, noun)


def _gain(name: str, before: Value, after: Value) -> Decimal:
    rise = Decimal(str(after)) - Decimal(str(before))
    return rise if name == _SIZE else -rise


def _is_proved(result: Result, names: list[str]) -> bool:
    return all(result.bounds[name] == result.values[name] for name in names)
