"""Writes small plans and their tables."""

import csv
import textwrap

import pytest

from satmatch.errors import InputError
from satmatch.plans.plan import read_plan

PEOPLE = """
    Name,Degree,Year,First,Second,Third,Veto,Has,Friend
    Ana,Maths,1,Art,Lab,Gym,,,Bo
    Bo,Maths,2,Art,Gym,Lab,,,
    Cleo,Physics,3,Lab,Art,Gym,,,
    Dev,Physics,4,Art,Lab,,,,
"""
PLACES = """
    Place,Seats,Day,Least year
    Art,2,Mon,2
    Lab,1,Mon,
    Gym,2,Tue,1
"""
PLAN = """\
version = 1
{top}
[people]
file = "people.csv"
name = "Name"
choices = ["First", "Second", "Third"]
veto = "Veto"
assigned = "Has"

[places]
file = "places.csv"
name = "Place"
seats = "Seats"
{rest}
"""


def write_plan(folder, plan, **tables):
    """A table is its text, or its rows as dictionaries."""
    for name, table in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            if isinstance(table, str):
                file.write(textwrap.dedent(table).lstrip())
            else:
                csv.writer(file).writerows([table[0], *(map(row.get, table[0]) for row in table)])
    (folder / "plan.toml").write_text(textwrap.dedent(plan), encoding="utf-8")
    return folder / "plan.toml"


def small_plan(folder, rest="", top="", people=PEOPLE, places=PLACES):
    """With one line in `top`, `rest` starts on line 14."""
    plan = PLAN.format(top=top, rest=textwrap.dedent(rest).strip())
    return write_plan(folder, plan, people=people, places=places)


def errors_of(path):
    """Each line of the error, without the folder."""
    with pytest.raises(InputError) as raised:
        read_plan(path)
    return [line.removeprefix(str(path.parent))[1:] for line in str(raised.value).splitlines()]


def ranks_of(instance):
    """By name, each agent's rank of each acceptable partner."""
    table, names = instance.table, instance.names
    ranks = {name: {} for name in names}
    for owner, partner, rank in zip(table.owner, table.partner, table.rank.tolist(), strict=True):
        ranks[names[owner]][names[partner]] = rank
    return ranks
