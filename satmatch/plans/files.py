"""The files that a plan names, found without reading any of them."""

import warnings
from pathlib import Path

from satmatch.errors import InputError, SatmatchWarning
from satmatch.files import PathLike
from satmatch.formats.sheets import file_of
from satmatch.formats.tables.planned import files_in
from satmatch.options.table import PLAN_OPTIONS
from satmatch.plans.syntax import parsed, read_text, with_plain_line_ends
from satmatch.plans.top_level import paths_in


def files_named(path: PathLike) -> list[Path]:
    """None, if the plan cannot be parsed: reading it will say why."""
    try:
        with warnings.catch_warnings(action="ignore", category=SatmatchWarning):
            plan = parsed(with_plain_line_ends(read_text(path)))
    except InputError:
        return []
    folder = Path(path).absolute().parent
    others = [
        Path(file_of(named))
        for key, option in PLAN_OPTIONS.items()
        if option.kind.names_files and option.kind.fits(plan.get(key))
        for named in paths_in(option, plan[key], folder)
    ]
    return list(dict.fromkeys([*files_in(plan, folder), *others]))
