"""The plan of a reading, written out for its owner to check and edit."""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from satmatch.api.proposed_extras import example_rule, fits_between, rules_from_roles
from satmatch.api.proposed_text import plan_text
from satmatch.errors import InputError, ManyErrors, SatmatchWarning, warn
from satmatch.files import PathLike, atomic_write
from satmatch.formats.decoding import STANDARD_INPUT
from satmatch.formats.sheets import file_of
from satmatch.formats.tables.cells.loading import Loader
from satmatch.formats.tables.market import proposed_and_built
from satmatch.formats.tables.questions import Question, with_edits
from satmatch.formats.tables.reading.doubts.columns import NO_CHOICES
from satmatch.formats.tables.reading.proposal import Proposal
from satmatch.formats.tables.reading.views import Context
from satmatch.formats.tables.request import TableRequest, TableSource


class Proposed(NamedTuple):
    text: str
    errors: list[InputError]  # the open questions, and the faults in the tables


def propose_plan(
    left: TableSource,
    right: TableSource = None,
    capacities: TableSource = None,
    *,
    output: PathLike | None = None,
    **flags: Any,
) -> str:
    """The TOML of a plan that reads the tables as `read_tables` would, with a comment on each guess.

    It is written to `output`, if that is given. Its paths are relative to that file, or else to the current
    folder. An open question is a comment in the plan, and a `SatmatchWarning`.
    """
    text, errors = proposed({"left": left, "right": right, "capacities": capacities, **flags}, output)
    for error in errors:
        warn(str(error))
    return text


def proposed(arguments: dict[str, Any], output: PathLike | None) -> Proposed:
    """`arguments` are those of `read_tables`. Raises only if a table cannot be opened at all."""
    loader, folder = Loader(), Path(output).parent if output else Path()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SatmatchWarning)  # the plan's own run will give them
        proposal, market = proposed_and_built(TableRequest(**arguments), loader)
    errors = proposal.notes.errors
    if not proposal.drafts:
        raise ManyErrors(errors)
    data = _plan_data(proposal, folder)

    def answers(error: InputError) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each answer's plan is the one that its flags would propose."""
        for remedy in error.remedies if isinstance(error, Question) else ():
            request = TableRequest(**with_edits(arguments, remedy.options))
            if (other := Proposal(Context(request, loader=loader))).drafts:
                yield remedy.when, _plan_data(other, folder)

    if "fit" in data:  # which answer the question of where the choices are
        cause = "this table names no place, so the plan scores each pair by the columns that both tables have"
        errors = [
            Question(f"{cause}. Check its fits", each.file) if NO_CHOICES in str(each) else each
            for each in errors
        ]
    questions = [(error, list(answers(error))) for error in errors]
    statement = market.statement if market else proposal.notes.remarks
    text = plan_text(data, proposal, questions, statement, example_rule(proposal))
    if output is not None:
        _require_no_input(output, loader)
        with atomic_write(output) as stream:
            stream.write(text.encode(errors="backslashreplace"))
    return Proposed(text, errors)


def _plan_data(proposal: Proposal, folder: Path) -> dict[str, Any]:
    data: dict[str, Any] = {"version": 1}
    if not proposal.roommates and not proposal.places_rank and not _has_priorities(proposal):
        data["stability"] = "none"
    data |= proposal.plan()
    files = set(map(file_of, proposal.context.loader.files))
    for section, sheet in proposal.sheets().items():
        if sheet.file in files:
            data[section]["file"] = _relative(sheet.file, folder)
        elif section in ("people", "places") and sheet.file.endswith("DataFrame"):
            del data[section]["file"]
        else:
            raise InputError(f"a plan cannot name {sheet.file}: save it as a file, and give that")
    if not proposal.roommates:
        data.setdefault("places", {})
        if "capacities" not in data:
            data["places"].setdefault("seats", 1)
    fits = fits_between(proposal, data) if proposal.is_questionnaire else []
    extras = {"rule": rules_from_roles(proposal.drafts["left"]), "fit": fits}
    return data | {name: entries for name, entries in extras.items() if entries}


def _has_priorities(proposal: Proposal) -> bool:
    return (
        proposal.request.lottery
        or "master" in proposal.drafts
        or bool(proposal.drafts["left"].fields("master"))
    )


def _relative(file: str, folder: Path) -> str:
    if file == STANDARD_INPUT:
        return file
    path = Path(file).parent.resolve() / Path(file).name
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def _require_no_input(output: PathLike, loader: Loader) -> None:
    files = filter(os.path.exists, map(file_of, loader.files))
    if os.path.exists(output) and any(os.path.samefile(file, output) for file in files):
        raise InputError("this is an input, and will not be overwritten; choose another name", str(output))
