"""Side constraints, from a table with a rule in each row, or from JSON."""

import difflib
import re
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

from satmatch.errors import InputError, require_choice
from satmatch.files import PathLike
from satmatch.formats.decoding import as_utf8, is_workbook, read_bytes, reading
from satmatch.formats.json_text import (
    is_json,
    kind_of,
    members_of,
    name_text,
    parse_json,
    require_keys,
    require_version,
    unquoted,
)
from satmatch.formats.names import folded, match_name, roster_of
from satmatch.formats.numbers import whole
from satmatch.formats.sheets import Sheet, file_of, load_sheets, parse_sheets, unguarded
from satmatch.model.constraints import Apart, Constraint, Forbid, Force, Quota, Together, WorstRank
from satmatch.model.instance import Instance
from satmatch.model.naming import Name, whole_number

VERSION = 1
EVERYONE = "*"

_PAIR_RULES: dict[str, type[Force | Forbid | Together | Apart]] = {
    "force": Force,
    "forbid": Forbid,
    "together": Together,
    "apart": Apart,
}
_TABLE_RULES = (*_PAIR_RULES, "worst rank", "place worst rank", "group", "at least", "at most")
_HEADINGS = ("rule", "rules", "constraint", "constraints", "kind", "type")


def read_constraints(path: PathLike, instance: Instance) -> list[Constraint]:
    if file_of(str(path)) != str(path):
        return list(_from_table(load_sheets(path)[0], instance))
    data = read_bytes(path)
    with reading(path):
        if not is_workbook(data) and is_json(data := as_utf8(data)):
            return list(_from_json(parse_json(data), instance))
        sheets = parse_sheets(data, str(path))
        sheet = next((sheet for sheet in sheets if folded(sheet.title or "") in _HEADINGS), sheets[0])
        return list(_from_table(sheet, instance))


def pair_rules(rule: str, names: list[str], instance: Instance, every_pair: bool = False) -> list[Constraint]:
    """`together` and `apart` take a group too. A chain holds a group together, but wishes count each pair."""
    if rule in ("force", "forbid") or len(names) <= 2:
        return [_pair_rule(rule, names, instance)]
    if rule == "together" and not instance.is_two_sided:
        raise InputError(f"a room holds two, so together takes two names, not {len(names)}")
    pairs = pairwise(names) if rule == "together" and not every_pair else combinations(names, 2)
    return [_pair_rule(rule, list(pair), instance) for pair in pairs]


def _pair_rule(rule: str, names: list[str], instance: Instance) -> Constraint:
    if len(names) != 2:
        raise InputError(f"{rule} takes two names, not {len(names)}")
    other_side = instance.sides[-1 if rule in ("force", "forbid") else 0]
    one, other = match_name(instance.sides[0], names[0]), match_name(other_side, names[1])
    if other_side is instance.sides[0] and one == other:
        raise InputError(f"{rule} takes two agents, but {one!r} is named twice")
    return _PAIR_RULES[rule](one, other)


def _worst_rank(rank: int, name: str | None, side: str, instance: Instance) -> WorstRank:
    require_choice("side", side, ("left", "right"))
    agents = instance.sides[0 if side == "left" else -1]
    return WorstRank(rank, None if name in (None, EVERYONE) else match_name(agents, str(name)), side)


def _places(name: str, instance: Instance) -> tuple[Name, ...]:
    side = instance.sides[-1]
    return side.names if name.strip() == EVERYONE else (match_name(side, name),)


def _from_table(sheet: Sheet, instance: Instance) -> Iterator[Constraint]:
    groups: dict[str, list[Name]] = {}
    started = False
    for index, row in enumerate(sheet.rows):
        first, *cells = (unguarded(cell).strip() for cell in row if cell.strip())
        rule = re.sub("[-_ ]+", " ", folded(first)).removeprefix("keep ")
        may_be_title = not started and len(cells) < 2 and index + 1 < len(sheet.rows)
        if rule in _HEADINGS or (may_be_title and not difflib.get_close_matches(rule, _TABLE_RULES)):
            continue
        started = True
        try:
            require_choice("rule", rule, _TABLE_RULES)
            yield from _table_rule(rule, cells, groups, instance)
        except InputError as error:
            raise sheet.error(error.cause, index) from None


def _table_rule(
    rule: str, cells: list[str], groups: dict[str, list[Name]], instance: Instance
) -> Iterator[Constraint]:
    if rule in _PAIR_RULES:
        if rule in ("together", "apart") and any(folded(cell) in groups for cell in cells):
            cells = list(map(str, _members(cells, groups, instance)))
        yield from pair_rules(rule, cells, instance)
    elif rule.endswith("worst rank"):
        if len(cells) not in (1, 2):
            raise InputError(f"{rule} takes a name, or {EVERYONE} for all, and then a rank")
        side = "right" if rule.startswith("place") else "left"
        yield _worst_rank(
            whole(cells[-1], "a worst rank"), cells[0] if len(cells) == 2 else None, side, instance
        )
    elif rule == "group":
        if len(cells) < 2:
            raise InputError("group takes a label, and then its members")
        groups.setdefault(folded(cells[0]), []).extend(_members(cells[1:], {}, instance))
    else:
        if len(cells) < 3:
            raise InputError(
                f"{rule} takes a place, or {EVERYONE} for each, a number, and then a group or its members"
            )
        limit, members = whole(cells[1], "a quota"), _members(cells[2:], groups, instance)
        label = cells[2] if len(cells) == 3 and folded(cells[2]) in groups else ""
        low, high = (limit, None) if rule == "at least" else (0, limit)
        for place in _places(cells[0], instance):
            yield Quota(place, members, low, high, label)


def _members(cells: list[str], groups: dict[str, list[Name]], instance: Instance) -> list[Name]:
    roster = roster_of(instance.sides[0])
    members: list[Name] = []
    for cell in cells:
        if folded(cell) in groups:
            members += groups[folded(cell)]
        else:
            members += map(
                roster.name, filter(str.strip, cell.split(";") if roster.get(cell) is None else [cell])
            )
    return list(dict.fromkeys(members))


def _from_json(data: Any, instance: Instance) -> Iterator[Constraint]:
    rules = members_of(data, "a constraints file")
    require_version(rules.pop("version", VERSION), VERSION)
    require_keys(rules, (), (*_PAIR_RULES, "worst_rank", "quota"), "a constraints file")
    for rule, entries in rules.items():
        for number, entry in enumerate(_list(entries, f'"{rule}"'), 1):
            with reading(None, f'"{rule}", entry {number}'):
                found = list(_json_rule(rule, entry, instance))
            yield from found


def _json_rule(rule: str, entry: Any, instance: Instance) -> Iterator[Constraint]:
    if rule in _PAIR_RULES:
        yield from pair_rules(rule, list(map(name_text, _list(entry, "a pair"))), instance)
        return
    parts = members_of(entry, "an entry")
    if rule == "worst_rank":
        require_keys(parts, ["rank"], ["agent", "side"], "a worst rank")
        agent = None if parts.get("agent") is None else name_text(parts["agent"])
        yield _worst_rank(
            whole_number(unquoted(parts["rank"]), "a worst rank"), agent, parts.get("side", "left"), instance
        )
        return
    require_keys(parts, ["place", "group"], ["at_least", "at_most", "label"], "a quota")
    members = [match_name(instance.sides[0], name_text(name)) for name in _list(parts["group"], '"group"')]
    low = whole_number(unquoted(parts.get("at_least", 0)), "a quota")
    high = None if parts.get("at_most") is None else whole_number(unquoted(parts["at_most"]), "a quota")
    for place in _places(name_text(parts["place"]), instance):
        yield Quota(place, members, low, high, name_text(parts.get("label", "")))


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} is a list, not {kind_of(value)}")
    return value
