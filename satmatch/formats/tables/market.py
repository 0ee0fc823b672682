"""Tables with flags: a plan is proposed, and that plan is built."""

from pathlib import Path
from typing import Any, NamedTuple

from satmatch.errors import InputError, ManyErrors
from satmatch.formats.tables.build.market import BuiltMarket
from satmatch.formats.tables.cells.loading import Loader
from satmatch.formats.tables.planned import Builder
from satmatch.formats.tables.questions import Question
from satmatch.formats.tables.reading.proposal import Proposal
from satmatch.formats.tables.reading.record import Reading
from satmatch.formats.tables.reading.views import Context
from satmatch.formats.tables.request import PLAN_ROLES, TableRequest
from satmatch.formats.tables.summary import summarise
from satmatch.model.instance import Instance, finished

_POINTER = "`satmatch plan`, with the same arguments, writes this reading as a plan that you can edit"


class Inspection(NamedTuple):
    reading: Reading
    instance: Instance | None  # None while a question is open


def read_market(request: TableRequest) -> BuiltMarket:
    """Raises every open question and fault together, and warns of what was ignored."""
    proposal, market = _usable(request)
    if market is None:
        *others, last = proposal.notes.errors
        if proposal.drafts:
            last.cause += f". {_POINTER}"
        raise ManyErrors([*others, last]) if others else last
    finished(market.instance, None)
    proposal.notes.warn_of_ignored()
    return market


def inspect_tables(**options: Any) -> Inspection:
    """Takes the arguments of `read_tables`. Whatever that would raise is among the reading's questions."""
    try:
        proposal, market = _usable(TableRequest(**options))
    except InputError as error:
        return Inspection(Reading(questions=[error]), None)
    notes, sheets = proposal.notes, [draft.reading() for draft in proposal.drafts.values()]
    statement = market.statement if market else notes.remarks
    reading = Reading("tables", sheets, proposal.roommates, notes.errors, notes.ignored, statement)
    if market:
        summarise(finished(market.instance, None), reading)
    return Inspection(reading, market.instance if market else None)


def _usable(request: TableRequest) -> tuple[Proposal, BuiltMarket | None]:
    """An instance cannot hold what some roles say, so flags alone would lose it."""
    proposal, market = proposed_and_built(request)
    if people := proposal.drafts.get("left"):
        for at in [at for at in people.fields(*PLAN_ROLES, "lower-quota") if people.view.given_roles[at]][:1]:
            people.view.ask(
                f"only a plan can give {people.view.title(at)} the role {people.roles[at][0]}", at=at
            )
    return proposal, None if proposal.notes.errors else market


def proposed_and_built(
    request: TableRequest, loader: Loader | None = None
) -> tuple[Proposal, BuiltMarket | None]:
    """The market is None if the proposal's notes hold any error. Faults come before questions there."""
    proposal = Proposal(Context(request, loader=loader or Loader()))
    notes, market = proposal.notes, None
    if proposal.is_worth_building:
        asked = list(notes.errors)
        market = Builder(proposal.plan(), notes, Path(), proposal.sheets()).built()
        places = {(error.file, error.place) for error in asked}
        faults = [error for error in notes.errors[len(asked) :] if (error.file, error.place) not in places]
        notes.errors[:] = sorted([*faults, *asked], key=lambda error: isinstance(error, Question))
    return proposal, market
