"""From a plan's bytes to plain data, with advice on the slips that editors and habit cause."""

import re
from typing import Any

import tomlkit
from tomlkit.exceptions import ParseError, TOMLKitError

from satmatch.errors import InputError
from satmatch.files import PathLike
from satmatch.formats.decoding import as_utf8, assuming_charset, is_workbook, read_bytes, reading
from satmatch.plans.lines import Keys, keys_with_lines

BACKSLASH_ADVICE = 'write a path with forward slashes, as in "data/people.csv"'

_CHARSET = re.compile(rb"""(?:^|[\r\n])[ \t]*charset[ \t]*=[ \t]*["']([\w-]+)["']""")

# The first pattern that is found in the faulty line gives the advice.
_ADVICE = (
    (
        r"""^[^"'#]*(?:(?:"[^"]*"|'[^']*')[^"'#]*)*(?:"[^"]*)?[\u2018\u2019\u201c\u201d\u201e][^"]*$""",
        'it has curly quotes, as a word processor types them: use straight ones, as in "Name"',
    ),
    (r'"[^"]*\\', f"between double quotes a backslash starts an escape: {BACKSLASH_ADVICE}"),
    (r"[\u00a0\u202f\u3000]", "it has a non-breaking or wide space: type it again as an ordinary one"),
    (r"=\s*(?:True|TRUE|False|FALSE)\b", "true and false are written in small letters"),
    (r"=\s*-?\d+,\d+\s*(?:#|$)", "a number has a decimal point, as in 2.5"),
    (
        r"=[\s\[]*(?!true\b|false\b)(?:[^\W\d]|\*|[\d.]+\s*%)",
        'text goes in quotes, as in name = "Name" or at_most = "50%"',
    ),
    (r"\{[^=]*:|^\s*\w+\s*:", "a key and its value have = between them"),
    (
        r"[{,]\s*\w+ +\w[\w ]*=|[{,]\s*\w*[^\0-\x7f]\w*\s*=",
        'such a heading goes in quotes: { "Year group" = 4 }',
    ),
)


def read_text(path: PathLike, charset: str | None = None) -> str:
    """A plan that is not Unicode is in the code page that it gives for its tables, if it gives one."""
    data = read_bytes(path)
    stated = None if data.isascii() else _CHARSET.search(data)
    with reading(path), assuming_charset(charset or (stated[1].decode() if stated else None)):
        if is_workbook(data):
            raise InputError("this is a workbook or a Word document, and a plan is plain text")
        return as_utf8(data).decode()


def with_plain_line_ends(text: str) -> str:
    return re.sub("\r+\n|\r", "\n", text.removeprefix("\ufeff"))


def parsed(text: str) -> dict[str, Any]:
    """The text must have plain line ends."""
    try:
        return tomlkit.parse(text).unwrap()
    except RecursionError:
        raise InputError("this is not a plan: its lists are nested too deeply") from None
    except (TOMLKitError, ValueError) as error:
        if not isinstance(error, ParseError) or isinstance(error.__cause__, TOMLKitError):
            _refuse_repeated_key(text)
        raise _syntax_error(error, text) from None


def _refuse_repeated_key(text: str) -> None:
    """tomlkit gives no line for this fault, or a later one."""
    first_line: dict[Keys, int] = {}
    for keys, line in keys_with_lines(text):
        if keys in first_line:
            advice = f": head each one [[{keys[0]}]]" if keys in (("rule",), ("fit",)) else ""
            cause = f"{keys[-1]} is given twice, first on line {first_line[keys]}{advice}"
            raise InputError(cause, place=f"line {line}")
        first_line[keys] = line


def _syntax_error(error: Exception, text: str) -> InputError:
    cause = "this is not valid TOML: " + re.sub(r" at line \d+ col \d+$", "", str(error))
    if not isinstance(error, ParseError):
        return InputError(cause)
    lines = text.splitlines() or [""]
    number = min(max(error.line, 1), len(lines))
    line = lines[number - 1][:1000]
    advice = next((advice for pattern, advice in _ADVICE if re.search(pattern, line)), None)
    if advice is None and (line.count('"') % 2 or "end of file" in cause):
        advice = "a quote or a bracket is opened, here or above, and not closed"
    return InputError(f"this is not valid TOML: {advice}" if advice else cause, place=f"line {number}")
