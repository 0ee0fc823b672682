"""The reading flags, as the keys of a plan that they override."""

import os
from collections.abc import Mapping
from typing import Any

from satmatch.errors import InputError
from satmatch.formats.decoding import STANDARD_INPUT
from satmatch.formats.sheets import file_of
from satmatch.formats.tables.planned import TABLE_KEYS
from satmatch.formats.tables.request import TableRequest
from satmatch.options.reading import READING

_SECTION_OF_TABLE = {"left": "people", "right": "places"}  # the others have the option's own name
_KEY_OF_NUMBER = {"capacities": ("places", "seats"), "left_capacities": ("people", "takes")}


def plan_overrides(file: str, reading: Mapping[str, Any]) -> dict[str, Any]:
    request = TableRequest(**{"left": file, **reading, "seed": None})
    as_lists = {"scale": request.scale_words, "unacceptable": request.unacceptable_cells}
    keys: dict[str, Any] = {}
    for name, value in reading.items():
        if name in TABLE_KEYS[""] or name == "seed":
            keys[name] = as_lists.get(name, value)
        elif name in request.sources:
            keys.setdefault(_SECTION_OF_TABLE.get(name, name), {}).update(_file_keys(value))
        elif name in _KEY_OF_NUMBER:
            section, key = _KEY_OF_NUMBER[name]
            keys.setdefault(section, {})[key] = request.number(name)
        else:
            raise InputError(f"a plan names its own columns: edit it, in place of {READING[name].flag}", file)
    return keys


def _file_keys(source: str) -> dict[str, str]:
    """A flag's path starts from the working folder, and a plan's from its own."""
    path = file_of(source)
    keys = {"file": path if path == STANDARD_INPUT else os.path.join(os.getcwd(), path)}
    return keys if path == source else keys | {"sheet": source[len(path) + 1 :]}
