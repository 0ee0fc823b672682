"""A proposed plan as TOML, with a comment on each guess and the edits that answer each open question."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import tomlkit
from tomlkit.items import Item, Table

from satmatch.api.proposed_extras import misspellings
from satmatch.errors import InputError
from satmatch.formats.tables.questions import Question
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.proposal import Proposal

Data = Mapping[str, Any]
Answers = Sequence[tuple[str, Data]]  # when each is right, and the plan that it leads to

_WIDTH = 108
_MAX_LISTED = 100
_OPENING = "Proposed by satmatch plan. Check each guess below, and then give this file to satmatch solve."
_NOTES = {
    "stability": 'The places rank no one, so stability would protect nothing. Remove this line for "weak".',
    "split": "How each line is cut into columns.",
    "table": "The sheet holds two tables.",
    "blocks": "A row holds several places, each in a block of columns.",
    "header": "Whether the table begins with headings, or which column has them.",
    "transposed": "Each column is one list. Rows count from the top of the table.",
    "skip": "These columns are no one's list.",
    "numbered_from": "The rows have no names.",
    "separators": "What separates several values in one cell.",
    "listed_as": "People list this column's names, each of which stands for all of its rows.",
    "aliases": "Each of these is taken for a known name.",
    "scale": "The words in the cells, best first.",
    "unacceptable": 'These cells mean "not this one".',
    "master_as": 'With "ranks" a lower number comes first, and with "scores" a higher one.',
    "roommates": "The lists name these same people.",
    "seats": "The same for every place. Change the number, or name a column.",
    "fit": 'Both tables have this. by may be "different" or "at-least", and a fit may be required = true.',
}
_MEANINGS = {
    "name": "The names",
    "choices": "The choices, best first; several in one cell tie",
    "ranking": "One cell holds a whole list, best first; write ticks instead if they all tie",
    "ticks": "The names in these cells all tie; write ranking instead if they come best first",
    "ranks": "Lower is better; write scores instead if higher is",
    "scores": "Higher is better; write ranks instead if lower is",
    "option": "Each row is one entry of a list",
    "seats": 'The most people; a blank or "unlimited" is no limit',
    "takes": "The most places for each person; a blank is none",
    "minimum": "The fewest",
    "lecturer": "Each project's lecturer",
    "couple": "Couples, whose choices pair up in order",
    "master": "The places prefer people by this",
    "veto": "What each person cannot have",
    "assigned": "What each person has already",
}


def plan_text(
    data: Data,
    proposal: Proposal,
    questions: Sequence[tuple[InputError, Answers]],
    statement: Sequence[str],
    example: Data,
) -> str:
    document = tomlkit.document()
    _comment(document, _OPENING, *statement)
    for error, answers in questions:
        document.add(tomlkit.nl())
        _comment(document, _asked(error))
        for line in (line for when, other in answers for line in _answer(when, data, other)):
            document.add(tomlkit.comment(_printable(line)))
    document.add(tomlkit.nl())
    if questions:
        _comment(document, "Every command warns until you settle the above and remove this line.")
        document.add("open_questions", tomlkit.item(len(questions)))
    drafts = {proposal.section_of(part): draft for part, draft in proposal.drafts.items()}
    for key, value in sorted(data.items(), key=lambda item: _is_section(*item)):
        if key in ("rule", "fit"):
            entries = tomlkit.aot()
            for entry in value:
                entries.append(_section(entry, None, _NOTES.get(key, ""), ()))
            document.add(key, entries)
        elif isinstance(value, dict):
            draft, opening = drafts.get(key), _found(proposal) * (key == "places" and key not in drafts)
            document.add(
                key, _section(value, draft, opening, _hints(key, data, draft, proposal) if draft else ())
            )
        else:
            _comment(document, _NOTES.get(key, ""))
            document.add(key, _item(value))
    opening = "An example of a rule. With a weight it is a wish, and without one it must hold."
    commented = "".join(f"# {_printable(line)}\n" for line in (opening, "[[rule]]", *_lines(example)))
    return document.as_string() + (f"\n{commented}" if example else "")


def _is_section(key: str, value: Any) -> bool:
    return isinstance(value, dict) or key in ("rule", "fit")


def _section(keys: Data, draft: Draft | None, opening: str, hints: Iterable[str]) -> Table:
    table, named = tomlkit.table(), draft.fields_by_key() if draft else {}
    _comment(
        table,
        opening,
        "Give the DataFrame to read_plan, or add its file." * bool(draft and "file" not in keys),
    )
    for key, value in keys.items():
        if draft and key in named:
            evidence = [draft.roles[named[key][0]][1], *draft.evidence * (key == draft.cells)]
            _comment(table, f"{_MEANINGS[key]}. Why: {'; '.join(evidence)}.")
        else:
            _comment(table, _NOTES.get(key, ""))
        table.add(key, _item(value))
    _comment(table, *hints)
    return table


def _hints(section: str, data: Data, draft: Draft, proposal: Proposal) -> Iterator[str]:
    """The likeliest edits that no question offers."""
    view, keys = draft.view, data[section]
    if "separators" not in keys and len(lists := keys.get("choices", ())) == 1 and draft.known is None:
        example = _lines({"separators": {lists[0]: ","}})[0]
        yield f"If a cell holds a whole list, write ranking instead of choices, and {example}."
    if section == "people" and draft.shape == "names":
        yield 'If there are choices, write choices = ["FIRST COLUMN", "SECOND COLUMN"].'
        if "fit" not in data:
            yield "To pair people by answers, write roommates = true, remove [places] and add a [[fit]]."
    for at in draft.unused("capacity") if section == "people" and "takes" not in keys else ():
        edit = _lines({"takes": view.headings[at]})[0]
        yield f"If {view.title(at)} is how many places each person takes, write {edit}."
    if section == "people" and (aliases := misspellings(proposal)):
        yield "If these are misspelt, write the next line. To skip them, begin with ignore_unknown = true."
        yield from _lines({"aliases": keys.get("aliases", {}) | aliases})
    fitted = [fit.get(section) for fit in data.get("fit", ())]
    if spare := [view.title(at) for at in draft.unused(*view.roles) if view.headings[at] not in fitted]:
        yield f"Not used here: {_some(spare)}."


def _found(proposal: Proposal) -> str:
    people = proposal.drafts["left"]
    cells = (cell for at in people.fields("choice") for cell in set(people.view.columns[at]))
    names = sorted({*people.options.values(), *(name for cell in cells for name in people.names_in(cell))})
    counts = f"{len(people.layout.owners):,} people share the {len(names):,} in the lists"
    return f"No table names the places, so {counts}: {_some(names) or 'none'}."


def _some(texts: Sequence[str]) -> str:
    return ", ".join(texts[:_MAX_LISTED]) + f" and {len(texts) - _MAX_LISTED:,} more" * (
        len(texts) > _MAX_LISTED
    )


def _asked(error: InputError) -> str:
    where = ", ".join(filter(None, (error.file, error.place)))
    kind, text = (
        ("QUESTION", error.text.removesuffix(". Otherwise"))
        if isinstance(error, Question)
        else ("PROBLEM", error.cause)
    )
    return f"{kind}: {where}{': ' * bool(where)}{text}."


def _answer(when: str, plan: Data, other: Data) -> Iterator[str]:
    edits = list(_edits(plan, other, "at the top"))
    yield f"  {when[0].upper()}{when[1:]}{':' if edits else ', the plan is right as it is.'}"
    yield from (f"    {edit}" for edit in edits)


def _edits(plan: Data, other: Data, where: str) -> Iterator[str]:
    """What turns one plan, or one section, into the other."""
    for key in (key for key in plan if key not in other):
        yield (
            f"remove [{key}]"
            if where == "at the top" and _is_section(key, plan[key])
            else f"{where}, remove {key}"
        )
    for key, value in other.items():
        if key in ("rule", "fit"):
            added = (entry for entry in value if entry not in plan.get(key, ()))
            yield from (line for entry in added for line in ("at the end, add", f"[[{key}]]", *_lines(entry)))
        elif where == "at the top" and isinstance(value, dict):
            yield from _edits(plan.get(key, {}), value, f"in [{key}]")
        elif plan.get(key) != value:
            yield f"{where}, write {_lines({key: value})[0]}"


def _lines(keys: Data) -> list[str]:
    return [f"{key} = {_item(value, may_wrap=False).as_string()}" for key, value in keys.items()]


def _item(value: Any, may_wrap: bool = True) -> Item:
    if isinstance(value, dict):
        inline = tomlkit.inline_table()
        inline.update(value)
        return inline
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(value)
        return array.multiline(may_wrap and len(array.as_string()) > _WIDTH - 15)
    return tomlkit.item(value)


def _comment(container: Any, *paragraphs: str) -> None:
    for paragraph in paragraphs:
        is_to_copy = paragraph.startswith("aliases = ")  # an inline table must stay on one line
        for line in [_printable(paragraph)] if is_to_copy else textwrap.wrap(_printable(paragraph), _WIDTH):
            container.add(tomlkit.comment(line))


def _printable(text: str) -> str:
    """A line break in someone's text would end the comment, and make keys of the rest."""
    return "".join(each if each.isprintable() else f"\\U{ord(each):08X}" for each in text)
