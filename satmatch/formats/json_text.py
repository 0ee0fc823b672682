"""Strict JSON parsing, for instances, matchings and constraints alike."""

import json
import re
from collections.abc import Iterable
from functools import partial
from typing import Any

from satmatch.errors import InputError, suggestion
from satmatch.formats import limits
from satmatch.formats.names import folded
from satmatch.model.naming import keyed_once

_OPENING = re.compile(rb'\s*[\[{]|(?:[^\r\n{}]*[\r\n]+){1,8}?(?=[ \t]*\{\s*")')
_HEADING = re.compile(rb'\s*\[[A-Za-z][^\r\n"]*\]:? *[\r\n]\s*\w')  # such as [students], above a list
_members = partial(keyed_once, fault="given twice in one object")
_TOO_DEEP = f"too deeply nested: the limit is {limits.MAX_NESTING} levels"


def is_json(data: bytes) -> bool:
    """Whether the text is JSON, perhaps under a title."""
    return _OPENING.match(data) is not None and _HEADING.match(data) is None


def parse_json(data: bytes) -> Any:
    opening = _OPENING.match(data)
    if opening and opening[0].endswith((b"\n", b"\r")):
        data = b"\n" * opening[0].count(b"\n") + data[opening.end() :]  # keeps the line numbers
    try:
        value = json.loads(data.decode(), object_pairs_hook=_members, parse_constant=_no_constant)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"not valid JSON: {error.msg.removesuffix(' at').lower()}", place=place) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("not valid JSON: a number is too long") from None
    _require_shallow(value)
    return value


def name_text(value: object) -> str:
    """A JSON name as text: the number 7 names the agent "7"."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"expected a name, not {kind_of(value)}")
    return str(value)


def unquoted(value: Any) -> Any:
    """A whole number that was written in quotation marks, as a number; anything else as it is."""
    is_quoted = isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", value)
    return int(value) if is_quoted else value


def kind_of(value: object) -> str:
    kinds = {dict: "an object", list: "a list", str: "text", bool: "true or false", type(None): "null"}
    return kinds.get(type(value), "a number" if isinstance(value, int | float) else type(value).__name__)


def require_version(version: object, newest: int) -> None:
    version = unquoted(version)
    if isinstance(version, bool) or not isinstance(version, int | float) or version < 1 or version % 1:
        raise InputError(f'"version" must be a whole number from 1, not {version!r}')
    if version > newest:
        raise InputError(
            f"this file has version {version}, and this satmatch reads up to {newest}: upgrade it"
        )


def members_of(data: Any, what: str) -> dict[str, Any]:
    if not isinstance(data, dict):
        raise InputError(f"{what} is a JSON object, not {kind_of(data)}")
    members = {folded(str(key)): value for key, value in data.items()}
    if len(members) < len(data):
        raise InputError(f"{what} has a key twice, in two spellings")
    return members


def require_keys(parts: dict[str, Any], needed: Iterable[str], optional: Iterable[str], what: str) -> None:
    known = [*needed, *optional]
    for key in parts:
        if key not in known:
            raise InputError(f"unknown key {key!r}{suggestion(key, known)}; {what} has {', '.join(known)}")
    for key in needed:
        if key not in parts:
            raise InputError(f"{what} needs the key {key!r}")


def _no_constant(text: str) -> None:
    raise InputError(f"not valid JSON: {text} is not a number")


def _require_shallow(value: Any) -> None:
    level = [value] if isinstance(value, list | dict) else []
    for _ in range(limits.MAX_NESTING):
        rows = (each.values() if isinstance(each, dict) else each for each in level)
        nested = (row for row in rows if not {list, dict}.isdisjoint(map(type, row)))
        level = [item for row in nested for item in row if isinstance(item, list | dict)]
    if level:
        raise InputError(_TOO_DEEP)
