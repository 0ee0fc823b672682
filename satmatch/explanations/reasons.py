"""Why a pair is missing from one matching, read off the matching with no search."""

from typing import Any, Literal, NamedTuple

import numpy as np

from satmatch.arrays import Ints
from satmatch.model.checker.standing import Group, Standing
from satmatch.model.items import items_of
from satmatch.model.matching import Matching
from satmatch.model.naming import Name
from satmatch.model.result import Result

Kind = Literal["matched", "unacceptable", "blocking", "content", "full", "lecturer-full", "closed", "couple"]

_NO_RANK = np.iinfo(np.int32).max


class Cause(NamedTuple):
    kind: Kind
    text: str
    others: tuple[Name, ...] = ()  # whom the place, or its lecturer, holds instead


class Causes:
    """Agents are given by number: `one` asks, and `other` is the place or the roommate."""

    def __init__(self, result: Result, matching: Matching) -> None:
        self._result, self._instance, self._table = result, matching.instance, matching.instance.table
        self._pairs, self._standing = matching.pair_numbers, Standing(self._table, matching.pair_numbers)

    def preferred_by(self, one: int) -> list[int]:
        """Everyone on its list, as given, whom it would rather have."""
        given, held = self._instance.given, self._partners(one)
        entries = slice(given.offsets[one], given.offsets[one + 1])
        listed = given.partner[entries][given.rank[entries] < self._rank_to_beat(one)]
        return listed[~np.isin(listed, held)].tolist()

    def of(self, one: int, other: int) -> Cause:
        instance, table = self._instance, self._table
        a, b = instance.names[one], instance.names[other]
        pair = int(table.find_pairs(np.array([one]), np.array([other]))[0])
        if pair < 0:
            return Cause("unacceptable", self._why_unacceptable(one, other))
        if pair in self._pairs:
            return Cause("matched", f"{a} is matched with {b}.")
        if any(self._involves(blocker, a, b) for blocker in self._result.blocking_pairs):
            return Cause("blocking", self._why_blocking_is_allowed(one, other))
        entry = int(table.first[pair] if table.owner[table.first[pair]] == one else table.second[pair])
        if (contentment := self._contentment(one, entry)) is not None:
            return Cause("content", contentment)
        return self._refusal(one, other, int(table.rank[table.mirror[entry]]))

    def _why_blocking_is_allowed(self, one: int, other: int) -> str:
        problem, a, b = self._result.problem, self._instance.names[one], self._instance.names[other]
        if problem.stability != "none":
            return f"Nothing keeps {a} from {b}: they block this matching."
        if problem.allow_closing and self._instance.lower[other] and not self._standing.load[other]:
            state = "does not run"
        else:
            state = (
                f"is full, but not with people it prefers to {a}"
                if self._standing.full[other]
                else "has room"
            )
        return f"{b} {state}. With no stability, only the objectives and constraints decide."

    def _refusal(self, one: int, other: int, rank: int) -> Cause:
        instance, table, standing = self._instance, self._table, self._standing
        a, b = instance.names[one], instance.names[other]
        held = standing.entries[standing.agents == other]
        if standing.full[other] and (table.rank[held] <= rank).all():
            return self._full("full", str(b), held, a, rank)
        if (staff := instance.lecturers) is not None:
            lecturer = staff.of_project[other - table.left_count]
            projects = table.left_count + np.flatnonzero(staff.of_project == lecturer)
            held = standing.entries[np.isin(standing.agents, projects)]
            return self._full(
                "lecturer-full", f"{b} has room, but its lecturer {staff.names[lecturer]}", held, a, rank
            )
        if instance.couples is None:
            quota = instance.lower[other]
            return Cause(
                "closed", f"{b} does not run: fewer than its lower quota of {quota} would move to it."
            )
        members = instance.couples.members[self._couple_of(one)]
        spouse = instance.names[members[members != one][0]]
        return Cause("couple", f"{b} would take {a}, but no better joint choice then has room for {spouse}.")

    def _full(self, kind: Kind, subject: str, held: Ints, applicant: Name, rank: int) -> Cause:
        if not len(held):
            return Cause(kind, f"{subject} has a capacity of 0.")
        ranks = self._table.rank[held]
        names = tuple(self._instance.names[a] for a in self._table.partner[held[np.lexsort((held, ranks))]])
        whom = "ranked above" if (ranks < rank).all() else "ranked no lower than"
        return Cause(kind, f"{subject} is full with {', '.join(map(str, names))}, {whom} {applicant}.", names)

    def _contentment(self, one: int, entry: int) -> str | None:
        """Why `one` would not gain, if it would not."""
        instance, table, limit = self._instance, self._table, self._rank_to_beat(one)
        a, b = instance.names[one], instance.names[table.partner[entry]]
        if self._couple_of(one) is not None:
            has_pair = (instance.options.pairs == table.pair[entry]).any(axis=1)
            gains = (instance.options.rank[has_pair] < limit).any()
            return None if gains else f"No better joint choice that is open to the couple puts {a} at {b}."
        if table.rank[entry] < limit:
            return None
        held = ", ".join(str(instance.names[partner]) for partner in self._partners(one))
        return f"{a} has {held}, and does not prefer {b}." if held else f"{a} has a capacity of 0."

    def _rank_to_beat(self, one: int) -> int:
        instance, standing = self._instance, self._standing
        if (couple := self._couple_of(one)) is not None:
            taken = items_of(instance, self._pairs)[len(self._pairs) :] - self._table.pair_count
            return int(
                instance.options.rank[taken[instance.options.couple[taken] == couple]].min(initial=_NO_RANK)
            )
        ranks = self._table.rank[standing.entries[standing.agents == one]]
        return int(ranks.max(initial=0)) if standing.full[one] else _NO_RANK

    def _partners(self, agent: int) -> Ints:
        return self._table.partner[np.sort(self._standing.entries[self._standing.agents == agent])]

    def _couple_of(self, agent: int) -> int | None:
        couples = self._instance.couples
        return (
            None
            if couples is None or agent not in couples.members
            else int(np.argwhere(couples.members == agent)[0, 0])
        )

    def _why_unacceptable(self, one: int, other: int) -> str:
        instance, given, staff = self._instance, self._instance.given, self._instance.lecturers
        a, b = instance.names[one], instance.names[other]
        barred = instance.details and instance.details.barred
        if barred and (reason := barred.reason(instance, one, other)) is not None:
            return f"{reason}."
        if other not in given.partner[given.offsets[one] : given.offsets[one + 1]]:
            return f"{a} does not list {b}."
        if staff is None:
            return f"{b} does not list {a}."
        lecturer = staff.names[staff.of_project[other - self._table.left_count]]
        return f"{lecturer}, who offers {b}, does not list {a}."

    def _involves(self, blocker: tuple[Any, Any], a: Name, b: Name) -> bool:
        """A blocker is a pair, a couple and its places, or applicants and a closed place."""
        who, where = blocker
        if not isinstance(who, Group):
            return blocker == (a, b) or (not self._instance.is_two_sided and blocker == (b, a))
        if isinstance(where, Group):
            return (a, b) in zip(who, where, strict=True)
        return a in who and where == b
