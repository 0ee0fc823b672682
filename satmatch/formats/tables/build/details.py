"""What the tables say beside the lists: for rules to select by, and for results to show."""

from satmatch.arrays import Ints
from satmatch.formats.tables.build.keys import LIST_KEYS
from satmatch.formats.tables.build.owners import Owners
from satmatch.formats.tables.build.sides import Side
from satmatch.formats.tables.build.table import Table
from satmatch.formats.tables.cells import headings
from satmatch.model.details import Details


def details_of(people: Side, places: Side | None, order: Ints) -> Details:
    """`order` has the people as the instance does."""
    own = people.tables[0].owners
    person = _side_word(own.table, own.table.fields("name"), headings.PEOPLE | headings.LECTURERS)
    naming = [(each.owners.table, ["name"]) for each in (places.tables if places else ())]
    words = (
        _side_word(table, table.fields(*keys), headings.PLACES | headings.LECTURERS)
        for table, keys in [*naming, (own.table, ["choices", "ranking", "ticks", "option"])]
    )
    columns = people.columns().taken(order.tolist()), places.columns() if places else None
    return Details(person, next(filter(None, words), ""), _other_columns(own, order), *columns)


def _other_columns(people: Owners, order: Ints) -> dict[str, tuple[str, ...]]:
    """The people's columns that are not answers."""
    frame = people.table.frame
    used = set(people.table.fields("name", "option", "takes", "couple", *LIST_KEYS))
    columns: dict[str, tuple[str, ...]] = {}
    for at, heading in enumerate(frame.headings):
        is_answer = frame.asked[at] or (headings.says_choice(heading) and headings.choice_number(heading))
        if heading and at not in used and frame.sample(at) and not is_answer and not people.varies(at):
            cells = people.cells(at)
            name = f"{heading} ({frame.letter(at)})" if heading in columns else heading
            columns[name] = tuple([cells[person].strip() for person in order.tolist()])
    return columns


def _side_word(table: Table, fields: list[int], words: frozenset[str]) -> str:
    """The "Student" of "Student name", or the "Club" of "Club 1"."""
    if table.frame.transposed or not fields:  # the corner names the other side
        return ""
    found = headings.row_words(table.frame.headings[fields[0]]) & words - {"left", "right"}
    return min(found).capitalize() if len(found) == 1 else ""
