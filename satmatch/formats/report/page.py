"""The report: one HTML page that needs no other file and no network."""

import base64
import hashlib
import html
from collections.abc import Iterable, Sequence
from importlib import resources
from typing import Any

import numpy as np

from satmatch.arrays import Ints
from satmatch.files import PathLike, atomic_write
from satmatch.formats.report import listings, summary
from satmatch.model.matching import Matching
from satmatch.model.result import Result

MAX_ROWS = 100_000  # in one table; a browser crawls beyond this
_MAX_BARS = 12


def write_report(result: Result, path: PathLike) -> None:
    page = render_report(result).encode(errors="backslashreplace")
    with atomic_write(path) as stream:
        stream.write(page)


def render_report(result: Result) -> str:
    """The whole page, as text."""
    asked, proved = _facts(summary.asked(result)), _facts(summary.proved(result))
    sections = [_side_by_side(_section("What was asked", asked), _section("What was proved", proved))]
    lead = ""
    if (matching := result.matching) is not None:
        people = len(matching.instance.left)
        lead = f'<p class="lead">{people - len(matching.unmatched):,} of {people:,} people are matched.</p>'
        sections += [_missed_wishes(result), _moved(result), _ranks(matching), _places(matching)]
        sections += [_make_up(result), _lecturers(matching), _unmatched(matching), _allocation(matching)]
        sections += [_points(result), _waiting_lists(result)]
        # Blocking pairs lead where they were to be avoided, and come last where they were not.
        sections.insert(1 if result.problem.almost_stable else len(sections), _blocking(result))
    sections.append(_record(result))
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{content_policy()}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Allocation report</title>
<style>{_asset("report.css")}</style>
</head>
<body>
<header><p class="kicker">Allocation report</p><h1>{_text(summary.headline(result))}</h1>{lead}</header>
<main>{"".join(sections)}</main>
<footer>Made by satmatch. Rank 1 is a first choice, and tied choices share a rank.</footer>
<script>{_asset("report.js")}</script>
</body>
</html>
"""


def content_policy() -> str:
    """Allows the report's own style and script, by their hashes, and nothing else."""
    style, script = (
        base64.b64encode(hashlib.sha256(_asset(name).encode()).digest()).decode()
        for name in ("report.css", "report.js")
    )
    return f"default-src 'none'; style-src 'sha256-{style}'; script-src 'sha256-{script}'"


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def _text(value: object) -> str:
    return "" if value is None else html.escape(str(value))


def _section(title: str, body: str, kind: str = "short") -> str:
    return f'\n<section class="{kind}"><h2>{title}</h2>{body}</section>'


def _side_by_side(one: str, other: str) -> str:
    return f'<div class="pair">{one}{other}</div>'


def _facts(lines: Iterable[summary.Line]) -> str:
    return f"<dl>{''.join(f'<dt>{_text(term)}</dt><dd>{_text(fact)}</dd>' for term, fact in lines)}</dl>"


def _table(name: str, listing: listings.Listing, bar_column: int | None = None) -> str:
    """`bar_column` is drawn as a share of the column before it."""

    def cell(row: Sequence[Any], column: int) -> str:
        if column != bar_column:
            return _text(row[column])
        return f'<span class="fill">{row[column]}{_track(row[column] / max(row[column - 1], 1))}</span>'

    columns = range(len(listing.headings))
    head = "".join(f'<th scope="col">{_text(heading)}</th>' for heading in listing.headings)
    body = "\n".join(
        f"<tr>{''.join(f'<td>{cell(row, column)}</td>' for column in columns)}</tr>"
        for row in listing.rows[:MAX_ROWS]
    )
    table = f'<table id="{name}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    return table + _cut_short(len(listing.rows))


def _cut_short(count: int) -> str:
    note = f'<p class="note">These are the first {MAX_ROWS:,} of {count:,}. A JSON result has them all.</p>'
    return note if count > MAX_ROWS else ""


def _track(share: float) -> str:
    return f'<svg class="track" aria-hidden="true"><rect width="{100 * share:.1f}%" height="100%"/></svg>'


def _bar(label: str, share: float, figure: str) -> str:
    fill = _track(share)
    return f'<li><span class="label">{_text(label)}</span>{fill}<span class="figure">{figure}</span></li>'


def _ranks(matching: Matching) -> str:
    left, right = matching.ranks()
    if not len(left):
        return ""
    if not matching.instance.is_two_sided:
        return _section("Ranks that people got", _histogram("left-ranks", np.concatenate([left, right])))
    people = _section("Ranks that people got", _histogram("left-ranks", left))
    if not listings.places_rank(matching.instance):
        return people
    return _side_by_side(people, _section("Ranks that places got", _histogram("right-ranks", right)))


def _histogram(name: str, ranks: Ints) -> str:
    worst = int(ranks.max())
    step = -(-worst // _MAX_BARS)
    counts = np.bincount((ranks - 1) // step).tolist()
    bars = []
    for index, count in enumerate(counts):
        first, last = index * step + 1, min((index + 1) * step, worst)
        label = f"Rank {first}" if first == last else f"{first} to {last}"
        bars.append(_bar(label, count / max(counts), f"{count:,} ({count / len(ranks):.0%})"))
    return f'<ul class="bars" id="{name}">{"".join(bars)}</ul>'


def _places(matching: Matching) -> str:
    """Each place's demand beside its seats, with a bar for how full it is."""
    if not matching.instance.is_two_sided:
        return ""
    table = _table("places", listings.places(matching), bar_column=2)
    legend = "First choices and applicants count who asked. Waiting counts who would rather be there."
    if listings.places_rank(matching.instance):
        legend += " The cutoff is a full place's rank of the last person that it took."
    return _section("Demand and seats", f'<p class="note">{legend}</p>{table}', "long")


def _lecturers(matching: Matching) -> str:
    if matching.instance.lecturers is None:
        return ""
    return _section(
        "Lecturers' loads", _table("lecturers", listings.lecturers(matching), bar_column=2), "long"
    )


def _waiting_lists(result: Result) -> str:
    waiting = [record for record in result.places() if record["waiting"]]
    if not waiting:
        return ""
    lists, room = [], MAX_ROWS
    for record in waiting:
        items = []
        for entry in record["waiting"]:
            tied = entry if isinstance(entry, list) else [entry]
            if room > 0:
                names = ", ".join(map(_text, tied[:room]))
                items.append(f"<li>{'<em>tied:</em> ' * (len(tied) > 1)}{names}</li>")
            room -= len(tied)
        if items:
            lists.append(f"<dt>{_text(record['place'])}</dt><dd><ol>{' '.join(items)}</ol></dd>")
    legend = '<p class="note">Who would rather be at each place, in the place\'s order.</p>'
    body = f'{legend}<dl id="waiting">{"".join(lists)}</dl>{_cut_short(MAX_ROWS - room)}'
    return _section("Waiting lists", body, "long")


def _moved(result: Result) -> str:
    if result.moves() is None:
        return ""
    listing = listings.moved(result)
    body = _table("moved", listing) if listing.rows else "<p>No one.</p>"
    return _section(f"Moved since the earlier result ({len(listing.rows):,})", body, "long")


def _missed_wishes(result: Result) -> str:
    if not result.problem.wishes:
        return ""
    listing = listings.missed_wishes(result)
    body = _table("missed", listing) if listing.rows else "<p>None.</p>"
    return _section(f"Missed wishes ({len(listing.rows):,})", body, "long")


def _make_up(result: Result) -> str:
    if not result.make_up:
        return ""
    legend = '<p class="note">How many people have each value, in the columns that the rules use.</p>'
    return _section("Make-up of each place", legend + _table("make-up", listings.make_up(result)), "long")


def _points(result: Result) -> str:
    return _section("Points", _table("points", listings.points(result)), "long") if result.points else ""


def _record(result: Result) -> str:
    body = _facts(summary.record(result))
    if (plan := result.provenance.plan_text) is not None:
        body += f'<pre id="plan">{_text(plan)}</pre>'
    return _section("What this came from", body, "long")


def _blocking(result: Result) -> str:
    if not result.blocking_pairs:
        return ""
    return _section("Blocking pairs", _table("blocking", listings.blocking_pairs(result)), "long")


def _unmatched(matching: Matching) -> str:
    names = matching.unmatched
    items = "".join(f"<li>{_text(name)}</li>" for name in names[:MAX_ROWS])
    body = (
        f'<ul class="names" id="unmatched">{items}</ul>{_cut_short(len(names))}'
        if names
        else "<p>No one.</p>"
    )
    return _section(f"Unmatched ({len(names):,})", body, "long")


def _allocation(matching: Matching) -> str:
    listing = listings.people(matching, no_place="unmatched")
    if not listing.rows:
        return ""
    search = '<p class="search" hidden><label>Search <input id="search" type="search"></label>'
    search += '<output id="found"></output></p>'
    return _section("Who got what", search + _table("allocation", listing), "long")
