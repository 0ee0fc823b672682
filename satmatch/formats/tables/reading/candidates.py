"""Every layout that a sheet could have. `choosing` picks among them."""

from collections.abc import Iterator, Set
from dataclasses import replace

from satmatch.formats.languages import in_english
from satmatch.formats.numbers import NO_ANSWER
from satmatch.formats.tables.cells import headings
from satmatch.formats.tables.reading.evidence import MANY_REPEATS, SIDE_WORDS, evidence_against
from satmatch.formats.tables.reading.layouts import Evidence, Layout
from satmatch.formats.tables.reading.scales import WordGrid, word_grid
from satmatch.formats.tables.reading.views import View
from satmatch.formats.tables.request import LAYOUT_WORDS, PLAN_ROLES
from satmatch.model.spelling import folded

_MAX_NAME_COLUMNS = 3
_ADDRESS = frozenset({"email", "mail", "username"})
_LISTS_THE_PLACES = Evidence("the first row lists the places", -1)
_NEVER_LEADING = {"extra", "ignore", "value", "master", "capacity", "lower-quota", *PLAN_ROLES}


def layouts_of(view: View, side: str, said: Set[str]) -> list[Layout]:
    """The layouts that fit the sheet and the words that the user `said`."""
    found: list[Layout] = []
    if view.lists_the_places and not any(view.given_roles) and not said & {"ranks", "scores", "long"}:
        return [Layout("choices", view, (0,), range(1, view.width)).noting(_LISTS_THE_PLACES)]
    for each in _views(view, said):
        for rank, name in enumerate(name_fields(each, side)):
            words = word_grid(each, name)
            ways = [*_grids(each, name, words), *_choices(each, name), *_long(each, name, said)]
            common = [Evidence("another column is likelier to hold the names", rank)] if rank else []
            found += [way.noting(*common, *evidence_against(way, side, words)) for way in ways]
    found = [way for way in found if LAYOUT_WORDS.intersection(said) <= way.words]
    given = set(view.having("choice", "option"))
    obeying = [way for way in found if way.view.transposed == view.transposed and given <= set(way.fields)]
    return obeying if given and obeying else found


def _views(view: View, said: Set[str]) -> Iterator[View]:
    """The sheet by rows and by columns, with and without a header, as far as each is possible."""
    corner, *rest = view.first_record
    is_told = "header" in said or any(view.roles_given_by_heading)
    has_header = is_told or not corner or headings.is_header(view.first_record)
    is_json = view.sheet.file.lower().endswith(".json") and not said & {"columns", "no-header"}
    if view.is_numbered or is_json:  # which way it runs is settled
        yield view
        return
    if has_header or all(rest):
        yield view
    if "no-header" in said or not has_header:
        yield view.variant(has_header=False)
    if not _may_be_transposed(view, said):
        return
    names = view.having("name") if has_header else []
    plain = [view.numeric[at] for at in view.having(None)]
    if names and 2 * sum(plain) > len(plain):  # a matrix, whose columns of text are no one's list
        numeric = [at for at in view.having(None, "value", "capacity", "lower-quota") if view.numeric[at]]
        for name in names[:_MAX_NAME_COLUMNS]:
            matrix = replace(view, fields=[view.fields[at] for at in (name, *numeric)])
            yield matrix.variant(transposed=True, has_header=True)
    elif has_header and "columns" not in said and 2 * sum(map(bool, view.roles)) > view.width > 3:
        return  # these are headings such as Email, and no one's names
    elif kept := [index for at, index in enumerate(view.fields) if view.given_roles[at] != "ignore"]:
        whole = replace(view, fields=kept)
        yield whole.variant(transposed=True, has_header=True)
        if corner and ("columns" in said or not has_header):
            yield whole.variant(transposed=True, has_header=False)


def _may_be_transposed(view: View, said: Set[str]) -> bool:
    """Whether the first row could be the names of those who rank."""
    if "columns" in said:
        return True
    names = view.first_record[1:]
    are_choices = 2 * sum(map(headings.says_choice, names)) > len(names)
    if not names or are_choices or all(view.roles) or any(view.asked):
        return False
    if set(view.given_roles) - {None, "name", "ignore"} and view.roles_by_letter:
        return False
    listed = sum(map(bool, view.columns[-1]))
    distinct = len(view.keys(view.width - 1) - NO_ANSWER)
    return any(view.numeric[-2:]) or 2 * distinct >= min(listed, len(view) // 2)


def name_fields(view: View, side: str) -> list[tuple[int, ...]]:
    """The fields that could hold the records' names, likeliest first."""
    other_side = (headings.PEOPLE | headings.PLACES) - SIDE_WORDS[side]

    def unlikeliness(at: int) -> tuple[bool, ...]:
        words = headings.row_words(view.headings[at])
        return bool(words & other_side), words == {"id"}, "name" not in words

    def filled(*roles: str | None) -> list[int]:
        return [at for at in view.having(*roles) if any(map(str.strip, view.columns[at]))]

    named = sorted(filled("name", "lecturer") if side == "lecturers" else filled("name"), key=unlikeliness)
    if "name" in view.given_roles:
        given = [at for at in named if view.given_roles[at] == "name"]
        whole = sorted(given, key=lambda at: (headings.role(view.headings[at]) != "first-name", at))
        return [tuple(whole)] * (len(given) > 1) + [(at,) for at in given]
    found: list[tuple[int, ...]] = [(at,) for at in named]
    if parts := (*filled("first-name")[:1], *filled("last-name")[:1]):
        found[:0] = _whole_names(view, parts, named)
    plain = [at for at in filled(None) if not headings.says_choice(view.headings[at])]
    if not found:  # "Type your name as on your card"
        found += [(at,) for at in plain if _says_own_name(view, at, other_side)][:1]
    addresses = [at for at in filled("extra") if headings.words(view.headings[at]) & _ADDRESS]
    unheaded = [(at,) for at in _unheaded_names(view, plain, addresses) if (at,) not in found]
    not_own = other_side | headings.OTHER_NAMES
    if found and all(headings.row_words(view.headings[name[0]]) & not_own for name in found):
        found = [*unheaded, *found]  # as in "Faculty, Course, Rank" or "Who, Nickname"
    else:
        found += unheaded
    found += [(at,) for at in addresses]
    if not found:
        found += [(at,) for at in filled("extra") if headings.words(view.headings[at]) == {"response", "id"}]
    if not found and (view.transposed or view.roles[0] == "lecturer" or view.timestamps):
        return [(0,)]
    return found[:_MAX_NAME_COLUMNS]


def _whole_names(view: View, parts: tuple[int, ...], named: list[int]) -> list[tuple[int, ...]]:
    """Beside one part of a name, as in "Nom, Prénom", a bare "Name" is the other. It is added if needed."""
    bare = [at for at in named if headings.words(view.headings[at]) == {"name"}]
    if len(parts) > 1 or not bare:
        return [parts]
    part, other = parts[0], bare[0]
    whole = (part, other) if view.roles[part] == "first-name" else (other, part)
    heading = folded(view.headings[part])
    is_foreign = in_english(heading) != heading
    cells = zip(view.sample(part), view.sample(other), strict=False)
    if all(one in full for one, full in cells):  # "Name" is the whole name already
        return [] if is_foreign else [parts]
    return [whole] if is_foreign or len(view.keys(part)) < len(view) else [parts, whole]


def _unheaded_names(view: View, plain: list[int], addresses: list[int]) -> list[int]:
    """The first column, after any that a form adds, unless it looks like an answer."""
    leading = (at for at in view.having(*set(view.roles) - _NEVER_LEADING) if view.keys(at))
    if not plain or plain[0] != next(leading, None) or view.asked[plain[0]]:
        return []
    first = plain[0]
    if addresses and addresses[0] < first:
        repeats = len(view.keys(first)) < len(view.keys(addresses[0])) * (1 - MANY_REPEATS / 2)
        is_id = all(len(cell) > 3 and cell.isdigit() for cell in view.sample(first))
        if repeats or (view.numeric[first] and not is_id):
            return []
    if view.has_header or not plain[1:] or not view.numeric[first] or view.numeric[plain[1]]:
        return [first]
    # In `2, Harp` the number may be an id or a count, but ids never repeat.
    return [plain[1], first] if len(view.keys(first)) < len(view.keys(plain[1])) else [first, plain[1]]


def _says_own_name(view: View, at: int, other_side: Set[str]) -> bool:
    words = headings.words(view.headings[at])
    return "name" in words and not view.asked[at] and not words & (other_side | headings.LECTURERS)


def _grids(view: View, name: tuple[int, ...], words: WordGrid | None) -> Iterator[Layout]:
    free = [at for at in view.having(None, "option") if at not in name and view.headings[at]]
    numeric = [at for at in free if view.numeric[at] or view.given_roles[at]]
    asked = [at for at in numeric if view.asked[at] or view.given_roles[at]]
    is_form = any(view.asked[at] for at in asked)
    layout = Layout("grid", view, name, asked if is_form else numeric)
    if any(map(view.sample, layout.fields)) and not all(
        headings.says_choice(layout.option_of(at)) and not view.given_roles[at] for at in layout.fields
    ):
        plain = [at for at in view.having(None, "choice") if at not in name]
        if not asked and 2 * len(numeric) <= len(plain):
            layout = layout.noting(Evidence("at most half of the columns hold numbers"))
        if not asked and len({view.headings[at] for at in numeric}) < len(numeric):
            layout = layout.noting(Evidence("a heading recurs, as no option would"))
        yield layout
    if words and (fields := [at for at in words.fields if view.headings[at]]):
        layout = Layout("grid", view, name, fields)
        others = [view.headings[at] for at in view.having(None) if not view.asked[at] and at not in fields]
        if any(headings.says_choice(text) or headings.choice_number(text) == 2 for text in others):
            layout = layout.noting(Evidence("other columns are headed as choices", 2))
        yield layout if words.is_evident else layout.noting(Evidence("the words could be places", 2))


def _choices(view: View, name: tuple[int, ...]) -> Iterator[Layout]:
    free = [at for at in view.having(None, "choice") if at not in name]
    if not view.has_header:
        yield Layout("choices", view, name, free)
        return
    backups = [at for at in free if not view.given_roles[at] and headings.says_backup(view.headings[at])]
    free = [at for at in _wishes(view, free) if at not in backups]
    numbers = {at: headings.choice_number(view.headings[at]) for at in free}
    said = [at for at in free if headings.says_choice(view.headings[at])]
    numbered = [at for at in free if numbers[at] is not None]
    only_numbered = numbered if len(numbered) > 1 or numbered == free else []
    fields = [at for at in said if numbers[at] is not None] or said or only_numbered
    fields = sorted({*fields, *view.having("choice")})
    if not fields:
        yield _unheaded_choices(view, name)
        return
    if len({numbers.get(at) for at in fields} - {None}) == len(fields):
        fields.sort(key=lambda at: numbers[at] or 0)
    fields = [*_unnumbered_first(view, name, fields), *fields, *backups]
    beyond = range(max(fields) + 1, view.width)
    if not any(view.headings[at] for at in beyond):  # lists that run on past the header
        fields += [at for at in beyond if not view.roles[at] and at not in name]
    layout = Layout("choices", view, name, fields)
    if not all(view.asked[at] and view.numeric[at] for at in fields):
        yield layout
    elif None not in map(numbers.get, fields):
        yield layout if said else layout.noting(Evidence("the columns are a form's grid of numbers"))


def _wishes(view: View, fields: list[int]) -> list[int]:
    """Without those headed as vetoes or results. If they hold names, `lost_answers` asks about them."""
    return [at for at in fields if view.given_roles[at] or not headings.says_no_wish(view.headings[at])]


def _unheaded_choices(view: View, name: tuple[int, ...]) -> Layout:
    """The columns after the name, where no heading says that it is a choice."""
    fields = _wishes(view, [at for at in view.having(None, "name") if at > max(name)])
    numeric = [at for at in fields if view.has_numbers(at)]
    if len(numeric) > 1 or any(view.asked[at] for at in numeric):
        evidence = (Evidence("columns hold numbers, and no heading says that they are choices"),)
        fields = [
            at for at in fields if at not in numeric or not headings.is_about_a_person(view.headings[at])
        ]
        return Layout("choices", view, name, fields, tentative=True, evidence=evidence)
    return Layout("choices", view, name, [at for at in fields if at not in numeric], tentative=True)


def _unnumbered_first(view: View, name: tuple[int, ...], fields: list[int]) -> list[int]:
    """The field of a first choice whose heading has no number, if `fields` lack it."""
    numbers = {headings.choice_number(view.headings[at]) for at in fields}
    if numbers & {0, 1} or view.given_roles[fields[0]]:
        return []
    spare = [at for at in view.having(None, "name") if at not in (*name, *fields)]
    if top := [at for at in spare if headings.says_top_choice(view.headings[at])]:
        return top[:1]
    before = min(fields) - 1
    if 2 not in numbers or before not in spare:
        return []
    heading = view.headings[before]
    return [before] if headings.says_choice(heading) or headings.words(heading) & headings.PLACES else []


def _long(view: View, name: tuple[int, ...], said: Set[str]) -> Iterator[Layout]:
    given = view.having("choice", "option")
    free = view.having(None, "name", "value", "choice", "option")
    rest = [at for at in free if at not in name and not view.asked[at]]
    is_numbered = any(headings.choice_number(view.headings[at]) for at in rest)
    if view.transposed or not rest or given[1:] or (is_numbered and not (given and "long" in said)):
        return
    numeric = [at for at in rest if view.numeric[at] and at not in given]
    labelled = [at for at in numeric if view.roles[at] == "value" or headings.meaning(view.headings[at])]
    last = [at for at in numeric[-1:] if len(rest) == 2 and view.roles[at] != "name"]
    values = [at for at in labelled if view.given_roles[at]] or labelled or last
    is_plain = bool(labelled) and len(rest) == 2  # person, option, rank
    in_order: list[int | None] = [None] if "long" in said else []  # with no numbers, the first row is best
    for value in values or in_order:
        for at in given or [at for at in rest if at not in values][:_MAX_NAME_COLUMNS]:
            layout = Layout("long", view, name, [at], value)
            swapped = Layout("long", view, (at,), name[:1], value)
            repeats = max(layout.repeats, swapped.repeats if labelled else 0)
            if not (is_plain or "long" in said or repeats > MANY_REPEATS):
                continue
            if labelled and not is_plain and view.roles[at] is None:
                layout = layout.noting(Evidence("the options' heading does not say that they are names"))
            once = Evidence("no one has two rows, so each row could as well be a whole list")
            yield layout.noting(Evidence("names recur from row to row", -1) if layout.repeats else once)
            if view.roles[at] != "name" and not view.given_roles[name[0]]:
                yield swapped if swapped.repeats else swapped.noting(once)
