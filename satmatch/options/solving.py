"""The options that say what is asked, and how it is solved."""

from collections.abc import Iterable
from typing import Annotated, Any, TypedDict

from satmatch.cnf.bounds import CARDINALITY, PSEUDO_BOOLEAN
from satmatch.cnf.formula import DEFAULT_MAX_CLAUSES
from satmatch.encoders.registry import ENCODINGS
from satmatch.model.constraints import Constraint
from satmatch.model.objectives import BUILT_IN, MIN_CHANGES
from satmatch.model.problem import STABILITIES
from satmatch.options.option import (
    COUNT,
    FILE,
    INTEGER,
    PAIRS,
    POSITIVE,
    SECONDS,
    SWITCH,
    TEXT,
    TEXTS,
    TWO_FILES,
    Option,
    group_of,
    named,
)
from satmatch.sat.backends import SOLVERS

# The objectives that need a file, each with the option that names it.
FILE_OF_OBJECTIVE = {MIN_CHANGES: "previous", "cost": "costs", "sex-equal-scores": "scores"}
OBJECTIVE_NAMES = (*BUILT_IN, *FILE_OF_OBJECTIVE)


class ProblemOptions(TypedDict, total=False):
    """Which matchings count."""

    stability: Annotated[
        str,
        Option(TEXT, "What blocks where there are ties; with none, nothing does.", None, STABILITIES, "weak"),
    ]
    size: Annotated[int | None, Option(COUNT, "Only matchings of exactly N pairs.", "N")]
    force: Annotated[
        Iterable[Any] | None,
        Option(PAIRS, "Only matchings with this pair. May be repeated.", "A B"),
    ]
    forbid: Annotated[
        Iterable[Any] | None,
        Option(PAIRS, "Only matchings without this pair, which can still block. May be repeated.", "A B"),
    ]
    constraints: Annotated[
        Iterable[Constraint] | None, Option(FILE, "Side constraints, as a table or JSON.", "FILE")
    ]
    allow_closing: Annotated[bool, Option(SWITCH, "A place below its lower quota closes.", default=False)]
    almost_stable: Annotated[
        bool, Option(SWITCH, "Accept the fewest blocking pairs, where none is not possible.", default=False)
    ]


class EngineOptions(TypedDict, total=False):
    """The formula and its solver."""

    encoding: Annotated[
        str, Option(TEXT, "The formulation; see `satmatch encodings`.", None, ENCODINGS, "auto")
    ]
    presolve: Annotated[
        bool, Option(SWITCH, "Encode the lists as given.", default=True, flag="--no-presolve")
    ]
    cardinality: Annotated[str, Option(TEXT, "How counts are bounded.", None, CARDINALITY, "auto")]
    pseudo_boolean: Annotated[
        str, Option(TEXT, "How weighted sums are bounded.", None, PSEUDO_BOOLEAN, "adder")
    ]
    max_clauses: Annotated[int, Option(COUNT, "Refuse a larger formula.", "N", default=DEFAULT_MAX_CLAUSES)]
    solver: Annotated[str, Option(TEXT, f"The SAT solver: {', '.join(SOLVERS)}.", "NAME", SOLVERS, "auto")]
    time_limit: Annotated[float | None, Option(SECONDS, "Stop after this long.", "SECONDS")]


class SearchOptions(TypedDict, total=False):
    """The search for the best matching."""

    workers: Annotated[
        int | None,
        Option(
            POSITIVE,
            "Cores for one solve. Default: one; under a time limit, all after the first second.",
            "N",
        ),
    ]
    exact: Annotated[bool, Option(SWITCH, "Accept no bound that rests on floating point.", default=False)]
    seed: Annotated[
        int | None,
        Option(
            INTEGER, "Lets luck, and not the order of the rows, decide among equals; seeds a lottery.", "N"
        ),
    ]


class Options(ProblemOptions, EngineOptions, SearchOptions, total=False):
    """The keyword options of the public functions."""


PROBLEM, ENGINE, SEARCH = map(group_of, (ProblemOptions, EngineOptions, SearchOptions))
KEYWORDS = PROBLEM | ENGINE | SEARCH

# In Python, these are one argument: a list of names and objects.
OBJECTIVE = named(
    {
        "objective": Option(
            TEXTS, f"What to optimise, most important first: {', '.join(OBJECTIVE_NAMES)}.", "A,B"
        ),
        "previous": Option(FILE, "An earlier result, for the objective `min-changes`.", "FILE"),
        "costs": Option(FILE, "A cost for each pair, for the objective `cost`.", "FILE"),
        "scores": Option(TWO_FILES, "Each side's scores, for `sex-equal-scores`.", "LEFT RIGHT"),
    }
)
