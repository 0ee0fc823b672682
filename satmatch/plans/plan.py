"""A plan with its tables read: all that `solve` needs."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import tomlkit

from satmatch.errors import InputError
from satmatch.files import PathLike
from satmatch.formats.decoding import reading, recording_inputs
from satmatch.model.constraints import Constraint
from satmatch.model.frozen import FrozenDict
from satmatch.model.instance import Instance
from satmatch.plans.building import build
from satmatch.plans.source import Source
from satmatch.plans.syntax import parsed, read_text, with_plain_line_ends

Data = Mapping[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Read one with `read_plan`. It is accepted wherever an instance is."""

    instance: Instance  # with vetoes, assigned places and fits applied
    constraints: tuple[Constraint, ...]
    settings: Data  # the options of `solve` that the plan gives, with absolute paths
    statement: tuple[str, ...]  # what was read, in a few lines
    digests: Mapping[str, str]  # the SHA-256 of each file that was read, by its path
    _source: Source = field(compare=False)

    @property
    def text(self) -> str:
        return self._source.text

    @property
    def path(self) -> Path | None:
        return None if self._source.file is None else Path(self._source.file)

    @property
    def inputs(self) -> tuple[Path, ...]:
        """The files that were read, the plan's own among them."""
        return tuple(map(Path, self.digests))

    def with_seed(self, seed: int) -> "Plan":
        """The tables are read again only if the seed draws a lottery in them."""
        source = replace(self._source, data={**self._source.data, "seed": seed})
        if source.data.get("lottery") and seed != self.settings.get("seed", 0):
            return _built(source, self.digests)
        return replace(self, settings=FrozenDict(self.settings, seed=seed), _source=source)

    def __repr__(self) -> str:
        return f"<Plan: {self.path or 'no file'}, {self.instance!r}>"


def read_plan(path: PathLike, *, people: Any = None, places: Any = None) -> Plan:
    """Reads a plan and its tables. A DataFrame may stand in for the file of the `people` or the `places`.

    One InputError tells of every fault, each with its line.
    """
    frames = {name: frame for name, frame in (("people", people), ("places", places)) if frame is not None}
    return load_plan(path, frames=frames)


def load_plan(path: PathLike, overrides: Data | None = None, frames: Data | None = None) -> Plan:
    """`overrides` replace the plan's keys one by one, within its sections too."""
    with recording_inputs() as digests:
        text = read_text(path, (overrides or {}).get("charset"))
    return _built(_source(text, os.fspath(path), Path(path).absolute().parent, overrides, frames), digests)


def plan_from_text(
    text: str, folder: PathLike, overrides: Data | None = None, frames: Data | None = None
) -> Plan:
    return _built(_source(text, None, Path(folder).absolute(), overrides, frames), {})


def plan_from_data(data: Data, folder: PathLike, frames: Data | None = None) -> Plan:
    """By way of its text, which results record and errors point into."""
    try:
        text = tomlkit.dumps(data)
    except (TypeError, ValueError) as error:
        raise InputError(f"a plan holds only text, numbers, dates, lists and tables: {error}") from None
    return plan_from_text(text, folder, frames=frames)


def _source(text: str, file: str | None, folder: Path, overrides: Data | None, frames: Data | None) -> Source:
    text = with_plain_line_ends(text)
    with reading(file or "the plan"):
        data = parsed(text)
    for key, value in (overrides or {}).items():
        merges = isinstance(value, Mapping) and isinstance(data.get(key), dict)
        data[key] = {**data[key], **value} if merges else value
    return Source(data, text, file, folder, frames or {})


def _built(source: Source, digests: Mapping[str, str]) -> Plan:
    try:
        with recording_inputs() as of_tables:
            instance, constraints, settings, statement = build(source)
    except InputError as error:
        raise source.located(error) from None
    return Plan(
        instance, constraints, FrozenDict(settings), statement, FrozenDict({**digests, **of_tables}), source
    )
