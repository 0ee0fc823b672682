"""Constraints, split into one part for each pair, person or place, so that a conflict can name those."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from satmatch.errors import counted
from satmatch.explanations.counting_arguments import lower_limits
from satmatch.model.constraints import Breach, Constraint
from satmatch.model.instance import Instance
from satmatch.model.matching import Matching
from satmatch.model.problem import Problem
from satmatch.model.rows import Lowered, Row, Rows

MAX_PARTS_APART = 8  # a conflict with more parts of one rule has them as one member


@dataclass(frozen=True, eq=False)
class PartsOfRule(Constraint):
    """A rule, for only some of the pairs, people or places that it covers."""

    rule: Constraint
    members: tuple[Constraint, ...]

    @property
    def goes_by_name(self) -> bool:
        return False

    def rows(self, instance: Instance) -> Iterator[Row | Rows]:
        return (rows for member in self.members for rows in member.rows(instance))

    def breaches(self, matching: Matching) -> Iterator[Breach]:
        return (breach for member in self.members for breach in member.breaches(matching))

    def parts(self, instance: Instance) -> list[Constraint]:
        return list(self.members)

    def __str__(self) -> str:
        shown = [str(each).removeprefix(f"{self.rule}: ") for each in self.members[:MAX_PARTS_APART]]
        rest = len(self.members) - len(shown)
        return f"{self.rule}, in {len(self.members):,} cases: {'; '.join(shown)}; and {rest:,} more"


class Parts:
    """`members` are the parts, those with a plain cause first. They go by their positions there."""

    def __init__(self, problem: Problem) -> None:
        instance, self._rules = problem.instance, problem.constraints
        split = [(rule, part) for rule, each in enumerate(self._rules) for part in each.parts(instance)]
        out_of_reach = _out_of_reach([part for _, part in split], instance)
        causes = [
            next(iter(part.doubts(instance)), out_of_reach.get(index))
            for index, (_, part) in enumerate(split)
        ]
        order = sorted(
            range(len(split)), key=lambda index: (index not in out_of_reach, causes[index] is None)
        )
        if out_of_reach:  # one part that cannot hold is the plainest of conflicts
            order = order[:1]
        self._totals = np.bincount([rule for rule, _ in split], minlength=len(self._rules))
        self._causes = [causes[index] for index in order]
        self.members = [split[index][1] for index in order]
        self.rule = [split[index][0] for index in order]
        first_of_kind: dict[type, int] = {}
        self.kind = [first_of_kind.setdefault(type(self._rules[rule]), rule) for rule in self.rule]

    def causes(self, kept: list[int]) -> tuple[str, ...]:
        """What is plainly amiss with these parts, each on its own."""
        return tuple(cause for each in kept if (cause := self._causes[each]) is not None)

    def constraints(self, kept: list[int]) -> tuple[Constraint, ...]:
        """These parts, with those of one rule put together again where they are many."""
        by_rule: dict[int, list[Constraint]] = {}
        for each in kept:
            by_rule.setdefault(self.rule[each], []).append(self.members[each])
        return tuple(member for rule, own in by_rule.items() for member in self._joined(rule, own))

    def _joined(self, rule: int, own: list[Constraint]) -> list[Constraint]:
        if len(own) <= MAX_PARTS_APART:
            return own
        whole = self._rules[rule]
        return [whole if len(own) == self._totals[rule] else PartsOfRule(whole, tuple(own))]


def _out_of_reach(parts: list[Constraint], instance: Instance) -> dict[int, str]:
    """By position: the cause, for each part that counts pairs and asks for more than there are."""
    rows, source = lower_limits(Lowered.of(part.rows(instance) for part in parts))
    causes = {}
    for row in np.flatnonzero(rows.is_count & (rows.lengths < rows.low)).tolist():
        part, length = int(source[row]), int(rows.lengths[row])
        pairs = f"only {counted(length, 'acceptable pair')}" if length else "no acceptable pair"
        causes[part] = f'{pairs} could count towards "{parts[part]}"'
    return causes
