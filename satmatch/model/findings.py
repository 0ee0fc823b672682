"""A matching in the words of its rules and fits: each place's make-up, and each pair's points."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from satmatch.model.matching import Matching
from satmatch.model.naming import Name
from satmatch.model.problem import Problem

NO_VALUE = ""  # stands for an empty cell, which no value can be


class MakeUp(NamedTuple):
    """How many of a place's people have each value of a column. Someone with two values counts for both."""

    place: Name
    column: str
    counts: dict[str, int]


class PairPoints(NamedTuple):
    person: Name
    place: Name
    points: Fraction
    sources: list[tuple[str, Fraction]]


def make_up(problem: Problem, matching: Matching) -> list[MakeUp]:
    """For each place that has someone, by each column that a rule or a wish counts people by."""
    instance = problem.instance
    headings = [heading for rule in (*problem.constraints, *problem.wishes) for heading in rule.columns_used]
    if not headings or not instance.is_two_sided:
        return []
    columns = dict.fromkeys(instance.columns[0][heading] for heading in headings)
    members: dict[int, list[int]] = {}
    for person, place in _agents(matching):
        members.setdefault(place, []).append(person)
    found = []
    for column in columns:
        spellings = column.spellings | {NO_VALUE: NO_VALUE}
        position = {key: index for index, key in enumerate(spellings)}
        for place in sorted(members):
            counts = Counter(key for person in members[place] for key in column.values[person] or [NO_VALUE])
            in_order = {spellings[key]: counts[key] for key in sorted(counts, key=position.__getitem__)}
            found.append((place, MakeUp(instance.names[place], column.heading, in_order)))
    return [each for _, each in sorted(found, key=lambda each: each[0])]


def pair_points(matching: Matching) -> list[PairPoints]:
    """For each pair, in the matching's order. Empty if nothing gives points."""
    instance = matching.instance
    if instance.details is None or (scoring := instance.details.scoring) is None:
        return []
    found = []
    for (person, place), rank in zip(_agents(matching), matching.ranks()[0].tolist(), strict=True):
        sources = scoring.sources(instance, person, place, rank)
        total = sum((points for _, points in sources), Fraction())
        found.append(PairPoints(instance.names[person], instance.names[place], total, sources))
    return found


def plain_number(number: Fraction) -> int | float:
    return int(number) if number.denominator == 1 else float(number)


def _agents(matching: Matching) -> list[tuple[int, int]]:
    table = matching.instance.table
    entries = table.first[matching.pair_numbers]
    return list(zip(table.owner[entries].tolist(), table.partner[entries].tolist(), strict=True))
