"""From a plan's data to an instance with its constraints. Every check runs, whatever the others find."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from satmatch.errors import Faults, InputError, KeyFault, counted
from satmatch.formats.decoding import STANDARD_INPUT
from satmatch.formats.sheets import file_of
from satmatch.formats.tables.build.keys import as_list
from satmatch.formats.tables.planned import TABLE_KEYS, BadTables, BuiltTables, build_tables
from satmatch.model.constraints import Constraint, Force, Labelled, PersonMinimum
from satmatch.model.fits import Fit, Scoring
from satmatch.model.instance import Instance
from satmatch.model.objectives import listed_names
from satmatch.plans.assigned import assigned_pairs, require_room
from satmatch.plans.doubts import doubts_of_fit
from satmatch.plans.files import existing_file
from satmatch.plans.fits import fit_of
from satmatch.plans.keys import TOP_LEVEL_KEYS, Headings, entries_of, known_names, misplaced, points_of
from satmatch.plans.lists import shaped_instance
from satmatch.plans.rules import constraints_of, doubts_of_rule
from satmatch.plans.source import Source
from satmatch.plans.top_level import SECTIONS, check_version, settings_of

_BLIND_TO_RANKS = frozenset(
    {"max-size", "min-size", "even-load", "even-share", "cost", "min-changes", "wishes"}
)


class Built(NamedTuple):
    instance: Instance
    constraints: tuple[Constraint, ...]
    settings: dict[str, Any]
    statement: tuple[str, ...]


def build(source: Source) -> Built:
    """Its errors have keys, and not yet lines."""
    plan, faults = source.data, Faults()
    check_version(plan, faults)
    settings = settings_of(plan, source.folder, faults)
    tables, headings = _tables(source, faults)
    as_listed = None if tables is None else tables.instance
    fits = _fits(plan, headings, as_listed, faults)
    rules = []
    for index, entry in entries_of(plan, "rule", faults):
        with faults.at("rule", index):
            rules.append(constraints_of(entry, headings, as_listed))
    _check_points(plan, settings, faults)
    if tables is not None:
        if tables.instance.is_two_sided and not (tables.has_lists or tables.instance.right):
            faults.add(
                "there are no places: give [places] a file that has them, or [people] choices", "places"
            )
        _check_pairs(settings, tables.instance, faults)
        with faults.at("people", "assigned"):
            require_room(tables.instance, assigned_pairs(tables))
    faults.raise_any()
    assert tables is not None

    scoring = Scoring(tuple(fits), tuple(map(points_of, plan.get("rank_points", ()))))
    with faults.at("fit" if fits else "people"):
        instance = shaped_instance(tables, scoring, " or ".join(as_list(plan.get("people", {}).get("veto"))))
    faults.raise_any()
    _warn_of_doubts(source, instance, fits, rules)
    limits_ranks = any("worst_rank" in rule for rule in source.data.get("rule", ()))
    if _leaves_points_unused(settings, tables, scoring, limits_ranks):
        source.warn('with this objective the points count for nothing: add "points" to it', "objective")
    constraints = (*_from_people(tables), *(constraint for rule in rules for constraint in rule))
    return Built(instance, constraints, settings, (*tables.statement, *_statement(plan, tables, instance)))


def _tables(source: Source, faults: Faults) -> tuple[BuiltTables | None, Headings]:
    """If the tables are faulty, their headings may still be known."""
    missing = _missing_tables(source, faults)
    try:
        tables = build_tables(source.data, source.folder, source.frames)
    except BadTables as bad:
        faults.errors += [_with_advice(error) for error in bad.errors if error.file not in missing]
        return None, {"people": bad.people, "places": bad.places}
    people, places = tables.instance.columns
    return tables, {"people": people, "places": places}


def _with_advice(error: InputError) -> InputError:
    """The reader does not know the options of `solve`, so it cannot say where they belong."""
    if isinstance(error, KeyFault) and len(error.keys) == 2:
        section, key = map(str, error.keys)
        if section in SECTIONS and key in TOP_LEVEL_KEYS and key not in TABLE_KEYS[section]:
            return KeyFault(misplaced(key, f"[{section}]"), error.keys)
    return error


def _missing_tables(source: Source, faults: Faults) -> set[str]:
    """Each is a fault at its line, in place of the reader's own error."""
    missing = set()
    for name in SECTIONS:
        section = source.data.get(name)
        written = section.get("file") if isinstance(section, dict) else None
        if isinstance(written, str) and written != STANDARD_INPUT and name not in source.frames:
            try:
                existing_file(written, source.folder)
            except InputError as error:
                faults.add(error.cause, name, "file")
                missing.add(file_of(str(source.folder / written)))
    return missing


def _fits(
    plan: Mapping[str, Any], headings: Headings, instance: Instance | None, faults: Faults
) -> list[Fit]:
    fits = []
    for index, entry in entries_of(plan, "fit", faults):
        with faults.at("fit", index):
            fits.append(fit_of(entry, headings))
            if instance is not None:
                fits[-1].require_valid(instance)
    return fits


def _check_points(plan: Mapping[str, Any], settings: Mapping[str, Any], faults: Faults) -> None:
    if "points" in listed_names(settings.get("objective", [])) and not plan.keys() & {"fit", "rank_points"}:
        faults.add("the objective 'points' needs rank_points, or a [[fit]] with points", "objective")


def _check_pairs(settings: Mapping[str, Any], instance: Instance, faults: Faults) -> None:
    for key in ("force", "forbid"):
        for index, pair in enumerate(settings.get(key, ())):
            with faults.at(key, index):
                known_names(pair, ("people", "places"), instance)


def _from_people(tables: BuiltTables) -> list[Constraint]:
    """What the keys `assigned` and `minimum` ask for."""
    names, pairs = tables.instance.names, np.column_stack(assigned_pairs(tables)).tolist()
    constraints: list[Constraint] = [
        Labelled(Force(names[a], names[b]), "Assigned already") for a, b in pairs
    ]
    if fewest := {names[person]: int(tables.minimums[person]) for person in np.flatnonzero(tables.minimums)}:
        constraints.append(PersonMinimum(fewest))
    return constraints


def _warn_of_doubts(
    source: Source, instance: Instance, fits: list[Fit], rules: list[list[Constraint]]
) -> None:
    for index, fit in enumerate(fits):
        for doubt in doubts_of_fit(fit, instance):
            source.warn(doubt, "fit", index)
    for index, (entry, constraints) in enumerate(zip(source.data.get("rule", ()), rules, strict=True)):
        for doubt in doubts_of_rule(entry, constraints, instance):
            source.warn(doubt, "rule", index)


def _leaves_points_unused(
    settings: Mapping[str, Any], tables: BuiltTables, scoring: Scoring, limits_ranks: bool
) -> bool:
    """The default objective has them. Lists made from fits use theirs, if anything looks at ranks."""
    objectives = listed_names(settings.get("objective") or ["points"])
    ignores_ranks = settings.get("stability") == "none" and _BLIND_TO_RANKS.issuperset(objectives)
    has_fit_points = (tables.has_lists or (ignores_ranks and not limits_ranks)) and any(
        fit.points for fit in scoring.fits
    )
    return "points" not in objectives and (has_fit_points or bool(scoring.rank_points))


def _statement(plan: Mapping[str, Any], tables: BuiltTables, instance: Instance) -> list[str]:
    wishes = sum("weight" in rule for rule in plan.get("rule", ()))
    counts = (
        (len(plan.get("rule", ())) - wishes, "rule", None),
        (wishes, "wish", "wishes"),
        (len(plan.get("fit", ())), "fit", None),
        (len(tables.places_named("veto")[0]), "veto", "vetoes"),
        (len(assigned_pairs(tables)[0]), "assigned pair", None),
    )
    parts = [counted(*each) for each in counts if each[0]]
    if not tables.has_lists:
        order = "ranked by points" if any(fit.get("points") for fit in plan.get("fit", ())) else "all tied"
        parts.append(f"with no lists, {counted(instance.table.pair_count, 'pair')} {order}")
    return [f"plan: {', '.join(parts)}"] if parts else []
