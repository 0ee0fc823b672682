"""How the tables were read, in a line for each side."""

from collections.abc import Sequence

import numpy as np

from satmatch.errors import counted
from satmatch.formats.sheets import cell_text
from satmatch.formats.tables.build.entries import Answers
from satmatch.formats.tables.build.keys import Keys, as_list
from satmatch.formats.tables.build.sides import Side
from satmatch.model.instance import Instance

_PLACES_FOUND = 30  # are listed, where no table checks them


def description(keys: Keys, has_scale: bool) -> str:
    """What a section says about its lists."""
    record = "column" if keys.get("transposed") else "row"
    way = "a row for each entry" if "option" in keys else f"a {record} each"
    if not keys.keys() & {"ranks", "scores"}:
        return f"{way}, {'ticks, which all tie' if 'ticks' in keys else 'choices, best first'}"
    cells = "ranks, lower is better" if "ranks" in keys else "scores, higher is better"
    if has_scale:
        cells = f"words, best first: {', '.join(as_list(keys['scale']))}"
    refused = (f"{cell_text(cell)} is unacceptable" for cell in as_list(keys.get("unacceptable")))
    return ", ".join([way, cells, *refused])


def _of_lists(answers: Answers) -> str:
    table, values = answers.owners.table, answers.entries.value
    parts = [description(table.keys, table.frame.uses_scale(table.fields("ranks", "scores")))]
    if "scores" in table.keys and (values > 0).any():
        parts.append("negative scores are acceptable")
    if table.fields("ranks", "scores") and (values == 0).any():
        parts.append("0 is acceptable")
    return ", ".join(parts)


def of_people(left: Answers, instance: Instance) -> str:
    nouns = ("person", "people") if instance.is_two_sided else ("roommate", "roommates")
    table, count = left.owners.table, len(instance.left)
    parts = [_some(left.owners.roster.names, *nouns), _of_lists(left) if left.has_lists else "no lists"]
    if table.keys.get("unlisted") in ("left", "both"):
        parts.append("what they did not list ties last")
    if left.has_lists and (empty := np.flatnonzero(instance.given.lengths[:count] == 0).tolist()):
        parts.append(_some([instance.left[person] for person in empty], "empty list", "empty lists"))
    if instance.couples is not None:
        parts.append(f"{counted(len(instance.couples.members), 'couple')}, whose choices pair up in order")
    if ((wanted := instance.table.capacity[:count]) != 1).any():
        parts.append(f"they take {counted(int(wanted.sum()), 'place')} in all")
    return f"{table.frame.sheet.label}: {'; '.join(parts)}"


def of_places(places: Side, rankers: Answers | None, left: Answers, instance: Instance) -> list[str]:
    capacity = instance.table.capacity[len(instance.left) :]
    label = places.tables[0].owners.table.frame.sheet.label if places.tables else "named in the lists"
    parts = [_some(instance.right, "place", "places", 2 if places.tables else _PLACES_FOUND)]
    parts.append("1 seat each" if (capacity == 1).all() else counted(int(capacity.sum()), "seat"))
    if instance.lower.any():
        parts.append(counted(int(np.count_nonzero(instance.lower)), "lower quota"))
    lines = [f"{label}: {', '.join(parts)}"]
    if rankers and instance.lecturers is not None:
        staff = rankers.owners
        lines.append(f"{staff.table.frame.sheet.label}: {_some(staff.roster.names, 'lecturer', 'lecturers')}")
    if rankers and rankers.has_lists:
        lines[-1] += f"; {_of_lists(rankers)}"
        if rankers.owners.table.keys.get("unlisted") in ("right", "both"):
            lines[-1] += "; applicants whom they did not list tie last"
    else:
        lines[-1] += "; no lists, so applicants tie" if left.has_lists else "; no lists"
    return lines


def _some(names: Sequence[str], one: str, many: str, most: int = 2) -> str:
    """A count with its first names, which show at a glance whether the sides are the right way round."""
    shown = [name[:24] if name.isprintable() else repr(name[:24]) for name in names[:most]]
    listed = ", ".join(shown + ["..."] * (len(names) > most))
    return counted(len(names), one, many) + (f" ({listed})" if names else "")
