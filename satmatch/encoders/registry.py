"""The one table of what each encoder accepts. It drives `auto`, the errors and the listing."""

from collections.abc import Callable
from typing import NamedTuple

from satmatch.cnf.formula import Formula, Size
from satmatch.encoders import boolean, conflict, cutoff, four_valued, multi_valued, order, roommates, rotation
from satmatch.encoders.literals import Literals
from satmatch.errors import InputError, TooLargeError, require_choice
from satmatch.model.features import CAPACITIES, CLOSING, CORE, ROOMMATES, TIES, in_order
from satmatch.model.problem import Problem
from satmatch.model.table import Table
from satmatch.theory.presolve.reduction import Reduction

FEATURES = in_order(CORE)


class Encoder(NamedTuple):
    name: str
    source: str
    size: str  # for lists of total length L
    accepts: tuple[str, ...]
    build: Callable[[Formula, Reduction], Literals]
    predict: Callable[[Reduction], Size]  # no less than what `build` makes


# `auto` takes the first that accepts the problem.
ENCODERS = (
    Encoder("rotation", "Siala and O'Sullivan 2017", "O(L)", (CAPACITIES,), rotation.build, rotation.predict),
    Encoder("order", "satmatch", "O(L)", in_order(CORE), order.build, order.predict),
    Encoder("cutoff", "satmatch", "O(L)", (TIES, CAPACITIES, CLOSING), cutoff.build, cutoff.predict),
    Encoder("boolean", "Gent et al. 2001", "O(L)", (), boolean.build, boolean.predict),
    Encoder("four-valued", "Manlove and O'Malley 2005", "O(L)", (), four_valued.build, four_valued.predict),
    Encoder(
        "multi-valued", "Manlove and O'Malley 2005", "O(L)", (), multi_valued.build, multi_valued.predict
    ),
    Encoder("conflict", "Gent and Prosser 2002", "O(L^2)", (TIES,), conflict.build, conflict.predict),
    Encoder("roommates", "Prosser 2014", "O(L)", (ROOMMATES,), roommates.build, roommates.predict),
)
ENCODINGS = ("auto", *sorted(encoder.name for encoder in ENCODERS))


def accepting(problem: Problem, table: Table) -> list[Encoder]:
    needs = problem.features_on(table)
    return [encoder for encoder in ENCODERS if needs.issubset(encoder.accepts)]


def require_accepted(problem: Problem, name: str) -> None:
    """Judged on the instance itself, so that the answer does not hang on what presolve finds."""
    require_choice("encoding", name, ENCODINGS)
    able = [encoder.name for encoder in ENCODERS if problem.features.issubset(encoder.accepts)]
    if not able:
        widest = max(ENCODERS, key=lambda encoder: len(encoder.accepts))
        problem.require_accepted(frozenset(widest.accepts), "no encoding can express")
    if name != "auto" and name not in able:
        accepts = next(encoder.accepts for encoder in ENCODERS if encoder.name == name)
        lacks = " or ".join(in_order(problem.features.difference(accepts)))
        raise InputError(f"the {name} encoding cannot express {lacks}; these can: {', '.join(able)}")


def choose(reduction: Reduction, name: str, max_clauses: int) -> Encoder:
    """The encoder of that name, unless its formula would be too large."""
    problem = reduction.problem
    require_accepted(problem, name)
    able = accepting(problem, reduction.table if name == "auto" else problem.instance.table)
    encoder = next(encoder for encoder in able if name in ("auto", encoder.name))
    variables, clauses = encoder.predict(reduction)
    if clauses <= max_clauses:
        return encoder
    fewest, smallest = min((other.predict(reduction).clauses, other.name) for other in able)
    advice = f"--encoding {smallest} fits, with {fewest:,}" if fewest <= max_clauses else "no encoding fits"
    raise TooLargeError(
        f"the {encoder.name} encoding would take up to {variables:,} variables and {clauses:,} clauses, "
        f"past the limit of {max_clauses:,} clauses; {advice}; --max-clauses raises the limit"
    )
