"""The options that say how an input is read. Each is an argument of `read_tables`, or of `read`."""

from satmatch.formats.instances import READ_FORMATS
from satmatch.model.unlisted import SIDES
from satmatch.options.option import FILE, FILE_OR_COUNT, ROLES, SWITCH, TEXT, TEXTS, Option, named
from satmatch.options.solving import SEARCH

_WORDS = (
    "choices, ticks, ranks or scores; rows, columns or long; [no-]header; [no-]names; zero-[un]acceptable; "
    "negative-acceptable; roommates"
)
_ROLES = (
    "name, choice, option, value, master, capacity, lower-quota, lecturer, couple or ignore; "
    "for `satmatch plan`, also veto, assigned, together or apart"
)

READING = named(
    {
        "format": Option(TEXT, "The format of FILE; detected by default.", choices=READ_FORMATS),
        "left": Option(FILE, "The people's preferences: CSV, TSV, xlsx or BOOK.xlsx#SHEET.", "TABLE"),
        "right": Option(FILE, "The places, with or without preferences.", "TABLE"),
        "capacities": Option(FILE_OR_COUNT, "Each place's seats, or one number for all.", "TABLE|N"),
        "left_capacities": Option(FILE_OR_COUNT, "How many places each person takes.", "TABLE|N"),
        "lecturers": Option(FILE, "Lecturers' capacities or lists of students.", "TABLE"),
        "left_as": Option(TEXT, f"How to read the left table: {_WORDS}.", "WORDS"),
        "right_as": Option(TEXT, "The same for the places' or lecturers' table.", "WORDS"),
        "master": Option(FILE, "One ranking of people for every place.", "HEADING|TABLE|none"),
        "master_as": Option(TEXT, "What its numbers are.", choices=("ranks", "scores")),
        "lottery": Option(SWITCH, "Break the places' ties by one random draw, with seed 0 by default."),
        "seed": SEARCH["seed"],
        "columns": Option(
            ROLES,
            f"A column, by its heading or as C or right:C-F, and its role: {_ROLES}.",
            "COLUMN=ROLE",
            flag="--column",
        ),
        "keep_last": Option(SWITCH, "Keep the last row of someone who answered twice."),
        "ignore_unknown": Option(SWITCH, "Skip names that no table has a row for."),
        "unacceptable": Option(TEXTS, "A cell that means: not this one. Repeatable.", "VALUE"),
        "scale": Option(TEXT, 'The words of a grid, best first: "Keen,If needed".', "WORDS"),
        "unlisted": Option(TEXT, "What that side did not list is acceptable, and ties last.", choices=SIDES),
        "charset": Option(TEXT, "The code page of text that is not Unicode, such as cp1251.", "NAME"),
    }
)
