"""What a column's heading says about it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from satmatch.formats.languages import in_english
from satmatch.formats.names import folded
from satmatch.formats.numbers import ORDINAL_WORDS, ordinal


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


PEOPLE = _set(
    "left student applicant resident pupil candidate doctor intern participant child man men camper mentee "
    "tutee delegate attendee trainee"
)
PLACES = _set(
    "right project place hospital school program programme centre center course topic option club college "
    "company site placement woman women"
)
LECTURERS = _set("lecturer supervisor advisor adviser professor tutor")
CAPACITY = _set(
    "capacity capacities seats spots slots spaces quota max maximum upper limit size cap vacancies openings "
    "intake"
)
RANK = _set("rank ranking ranked order preference choice")
SCORE = _set("score rating rate points grade mark weight gpa utility stars interest interested")
WEAK_SCORE = _set("grade mark weight interest interested")  # as in "mark your choices" and "grade 9"
COST = _set(
    "cost costs price prices fee fees penalty penalties distance distances km mile miles minutes duration "
    "travel commute"
)
UNORDERED = _set("tick available availability free")
TICKS = UNORDERED | _set("check select")
FEWEST = _set("lower min minimum minimal minimo mindestens mini least fewest")
ABOUT_A_PERSON = _set(
    "age year years class semester total sum average mean count cgpa experience tenure seniority hours"
)
ABOUT_A_PLACE = _set("room floor level credits difficulty hours weeks period day term zone")
OTHER_NAMES = _set("nick parent guardian mother father friend partner contact")
ORDINALS = frozenset(ORDINAL_WORDS) | _set("st nd rd th")

_NAME = _set("name id code title person people agent roommate group team member identifier")
_LOWER = _set("lower min minimum")
_COUPLE = _set("couple coupled partner spouse")
_CHOICE = _set("choice preference pref wish pick ranking list")
_ACTIVITY = _set("activity activities workshop workshops elective electives roommate")
_TOP = _set("top preferred favourite favorite main primary")
_BACKUP = _set("backup back reserve fallback alternative alternate")
_EXTRA = _set(
    "timestamp time date email mail username comment remark note reason why motivation phone submitted"
)
_VETO = _set("avoid not dont never least veto vetoes exclude excluded dislike dislikes hates cannot cant")
_ASSIGNED = _set("assigned allocated already preassigned")
_UNWANTED = _VETO | _ASSIGNED | _set("result previous current")
_FILLER = _set(
    "your full the of what is enter please number no nr n num with total available "
    "overall master bound recipient"
)
# The columns that Qualtrics adds to every export, without their spaces.
_QUALTRICS = _set(
    "startdate enddate responsetype ipaddress progress duration(inseconds) finished recordeddate responseid "
    "externaldatareference externalreference locationlatitude locationlongitude distributionchannel "
    "userlanguage"
)
_NEVER_NAMES = _set("name student applicant resident person project capacity seats rank score")
_COUNT = re.compile(r"places|positions|(number|num|no\.?|#)[ _](of[ _])?\w+s|\w+s[ _](needed|wanted)")
_ASKS_COUNT = re.compile(
    rf"(?:how many|max(?:imum|\.)? (?:number|no\.?) of) (?:{'|'.join(PEOPLE)}|people|seat|place)s?\b"
)
_BRACKETED = re.compile(r"(.*?)\s*\[(.+)\]", re.DOTALL)
_NUMBERED = re.compile(r"\D*?(\d{1,4})")
_HOW_MANY = re.compile(
    r"[\s(]*\b(?:up to|at most|at least|(?:(?:pick|choose|select|tick|top) \d+ )?out of) \d+\W*$",
    re.IGNORECASE,
)
_ANYONE = PEOPLE | PLACES | LECTURERS | _NAME


class _RoleRule(NamedTuple):
    """A heading has the role if it has a telling word, and no word that is neither telling nor allowed."""

    role: str
    telling: frozenset[str]
    allowed: frozenset[str]


_ROLE_RULES = (
    _RoleRule("lower-quota", _LOWER, CAPACITY | _ANYONE),
    _RoleRule("capacity", CAPACITY, _ANYONE),
    _RoleRule("couple", _COUPLE, _NAME | {"s"}),
    _RoleRule("lecturer", LECTURERS, _NAME | PLACES),
    _RoleRule(
        "value",
        (RANK | SCORE) - _CHOICE | _set("value cost priority ranking"),
        _ANYONE | RANK | _set("exam class test merit"),
    ),
    _RoleRule("name", _ANYONE, _ANYONE),
)


@lru_cache(maxsize=4096)
def words(heading: str) -> frozenset[str]:
    """The words of a heading in the singular: `StudentIDs` has `student` and `id`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:300])
    found = re.findall(r"[^\W\d_]+", in_english(folded(spaced)))
    known = PEOPLE | PLACES | LECTURERS | RANK | SCORE | _NAME | _CHOICE | _EXTRA | _COUPLE | CAPACITY
    plain = (re.sub(r"(?<=\w{4})(id|name)$", r" \1", w) if w not in known else w for w in found)
    parts = (part for word in plain for part in word.split())
    return frozenset(part[:-1] if part.endswith("s") and part[:-1] in known else part for part in parts)


class FormHeading(NamedTuple):
    question: str
    option: str


def bracketed(heading: str) -> FormHeading | None:
    """The parts of `Question [option]`, as Google Forms writes it."""
    found = _BRACKETED.fullmatch(heading)
    return FormHeading(found[1], found[2].strip()) if found else None


def form_headings(header: Sequence[str]) -> list[FormHeading | None]:
    """The parts of each `Question [option]`, and of each `Question - option` whose question recurs."""
    found = [bracketed(heading) if heading.endswith("]") else None for heading in header]
    header = [heading.replace(" \u2013 ", " - ") for heading in header]
    by_start = defaultdict(list)
    for at, heading in enumerate(header):
        if " - " in heading and not found[at]:
            by_start[heading.partition(" - ")[0]].append(at)
    from_qualtrics = bool(by_start) and is_qualtrics(header)
    for fields in by_start.values():
        parts = zip(*(header[at].split(" - ")[:-1] for at in fields), strict=False)
        question = " - ".join(same[0] for same in takewhile(lambda same: len(set(same)) == 1, parts))
        # "Lab - Monday" is an option's whole name.
        asks = words(question) & (RANK | SCORE | _CHOICE) or "?" in question or len(words(question)) > 3
        if len(fields) > 1 and (asks or from_qualtrics):
            for at in fields:
                found[at] = FormHeading(question, header[at][len(question) + 3 :].strip())
    return found


def is_qualtrics(header: Sequence[str]) -> bool:
    return sum(map(_is_qualtrics_own, header[:20])) >= 3


def _is_qualtrics_own(heading: str) -> bool:
    return folded(heading).replace(" ", "") in _QUALTRICS


def row_words(heading: str) -> frozenset[str]:
    """In a matrix's corner, `rows \\ columns`, the words about the rows."""
    return words(re.split(r"[\\/]", heading)[0]) - _FILLER


@lru_cache(maxsize=4096)
def role(heading: str) -> str | None:
    """The role that the whole heading names, if any."""
    found = row_words(heading)
    if bracketed(heading):
        return None
    if found & _EXTRA or _is_qualtrics_own(heading):
        return "extra"
    if found in ({"first", "name"}, {"given", "name"}, {"forename"}):
        return "first-name"
    if found in ({"last", "name"}, {"family", "name"}, {"surname"}):
        return "last-name"
    if re.search(r"\d", heading):
        return None
    if _COUNT.fullmatch(folded(heading)) or _ASKS_COUNT.match(folded(heading)):
        return "capacity"
    for rule in _ROLE_RULES:
        if found & rule.telling and found <= rule.telling | rule.allowed:
            return rule.role
    return None


def bare_name_parts(header: Sequence[str]) -> dict[int, str]:
    """The roles of `First` and `Last`, where they stand side by side and so are no choices."""
    start = [heading.casefold() for heading in header[:20]]
    for at, pair in enumerate(pairwise(start)):
        if set(pair) == {"first", "last"} and "second" not in start:
            return {at: f"{pair[0]}-name", at + 1: f"{pair[1]}-name"}
    return {}


def renamed_questions(header: Sequence[str]) -> dict[int, str]:
    """The role of `Name2`, as Microsoft Forms heads a question named like one of its own columns."""
    if "Completion time" not in header[:5]:
        return {}
    return {at: "name" for at, heading in enumerate(header) if re.fullmatch(r"Name\d", heading)}


def choice_number(heading: str) -> int | None:
    """Which choice a heading such as `2nd choice`, `Project 2` or `2` stands for."""
    if role(heading):
        return None
    heading = _HOW_MANY.sub("", heading)
    numbered = _NUMBERED.fullmatch(folded(heading).rstrip("].):"))
    return ordinal(heading) or (int(numbered[1]) if numbered else None)


def says_choice(heading: str) -> bool:
    return role(heading) in (None, "value") and bool(words(heading) & _CHOICE or ordinal(heading))


def says_wish(heading: str) -> bool:
    """Whether a heading is evidence that its cells name places."""
    return (
        says_choice(heading)
        or says_backup(heading)
        or bool(words(heading) & (PLACES | LECTURERS | _ACTIVITY | RANK | _TOP))
    )


def says_order(heading: str) -> bool:
    """Whether a heading gives its column a position in a list, as `2nd`, `Option B` and `Backup` do."""
    is_counted = choice_number(heading) is not None or bool(re.search(r"[ _][A-H]$", heading))
    return is_counted or says_top_choice(heading) or says_backup(heading)


def is_about_a_person(heading: str) -> bool:
    """As Age and Year are, whose numbers are no preferences."""
    found = words(heading) - PEOPLE - _set("employee max maximum min minimum preferred previous of")
    return bool(found) and found <= ABOUT_A_PERSON and not re.search(r"\d", heading)


def says_no_wish(heading: str) -> bool:
    """As `Do not want` and `Assigned` do, over names that are no choices."""
    found = words(re.sub("['\u2019]", "", heading))
    return bool(found & _UNWANTED) and len(found) <= 4 and "most" not in found and not ordinal(heading)


def role_of_no_wish(heading: str) -> str | None:
    """The likeliest role of a column of places that are no choices."""
    found = words(re.sub("['\u2019]", "", heading))
    return "veto" if found & _VETO else "assigned" if found & _ASSIGNED else None


def says_top_choice(heading: str) -> bool:
    """As `Top choice` and `Preferred project` do."""
    return _is_choice_called(heading, _TOP)


def says_backup(heading: str) -> bool:
    return _is_choice_called(heading, _BACKUP)


def _is_choice_called(heading: str, telling: frozenset[str]) -> bool:
    found = words(heading) - {"up", "most"}
    return bool(found & telling) and found <= telling | PLACES | _CHOICE | _FILLER | {"roommate"}


def is_header(cells: Sequence[str]) -> bool:
    """Whether the row's own words show it to be a header."""
    first = next((cell for cell in cells if cell.strip()), "")
    is_also_a_person = first.strip().casefold() in ("max", "min", "mark")
    if (role(first.lstrip("#/ ")) and not is_also_a_person) or re.fullmatch(r"(?i)[a-z]+[ _]id", first):
        return True
    if sum(role(cell) is not None for cell in cells[:50]) > 1 or bare_name_parts(cells):
        return True
    telling = (cell for cell in cells[1:50] if bracketed(cell.strip()) or words(cell) & _CHOICE)
    return any(telling) or any(folded(cell) in _NEVER_NAMES for cell in cells[:50])


def meaning(text: str) -> str | None:
    """`ranks` or `scores`, if the words say one and not the other."""
    ranks, scores = words(text) & RANK, words(text) & SCORE
    if scores and not ranks - {"preference", "choice"}:
        return "scores"
    return "ranks" if ranks - {"preference"} and not scores else None
