"""A problem as plain data: for an exported formula's comments, a certificate's digests, and worker processes.

Items are numbered as `model.items` says, which is part of the format. Side constraints travel as their rows.
A problem that version 1 can hold must be stored as version 1 stores it, or its digest would change.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from satmatch.arrays import Ints, offsets_of, run_starts
from satmatch.errors import require_choice
from satmatch.formats.json_instance import from_data, to_data
from satmatch.model.constraints import Constraint, ExactSize, GivenRows, InFormulaOnly, LowerQuota, Wish
from satmatch.model.instance import Instance, assemble
from satmatch.model.objectives import BUILT_IN, MIN_CHANGES, POINTS, Objective, resolve_objectives
from satmatch.model.previous import Previous
from satmatch.model.problem import STABILITIES, Problem
from satmatch.model.rows import UNLIMITED, Lowered, Row, Rows, Unions
from satmatch.model.table import Lists

_ROW_FIELDS = ("offsets", "columns", "coefficients", "low", "high", "part", "step")
_SECOND_VERSION_OBJECTIVES = ("left-rank-maximal", "left-generous", "even-share", "wishes")
_MAX_NUMBER = 2**31  # of a coefficient or a step, so that no sum of them overflows


def problem_to_data(problem: Problem) -> dict[str, Any]:
    ranks = {"ranks": problem.instance.given.rank.tolist()} if _has_rank_gaps(problem.instance) else {}
    return {"instance": to_data(problem.instance), **demands_to_data(problem), **ranks}


def problem_from_data(data: dict[str, Any], file: str) -> Problem:
    """Damage to the data surfaces as InputError, or as one of Python's own errors."""
    instance = from_data(data["instance"], file)
    if "ranks" in data:
        instance = _with_ranks(instance, np.array(data["ranks"], np.int32))
    return demands_from_data(data, instance)


def version_needed(data: dict[str, Any]) -> int:
    """The earliest version of the format that can hold this stored problem."""
    is_new = (
        data.keys() & {"ranks", "wishes"}
        or any(isinstance(rows, dict) for _, rows in data["constraints"])
        or any(each in _SECOND_VERSION_OBJECTIVES for each in data["objectives"])
        or any(isinstance(each, list) and len(each) > 4 for each in data["objectives"])
    )
    return 2 if is_new else 1


def demands_to_data(problem: Problem) -> dict[str, Any]:
    """All of a problem but its instance."""
    instance, (rows, source) = problem.instance, problem.lowered
    starts = np.searchsorted(source, np.arange(len(problem.constraints) + 1)).tolist()
    data = {
        "stability": problem.stability,
        "allow_closing": problem.allow_closing,
        "almost_stable": problem.almost_stable,
        "objectives": [_objective_to_data(each) for each in problem.objectives],
        "constraints": [
            [str(each), None if isinstance(each, InFormulaOnly) else stored]
            for each, stored in zip(problem.constraints, _rows_to_data(rows, starts), strict=True)
        ],
    }
    if problem.wishes:
        data["wishes"] = [
            [
                str(each),
                str(each.exact_weight()),
                _arrays_to_data(Lowered.of([each.wish_rows(instance)]).rows),
            ]
            for each in problem.wishes
        ]
    return data


def demands_from_data(data: dict[str, Any], instance: Instance) -> Problem:
    require_choice("stability", data["stability"], STABILITIES)
    wishes = tuple(
        Wish(GivenRows(str(text), _rows(rows, instance)), _fraction(weight))
        for text, weight, rows in data.get("wishes", ())
    )
    return Problem(
        instance,
        tuple(_objective(stored, instance, wishes) for stored in data["objectives"]),
        tuple(_constraint(str(text), rows, instance) for text, rows in data["constraints"]),
        data["stability"],
        bool(data["allow_closing"]),
        bool(data["almost_stable"]),
        wishes,
    )


def _has_rank_gaps(instance: Instance) -> bool:
    """In the lists that an instance file holds, which would close them."""
    given, singles = instance.given, len(instance.left)
    is_written = np.ones(given.agent_count, np.bool_)
    is_written[singles:] = instance.lecturers is None
    if instance.couples is not None:
        is_written[instance.couples.members] = False
    before = np.where(run_starts(given.owner), 0, np.roll(given.rank, 1))
    return bool(((given.rank - before > 1) & is_written[given.owner]).any())


def _with_ranks(instance: Instance, ranks: Ints) -> Instance:
    given = Lists(instance.given.offsets, instance.given.partner, ranks.reshape(len(instance.given.rank)))
    keeps_order = (np.diff(ranks) >= 0) | run_starts(given.owner)[1:]
    if not (
        keeps_order.all() and (ranks > 0).all() and (given.opens_group == instance.given.opens_group).all()
    ):
        raise ValueError
    right = instance.right if instance.is_two_sided else None
    parts = instance.table.capacity, instance.lower, instance.couples, instance.lecturers
    return assemble(instance.left, right, given, *parts, quiet=True)


def _objective_to_data(objective: Objective) -> Any:
    if (previous := objective.previous) is not None:
        places = list(map(str, objective.previous_places))
        return {"people": previous.person.tolist(), "pairs": previous.pair.tolist(), "places": places}
    if objective.weights is None:
        return objective.name
    stored = [objective.name, objective.weights.tolist(), objective.scale, objective.absolute]
    return [*stored, True] if objective.maximised else stored


def _objective(stored: Any, instance: Instance, wishes: tuple[Wish, ...]) -> Objective:
    if isinstance(stored, str):
        require_choice("objective", stored, (name for name in BUILT_IN if name != POINTS))
        return resolve_objectives(instance, [stored], wishes)[0]
    if isinstance(stored, dict):
        return _min_changes(stored, instance)
    name, weights, scale, absolute, *maximised = stored
    weights = np.array(weights, np.int64).reshape(instance.table.pair_count)
    return Objective(str(name), weights, max(int(scale), 1), bool(absolute), maximised=any(maximised))


def _min_changes(stored: dict[str, Any], instance: Instance) -> Objective:
    places = tuple(map(str, stored["places"]))
    person, pair = (np.array(stored[key], np.int64).reshape(len(places)) for key in ("people", "pairs"))
    is_known_person = (person >= 0) & (person < len(instance.left))
    is_known_pair = (pair >= -1) & (pair < instance.table.pair_count)  # -1: no longer acceptable
    if not (is_known_person & is_known_pair).all():
        raise ValueError
    return Objective(MIN_CHANGES, previous=Previous(person, pair), previous_places=places)


def _rows_to_data(rows: Rows, starts: list[int]) -> Iterator[Any]:
    """For each run of rows: a list of `Row`s where they are that plain, and else the arrays."""
    signs = rows.coefficients
    is_out_of_order = (signs > np.roll(signs, 1)) & ~run_starts(rows.owner)
    is_rich = (rows.sums((np.abs(signs) != 1) | (rows.columns < 0) | is_out_of_order) > 0) | (
        rows.low == -UNLIMITED
    )
    rich_before, offsets, columns = offsets_of(is_rich).tolist(), rows.offsets.tolist(), rows.columns.tolist()
    middles, low = (rows.offsets[:-1] + rows.sums(signs > 0)).tolist(), rows.low.tolist()
    high = [None if limit == UNLIMITED else limit for limit in rows.high.tolist()]
    for start, stop in pairwise(starts):
        if rich_before[stop] > rich_before[start]:
            own = rows.taken(np.arange(start, stop))
            yield _arrays_to_data(replace(own, part=own.part - own.part[0]))
        else:
            yield [
                [columns[offsets[r] : middles[r]], low[r], high[r], columns[middles[r] : offsets[r + 1]]]
                for r in range(start, stop)
            ]


def _arrays_to_data(rows: Rows) -> dict[str, Any]:
    return {name: getattr(rows, name).tolist() for name in _ROW_FIELDS} | {
        "unions": [each.tolist() for each in rows.unions]
    }


def _constraint(text: str, stored: Any, instance: Instance) -> Constraint:
    """A size and a lower quota come back as themselves, since some methods treat them apart."""
    if stored is None:
        return InFormulaOnly(text)
    rows, table = _rows(stored, instance), instance.table
    if len(rows) == 1 and rows.is_count[0] and rows.within(table.pair_count)[0]:
        low, known = int(rows.low[0]), list[Constraint]()
        if text.startswith("the matching has "):
            known = [ExactSize(low)]
        elif text.endswith(f" reaches its lower quota of {low}") and len(rows.columns):
            known = [LowerQuota(instance.names[table.partner[table.first[rows.columns[0]]]], low)]
        for constraint in known:
            if next(_rows_to_data(Rows.joined(constraint.rows(instance)), [0, 1])) == stored:
                return constraint
    return GivenRows(text, rows)


def _rows(stored: Any, instance: Instance) -> Rows:
    if isinstance(stored, dict):
        offsets, items = map(_whole_numbers, stored["unions"])
        rows = Rows(
            **{name: _whole_numbers(stored[name]) for name in _ROW_FIELDS}, unions=Unions(offsets, items)
        )
    else:
        rows = Rows.joined(
            Row(_whole_numbers(items), int(low), None if high is None else int(high), _whole_numbers(minus))
            for items, low, high, minus in stored
        )
    item_count, unions = instance.table.pair_count + len(instance.options), rows.unions
    is_sound = (
        _are_offsets(rows.offsets, len(rows.columns))
        and _are_offsets(unions.offsets, len(unions.items))
        and len(rows.coefficients) == len(rows.columns)
        and len(rows.lengths) == len(rows.low) == len(rows.high) == len(rows.part) == len(rows.step)
        and _lie_in(rows.columns, -unions.total, item_count)
        and _lie_in(unions.items, 0, item_count)
        and _lie_in(rows.coefficients, -_MAX_NUMBER, _MAX_NUMBER)
        and _lie_in(rows.step, 1, _MAX_NUMBER)
        and _lie_in(np.append(rows.low, rows.high), -UNLIMITED, UNLIMITED + 1)
    )
    if not is_sound:
        raise ValueError
    return rows


def _fraction(stored: Any) -> Fraction:
    """From "3" or "3/2". `Fraction` itself would also take an exponent, and could spend hours on it."""
    numerator, _, denominator = str(stored).partition("/")
    if int(denominator or 1) <= 0:
        raise ValueError
    return Fraction(int(numerator), int(denominator or 1))


def _whole_numbers(stored: Any) -> Ints:
    return np.array(stored, np.int64).reshape(len(stored))


def _are_offsets(offsets: Ints, total: int) -> bool:
    return (
        len(offsets) > 0 and offsets[0] == 0 and offsets[-1] == total and bool((np.diff(offsets) >= 0).all())
    )


def _lie_in(numbers: Ints, start: int, stop: int) -> bool:
    return bool(((start <= numbers) & (numbers < stop)).all())
