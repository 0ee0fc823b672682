"""What a reading must pass, so that nothing doubtful goes by in silence.

With a table of places, a column is judged by whether its values are places. With none, nothing checks a
guess: so a column is taken only on positive evidence, and the places found are judged too.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from satmatch.formats.tables.reading.doubts import columns, names, numbers, places, ticks
from satmatch.formats.tables.reading.draft import Draft

_PEOPLE, _RANKERS = ("left",), ("left", "right", "lecturers")


class Doubt(NamedTuple):
    """`ask` takes a table and the people's table, and asks whatever it finds."""

    ask: Callable[[Draft, Draft], None]
    parts: tuple[str, ...]  # the tables that it judges
    stops: bool = False  # while it is open, any other question could be beside the point


# Each is given with the start of a file that it stops.
DOUBTS = (
    Doubt(columns.no_lists, _PEOPLE, stops=True),  # Name,Hobby
    Doubt(columns.role_not_taken, _RANKERS, stops=True),  # --column Club=option, where cells name clubs
    Doubt(names.first_choices_as_names, ("left", "right"), stops=True),  # 1,2,3 / 2,3,1 / 3,1,2
    Doubt(names.namesakes, ("left", "right")),  # Ana,4A,Oak / Ana,5B,Elm
    Doubt(columns.no_first_choice, _RANKERS),  # Name,Erst,Choice 2
    Doubt(columns.unread_names, _RANKERS),  # Name,Choice 1,Avoid
    Doubt(columns.no_couples, _PEOPLE),  # Name,Choice 1,Partner / Ana,Oak,Bo / Bo,Elm,
    Doubt(columns.unread_partners, _PEOPLE),  # Name,Choice 1,Friend
    Doubt(columns.unread_grid_column, _RANKERS),  # Name,Oak,Time travel
    Doubt(columns.answers_left_behind, _RANKERS),  # Name,Choice 1,Best lab / Bo,,Zinc
    Doubt(ticks.in_one_cell, _RANKERS),  # Ana,Oak;Elm / Bo,Oak;Ash / Cy,Elm;Ash
    Doubt(ticks.in_columns, _RANKERS),  # Ana,Oak,,Ash / Bo,,Elm,Ash
    Doubt(columns.names_as_lists, ("right",)),  # Lab,Seats,TA1,TA2 / Oak,2,Ana, / Elm,2,,
    Doubt(numbers.unexplained_among_choices, _PEOPLE),  # Ana,2,Oak,Elm
    Doubt(numbers.unread_seats, ("right", "lecturers")),  # Club,Plätze frei
    Doubt(numbers.unread_minimum, ("left", "right", "capacities")),  # Club,Fewest needed,Seats
    Doubt(numbers.capacity_among_ids, ("right",)),  # 1,2,3,1 / 2,1,4,2,1
    Doubt(numbers.blank_capacity, ("left", "left_capacities", "right", "capacities")),  # Club,Seats / Oak,
    Doubt(places.no_evidence, _PEOPLE),  # Name,Year,Erst,Zweit
    Doubt(places.odd_grid_column, _PEOPLE),  # Name,Age,Oak,Elm
    Doubt(places.numbered_places_as_scores, _PEOPLE),  # Name,Option A,Option B / Ana,7,3
    Doubt(places.odd_places, _PEOPLE),  # Ana,Oak,No preference
)


def raise_doubts(drafts: Mapping[str, Draft]) -> bool:
    """Returns False if a question stopped the rest."""
    people = drafts["left"]
    errors = people.view.context.notes.errors
    for doubt in DOUBTS:
        before = len(errors)
        for draft in (drafts[part] for part in doubt.parts if part in drafts):
            doubt.ask(draft, people)
        if doubt.stops and len(errors) > before:
            del errors[:before]
            return False
    return True
