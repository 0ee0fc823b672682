"""The results in Markdown: a line for each group of cases, and those that satmatch loses."""

import math
from statistics import geometric_mean
from typing import NamedTuple

SLOW_FACTOR, SLOW_MARGIN = (
    1.5,
    0.3,
)  # a case is slow beyond this many times the peer's time, plus these seconds
_NOTICEABLE_SECONDS = 0.05


class Line(NamedTuple):
    work: str
    ours: str
    peer: str = ""
    outcome: str = ""
    method: str = ""


def duration(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def times(ratio):
    return f"{ratio:.1f} times faster" if ratio >= 1 else f"{1 / ratio:.1f} times slower"


def reached(answer):
    """One answer's values, bounds and time."""
    if answer is None:
        return ""
    if not answer.values:
        outcome = {"unknown": "no matching", "optimal": "feasible"}.get(answer.status, answer.status)
    elif answer.settled:
        outcome = f"{_figures(answer.values)} proved"
    else:
        outcome = _figures(answer.values) + (f" (bound {_figures(answer.bounds)})" if answer.bounds else "")
    who = "" if answer.solver == "satmatch" else f"{answer.solver}: "
    memory = "" if answer.megabytes is None else f", {answer.megabytes:.0f} MB"
    return f"{who}{outcome} in {duration(answer.seconds)}{memory}"


def line_of(work, races):
    ours, method = [race.ours for race in races], _method(races)
    if len(races) == 1:
        return Line(work, reached(ours[0]), reached(races[0].theirs), _outcome_of_one(races[0]), method)
    summary = _summary(ours, map(_our_seconds, races))
    if races[0].theirs is None:
        return Line(work, summary, "", f"slowest {duration(max(answer.seconds for answer in ours))}", method)
    theirs = [race.theirs for race in races]
    solvers = " or ".join(sorted({answer.solver.partition(" (")[0] for answer in theirs}))
    peer = f"{solvers}: {_summary(theirs, map(_peers_seconds, races))}"
    outcome = (
        f"{times(speed_ratio(races))}; {sum(map(is_slow, races))} slow; {sum(map(is_worse, races))} worse"
    )
    return Line(work, summary, peer, outcome, method)


def speed_ratio(races):
    """The geometric mean of the best peer's time over ours."""
    return geometric_mean(_peers_seconds(race) / _our_seconds(race) for race in races)


def is_slow(race):
    """A case that only the peer settles is slow, however near the limit its proof came."""
    allowed = SLOW_FACTOR * _peers_seconds(race) + SLOW_MARGIN
    return race.ours.seconds > allowed or (race.theirs.settled and not race.ours.settled)


def is_worse(race):
    return race.theirs is not None and race.theirs.found and race.theirs.quality < race.ours.quality


def results_table(lines):
    rows = [(line.work, line.ours, line.method, line.peer, line.outcome) for line in lines]
    legend = (
        f'A case is "slow" if satmatch takes more than {SLOW_FACTOR} times the best peer\'s time plus '
        f'{SLOW_MARGIN} s, or if only the peer settles it. It is "worse" if the peer has the better matching.'
    )
    return f"{markdown(('work', 'satmatch', 'subsolvers', 'the best peer', 'outcome'), rows)}\n\n{legend}"


def losses_table(races):
    rows = [
        (race.case.title, verdict, reached(race.ours), reached(race.theirs))
        for race in races
        if (verdict := _loss(race))
    ]
    return markdown(("case", "satmatch is", "satmatch", "the best peer"), rows)


def markdown(heading, rows):
    lines = [f"| {' | '.join(map(str, cells))} |" for cells in (heading, *rows)]
    return "\n".join([lines[0], "|---" * len(heading) + "|", *lines[1:]])


def _peers_seconds(race):
    """A peer with no proof, or a late one, counts as the limit: its overrunning is no gain of ours."""
    return min(race.theirs.seconds, race.case.limit) if race.theirs.settled else race.case.limit


def _our_seconds(race):
    """With no proof, at least the limit: stopping early is no gain either."""
    return race.ours.seconds if race.ours.settled else max(race.ours.seconds, race.case.limit)


def _summary(answers, seconds):
    settled = sum(answer.settled for answer in answers)
    return f"{duration(geometric_mean(seconds))}; {settled} of {len(answers)} settled"


def _outcome_of_one(race):
    ours, parts = race.ours, []
    if race.theirs is not None and ours.settled:
        parts.append(("" if race.theirs.settled else "at least ") + times(speed_ratio([race])))
    gaps = {name: gap for name in ours.values if 0 < (gap := ours.gap(name)) < math.inf}
    parts += [f"`{name}` is {gap:.2%} from its bound" for name, gap in gaps.items()]
    if race.theirs is not None:
        parts += ["slow"] * is_slow(race) + ["worse"] * is_worse(race)
    return "; ".join(parts)


def _method(races):
    """The subsolvers that found these matchings, and those that proved them."""
    names = set()
    for race in races:
        names |= {race.ours.found_by, *(race.ours.proved_by.values() if race.ours.settled else ())}
    inexact = sum(not race.ours.exact for race in races)
    return "; ".join([", ".join(sorted(names - {None}))] + [f"{inexact} in floating point"] * bool(inexact))


def _loss(race):
    ours, theirs = race.ours, race.theirs
    if is_worse(race):
        return "worse"
    if not ours.settled:
        return "unproved"
    if theirs is not None and theirs.settled and ours.seconds > theirs.seconds + _NOTICEABLE_SECONDS:
        return "slower"
    return None


def _figures(values):
    return " / ".join(f"{value:,}" if isinstance(value, int) else str(value) for value in values.values())
