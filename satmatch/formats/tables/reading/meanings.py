"""What a table's cells mean: choices, ranks or scores, and which numbers mean "not this one"."""

import numpy as np

from satmatch.arrays import Ints
from satmatch.formats.tables.cells.frames import key_of
from satmatch.formats.tables.cells.values import Entries
from satmatch.formats.tables.questions import Remedy
from satmatch.formats.tables.reading.direction import direction_of, is_ranking, unranked_code
from satmatch.formats.tables.reading.draft import Draft
from satmatch.formats.tables.reading.scales import settle_words


def read_meaning(draft: Draft, roommates: bool = False) -> None:
    view, fields = draft.view, draft.fields("option", "value")
    if not fields:
        return
    draft.cells = "ranks"
    if not settle_words(draft, fields):
        return
    entries, option_count = _numbers(draft, fields, roommates), len(draft.option_keys)
    direction = direction_of(draft, entries, option_count)
    code = None if direction and direction.cells == "scores" else unranked_code(entries, option_count)
    if direction is None:
        _ask_direction(draft, code)
        _assume_direction(draft, entries, code)
        return
    draft.cells, unacceptable = direction.cells, []
    draft.evidence.append(f"{direction.cells}: {direction.evidence}")
    if code is not None and code < 0:
        unacceptable.append(code)
        entries = entries.only(entries.value != code)
    elif code is not None and code > option_count:
        view.remark(f"{code:g} is acceptable but last")
    if (entries.value < 0).any():
        _ask_about_negatives(draft, entries)
    if (entries.value == 0).any() and _zero_refuses(draft, entries):
        unacceptable.append(0)
    if unacceptable:
        draft.keys["unacceptable"] = list(map(int, unacceptable))


def _numbers(draft: Draft, fields: list[int], roommates: bool) -> Entries:
    """Every number in the table, with a code for its list and for its option."""
    values = draft.view.numbers(fields)
    record, column = np.nonzero(np.isfinite(values))
    entries = Entries(record, column, values[record, column])
    if draft.shape == "grid" and not roommates:
        return entries
    codes: dict[str, int] = {}

    def coded(cells: list[str]) -> Ints:
        by_cell = {cell: codes.setdefault(key_of(cell), len(codes)) for cell in dict.fromkeys(cells)}
        return np.fromiter(map(by_cell.__getitem__, cells), np.int64, len(cells))

    owner = coded(list(draft.layout.owner_cells))[record]
    if draft.shape == "grid":
        option = coded([draft.options[at] for at in fields])[column]
    else:
        option = coded(list(draft.view.columns[draft.fields("choice")[0]]))[record]
    entries = Entries(owner, option, entries.value)
    return entries.only(owner != option) if roommates else entries


def _ask_direction(draft: Draft, code: float | None) -> None:
    view = draft.view
    remedies = [
        Remedy("if lower is better", view.saying("ranks")),
        Remedy("if higher is better", view.saying("scores")),
    ]
    if code is not None and code > 0:
        options = {**view.saying("ranks"), "unacceptable": [f"{code:g}"]}
        remedies.append(Remedy(f"if lower is better and {code:g} means not this one", options))
    if code is not None and code < 0:
        options = {**view.saying("scores"), "unacceptable": [f"{code:g}"]}
        remedies.insert(1, Remedy(f"if higher is better and {code:g} means not this one", options))
    view.ask("the numbers could be ranks or scores", *remedies)


def _assume_direction(draft: Draft, entries: Entries, code: float | None) -> None:
    """The likeliest reading while the question is open, in which neither 0 nor a negative code is best."""
    if code is not None and code < 0:
        draft.keys["unacceptable"] = [int(code)]
    elif code is None and not is_ranking(entries):
        draft.cells = "scores"
        if (entries.value == 0).any() and _zero_refuses(draft, entries):
            draft.keys["unacceptable"] = [0]


def _ask_about_negatives(draft: Draft, entries: Entries) -> None:
    """Among ranks they are an error. Among scores, one that is far below the rest may be a code."""
    view, values = draft.view, entries.value
    negatives = np.unique(values[values < 0]).tolist()
    refuse = {"unacceptable": [f"{value:g}" for value in negatives]}
    stands_apart = len(negatives) == 1 and -negatives[0] > max(values.max(), 1)
    if draft.cells == "ranks":
        remedies = [Remedy("if they mean not this one", refuse)] if len(negatives) <= 3 else []
        view.ask("a rank cannot be negative", Remedy("if higher is better", view.saying("scores")), *remedies)
    elif stands_apart and "negative-acceptable" not in view.said:
        view.ask(
            f"{negatives[0]:g} stands apart from the other scores",
            Remedy("if it means not this one", refuse),
            Remedy("if it is only a low score", view.saying("negative-acceptable")),
        )


def _zero_refuses(draft: Draft, entries: Entries) -> bool:
    view = draft.view
    if view.said & {"zero-acceptable", "zero-unacceptable"}:
        return "zero-unacceptable" in view.said
    if draft.cells == "scores":  # beside a negative score or code, 0 is in the middle
        has_negative_code = any(cell.startswith("-") for cell in view.context.request.unacceptable_cells)
        return view.part == "left" and not (entries.value < 0).any() and not has_negative_code
    zeros = entries.only(entries.value == 0)
    first_choices = np.unique(np.column_stack([zeros.owner, zeros.option]), axis=0)[:, 0]
    if draft.shape != "long" or not np.array_equal(first_choices, np.unique(entries.owner)):
        view.ask(
            "a rank of 0 could be the best, or no rank at all",
            Remedy("if it is best", view.saying("ranks", "zero-acceptable")),
            Remedy("if it means not this one", view.saying("ranks", "zero-unacceptable")),
        )
    return False
