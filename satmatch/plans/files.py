"""The files that a plan names."""

import os
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from satmatch.errors import InputError, SatmatchWarning, suggestion
from satmatch.files import PathLike
from satmatch.formats.sheets import file_of
from satmatch.formats.tables.planned import files_in
from satmatch.options.option import Option
from satmatch.options.table import PLAN_OPTIONS
from satmatch.plans.syntax import BACKSLASH_ADVICE, parsed, read_text, with_plain_line_ends


def files_named(path: PathLike) -> list[Path]:
    """Without reading them. The list is empty if the plan cannot be parsed: reading it will say why."""
    try:
        with warnings.catch_warnings(action="ignore", category=SatmatchWarning):
            plan = parsed(with_plain_line_ends(read_text(path)))
    except InputError:
        return []
    folder = Path(path).absolute().parent
    others = [
        Path(file_of(str(folder / named)))
        for key, option in PLAN_OPTIONS.items()
        if option.kind.names_files and option.kind.fits(plan.get(key))
        for named in paths_in(option, plan[key])
    ]
    return list(dict.fromkeys([*files_in(plan, folder), *others]))


def paths_in(option: Option, value: Any) -> list[str]:
    """Of an option that names files, and whose value is sound."""
    return list(value) if option.kind.words > 1 else [value]


def existing_file(written: str, folder: Path) -> Path:
    """The whole path. If nothing is there, the error gives the likeliest cause."""
    path = folder / written
    if os.path.exists(file_of(str(path))):
        return path
    if any(character < " " for character in written):
        raise InputError(f"a backslash was read as an escape, to give {written!r}: {BACKSLASH_ADVICE}")
    if "\\" in written and os.sep != "\\":
        raise InputError(f"only Windows takes backslashes between folders: {BACKSLASH_ADVICE}")
    nearest = ""
    with suppress(OSError, ValueError):
        nearest = suggestion(path.name, sorted(os.listdir(path.parent)))
    raise InputError(f"there is no file {path.name!r} in {path.parent}{nearest}")
