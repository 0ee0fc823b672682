"""A plan's [[rule]] entries. A new kind of rule is one row of `RULE_KINDS`."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from satmatch.errors import Faults, InputError
from satmatch.formats.constraints import pair_rules
from satmatch.model.conditions import Selection, Whose
from satmatch.model.constraints import Constraint, Labelled, Wish, WorstRank, unsaid_doubts
from satmatch.model.instance import Instance
from satmatch.model.rules import ApartBy, Limit, NotAlone, OnePer, TogetherBy
from satmatch.model.spelling import name_key
from satmatch.options.option import POSITIVE, Kind
from satmatch.plans.doubts import near_misses
from satmatch.plans.keys import HEADING, LABEL, Headings, is_number, known_names, require_heading, sound_keys

Rule = Mapping[str, Any]
_SIDES: tuple[Whose, ...] = ("people", "places")
_SHARE = re.compile(r"\s*[-+]?[\d.,]+\s*%\s*")


def _is_names(value: Any) -> bool:
    return isinstance(value, list) and all(type(name) in (str, int) for name in value)


def _is_pair(value: Any) -> bool:
    return _is_names(value) and len(value) == 2


_AMOUNT = Kind(
    'a whole number, a share such as "50%", or a column of the places',
    lambda value: isinstance(value, str) or (type(value) is int and value >= 0),
)
_TRUE = Kind("true", lambda value: value is True)
_PAIR = Kind('a person and a place, such as ["Ana", "North"]', _is_pair)
_GROUP = Kind(
    "the heading of a column, or a list of two or more people",
    lambda value: isinstance(value, str) or (_is_names(value) and len(value) > 1),
)
_SELECTION = Kind(
    "a condition such as { Year = 4 }, or a list of names",
    lambda value: isinstance(value, dict) or _is_names(value),
)
_WEIGHT = Kind("a number above 0", lambda value: is_number(value) and value > 0)


class RuleKind(NamedTuple):
    keys: Mapping[str, Kind]  # any of these asks for this kind
    make: Callable[[Rule, Instance], list[Constraint]]
    selects: tuple[Whose, ...] = _SIDES  # the selections that may narrow it
    column_of: Whose | None = None  # the table in which to find a value that is a heading
    keeps_only_names: bool = False  # its constraints name those who meet its conditions


def _limit(rule: Rule, instance: Instance) -> list[Constraint]:
    bounds = {key: rule[key] for key in ("at_least", "at_most") if key in rule}
    return [Limit(**bounds, **_scope(rule))]


def _not_alone(rule: Rule, instance: Instance) -> list[Constraint]:
    return [NotAlone(**_scope(rule))]


def _one_per(rule: Rule, instance: Instance) -> list[Constraint]:
    return [OnePer(rule["one_per"], **_scope(rule))]


def _group(
    key: str, by_column: type[TogetherBy | ApartBy], rule: Rule, instance: Instance
) -> list[Constraint]:
    if isinstance(rule[key], str):
        return [by_column(rule[key], **_scope(rule))]
    if rule.keys() & _SIDES:
        raise InputError(f"{key} with a list of names takes neither people nor places")
    return _naming(key, rule, instance)


def _naming(key: str, rule: Rule, instance: Instance) -> list[Constraint]:
    """The rules that a file of rules can hold too, with the same meaning."""
    faults, sides = Faults(), _SIDES if key in ("force", "forbid") else _SIDES[:1] * len(rule[key])
    with faults.at(key):
        names = known_names(rule[key], sides, instance)
        constraints = pair_rules(key, list(map(str, names)), instance, every_pair="weight" in rule)
    faults.raise_any()
    return _labelled(constraints, rule)


def _worst_rank(key: str, whose: Whose, rule: Rule, instance: Instance) -> list[Constraint]:
    side, names = ("left", instance.left) if whose == "people" else ("right", instance.sides[-1].names)
    if whose not in rule:
        return _labelled([WorstRank(rule[key], side=side)], rule)
    is_selected = Selection.of(rule[whose], whose).groups(instance).is_selected
    chosen = [name for name, selected in zip(names, is_selected.tolist(), strict=True) if selected]
    return _labelled([WorstRank(rule[key], name, side) for name in chosen], rule)


RULE_KINDS = (
    RuleKind({"at_least": _AMOUNT, "at_most": _AMOUNT}, _limit, column_of="places"),
    RuleKind({"not_alone": _TRUE}, _not_alone),
    RuleKind({"one_per": HEADING}, _one_per, column_of="places"),
    RuleKind({"together": _GROUP}, partial(_group, "together", TogetherBy), column_of="people"),
    RuleKind({"apart": _GROUP}, partial(_group, "apart", ApartBy), column_of="people"),
    RuleKind({"force": _PAIR}, partial(_naming, "force"), ()),
    RuleKind({"forbid": _PAIR}, partial(_naming, "forbid"), ()),
    RuleKind(
        {"worst_rank": POSITIVE},
        partial(_worst_rank, "worst_rank", "people"),
        ("people",),
        keeps_only_names=True,
    ),
    RuleKind(
        {"place_worst_rank": POSITIVE},
        partial(_worst_rank, "place_worst_rank", "places"),
        ("places",),
        keeps_only_names=True,
    ),
)
_DEMANDS = {key: kind for row in RULE_KINDS for key, kind in row.keys.items()}
RULE_KEYS = _DEMANDS | {"people": _SELECTION, "places": _SELECTION, "weight": _WEIGHT, "label": LABEL}


def constraints_of(entry: Rule, headings: Headings, instance: Instance | None) -> list[Constraint]:
    """Raises all its faults at once, keyed from the entry down. With no instance, it only looks for them."""
    faults, constraints = Faults(), []
    _check_shape(entry, faults)
    rule = _with_sound_columns(sound_keys(entry, RULE_KEYS, "a rule", faults), headings, faults)
    if instance is None:
        for whose in _SIDES:
            with faults.at():
                Selection.of(rule.get(whose), whose)
    else:
        rule = _with_known_names(rule, instance, faults)
        for kind in _kinds_in(rule):
            with faults.at():
                for constraint in kind.make(rule, instance):
                    constraints.append(_weighted(constraint, rule))
                    constraints[-1].require_valid(instance)
    faults.raise_any()
    return constraints


def doubts_of_rule(entry: Rule, constraints: list[Constraint], instance: Instance) -> list[str]:
    """Those of its conditions too, where the constraints have kept only the names that met them."""
    doubts = [doubt for each in constraints for doubt in unsaid_doubts(each, instance, remember=True)]
    if any(kind.keeps_only_names for kind in _kinds_in(entry)):
        for whose in _SIDES:
            if isinstance(entry.get(whose), dict):
                doubts += Selection.of(entry[whose], whose).doubts(instance)
    return [*dict.fromkeys(_near_misses_in(entry, instance)), *doubts]


def _near_misses_in(rule: Rule, instance: Instance) -> Iterator[str]:
    """In each column that it reads, against the values or the names that it looks for there."""
    columns = dict(zip(_SIDES, instance.columns, strict=True))
    for whose in _SIDES:
        for heading, test in rule[whose].items() if isinstance(rule.get(whose), dict) else ():
            column = columns[whose][heading]
            wanted = set(map(column.key, test if isinstance(test, list) else [test]))
            yield from near_misses(column, whose, {*column.spellings, *wanted}, wanted)
    for key, whose in _keys_naming_columns(rule):
        column = columns[whose][rule[key]]
        names = {name_key(str(name)) for name in instance.left if whose == "people"}
        yield from near_misses(column, whose, {*column.spellings, *names}, names)


def _keys_naming_columns(rule: Rule) -> Iterator[tuple[str, Whose]]:
    """Each with the table that has its column. Text such as "50%" is a heading unless a share will do."""
    for kind in _kinds_in(rule):
        for key, wanted in kind.keys.items():
            value = rule.get(key)
            if (
                kind.column_of
                and isinstance(value, str)
                and not (wanted is _AMOUNT and _SHARE.fullmatch(value))
            ):
                yield key, kind.column_of


def _kinds_in(rule: Rule) -> list[RuleKind]:
    return [kind for kind in RULE_KINDS if kind.keys.keys() & rule.keys()]


def _check_shape(entry: Rule, faults: Faults) -> None:
    kinds = _kinds_in(entry)
    if not kinds and entry.keys() <= RULE_KEYS.keys():
        faults.add(f"this rule asks for nothing: give it one of {', '.join(_DEMANDS)}")
    for kind in kinds:
        for whose in _SIDES:
            if whose in entry and whose not in kind.selects:
                faults.add(f"a rule with {' or '.join(kind.keys)} takes no {whose}", whose)


def _with_sound_columns(rule: Rule, headings: Headings, faults: Faults) -> Rule:
    """Without the keys that name a column which is not there, so that the rest can still be checked."""
    sound = dict(rule)
    for whose in _SIDES:
        if isinstance(condition := rule.get(whose), dict):
            sound[whose] = {}
            for heading, test in condition.items():
                with faults.at(whose, heading):
                    require_heading(headings, whose, heading)
                    sound[whose][heading] = test
    for key, whose in _keys_naming_columns(rule):
        del sound[key]
        with faults.at(key):
            require_heading(headings, whose, rule[key])
            sound[key] = rule[key]
    return sound


def _with_known_names(rule: Rule, instance: Instance, faults: Faults) -> Rule:
    known = dict(rule)
    for whose in _SIDES:
        if isinstance(rule.get(whose), list):
            with faults.at(whose):
                names = known.pop(whose)
                known[whose] = known_names(names, [whose] * len(names), instance)
    return known


def _scope(rule: Rule) -> dict[str, Any]:
    return {"people": rule.get("people"), "places": rule.get("places"), "label": rule.get("label", "")}


def _labelled(constraints: list[Constraint], rule: Rule) -> list[Constraint]:
    """A wish carries its own label."""
    if "label" not in rule or "weight" in rule:
        return constraints
    return [Labelled(constraint, rule["label"]) for constraint in constraints]


def _weighted(constraint: Constraint, rule: Rule) -> Constraint:
    return Wish(constraint, rule["weight"], label=rule.get("label", "")) if "weight" in rule else constraint
