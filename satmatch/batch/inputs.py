"""Which files a batch reads."""

import glob
import os
from collections.abc import Iterable, Iterator
from pathlib import PurePath

from satmatch.api.job import Job
from satmatch.batch.ledger import is_ledger
from satmatch.errors import InputError


def instance_files(paths: Iterable[str]) -> list[str]:
    """The files named and those under the folders named, each once. Batches' own CSVs are left out."""
    named = [match for path in paths for match in _matches(path)]
    found = (file for path in named for file in (_inputs_under(path) if os.path.isdir(path) else [path]))
    files = [file for file in dict.fromkeys(map(_tidied, found)) if not is_ledger(file)]
    if not files:
        raise InputError("there is no instance file to run")
    return files


def _matches(path: str) -> list[str]:
    """What a pattern such as `*.json` stands for, since Windows' shells pass it on as it is.

    Click could expand it, but would treat every argument alike, and so change a name such as `*` or `?`.
    """
    return [path] if os.path.lexists(path) else sorted(glob.glob(path)) or [path]


def _inputs_under(folder: str) -> list[str]:
    """The tables of a plan are part of it, and no inputs of their own."""
    files = list(_under(folder))
    of_plans = {os.path.realpath(path) for file in files for path in Job(file, {}).paths()[1:]}
    return [file for file in files if os.path.realpath(file) not in of_plans]


def _under(folder: str) -> Iterator[str]:
    """A folder's files, in order of name, without hidden files and folders."""
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror or error}", folder) from error
    for entry in entries:
        if entry.name.startswith("."):
            continue
        if entry.is_dir(follow_symlinks=False):
            yield from _under(entry.path)
        elif entry.is_file():
            yield entry.path


def _tidied(path: str) -> str:
    """Spells `./a` as `a`. Unlike `normpath`, keeps `..`, which may follow a link."""
    return str(PurePath(path))
