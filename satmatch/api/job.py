"""An input and its options, as the command line, a batch and the page all give them."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from satmatch.api import inputs
from satmatch.api.plain_options import keyword_options, objective_named, objective_names
from satmatch.deadline import Deadline
from satmatch.errors import TimeLimitError
from satmatch.formats.decoding import assuming_charset, recording_inputs
from satmatch.formats.sheets import file_of
from satmatch.model.instance import Instance
from satmatch.model.objectives import ObjectiveSpec
from satmatch.model.result import Result
from satmatch.options.option import Group
from satmatch.options.reading import READING
from satmatch.options.solving import KEYWORDS
from satmatch.options.table import OPTIONS, PROGRAM

if TYPE_CHECKING:
    from satmatch.formats.tables.reading.record import Reading
    from satmatch.plans.plan import Plan

_READING_GRACE_SECONDS = 0.4


@dataclass
class Job:
    """Files are read when first needed."""

    file: str | None
    given: dict[str, Any]  # plain data, by the options' names; those that were not given are absent
    tell: Callable[[str], object] = lambda line: None  # hears how the tables were read
    records_inputs: bool = True  # takes their digests, which only a result file needs
    started: float = field(default_factory=time.monotonic)
    _loaded: inputs.Loaded | None = None
    _digests: dict[str, str] = field(default_factory=dict)  # of the files read so far, by path

    @property
    def reading(self) -> dict[str, Any]:
        return {name: value for name, value in self.given.items() if name in READING}

    @property
    def instance(self) -> Instance:
        return self.load().instance

    @property
    def plan(self) -> "Plan | None":
        return self.load().plan

    @property
    def names_plan(self) -> bool:
        return inputs.is_plan_file(self.file, self.given)

    def load(self) -> inputs.Loaded:
        if self._loaded is None:
            self._loaded = self._read_in_time()
            for line in self._loaded.statement:
                self.tell(line)
        return self._loaded

    def paths(self) -> list[str]:
        """Every input file, found without loading any."""
        paths = [] if self.file is None else [file_of(self.file)]
        for name, value in self.given.items():
            if OPTIONS[name].kind.names_files:
                named = [file_of(str(each)) for each in (value if OPTIONS[name].kind.words > 1 else [value])]
                may_be_no_file = name in READING and name != "left"  # but a number, a heading or "none"
                paths += filter(os.path.exists, named) if may_be_no_file else named
        if self.file is not None and self.names_plan:
            from satmatch.plans.files import files_named

            here = os.path.join(os.getcwd(), "")  # a batch's errors name these, and no folders above
            paths += (str(path).removeprefix(here) for path in files_named(self.file) if os.path.exists(path))
        return paths

    def inspect(self) -> "Reading":
        return inputs.inspect(self.file, self.reading)[0]

    def objectives(self, also: Iterable[str] = ()) -> list[ObjectiveSpec] | None:
        instance, _, market, _ = self.load()
        plain = self.settings()
        if "objective" in self.given:  # then a file that only the plan names need not be used
            names = objective_names(self.given, also)
        else:
            names = objective_names(plain, also)
        with self._reading_files():
            return [objective_named(name, plain, instance, market) for name in names] or None

    def options(self, wanted: Group = KEYWORDS) -> Any:
        """Those of the keyword options that are `wanted`. The time spent so far counts against the limit."""
        plain = {name: value for name, value in self.given.items() if name in wanted}
        if self.given.get("lottery") and "seed" in wanted and self.plan is None:
            plain.setdefault("seed", 0)  # the lottery's own default, which the result must record
        with self._reading_files():
            options = keyword_options(plain, self.instance, self.file)
            if self.plan is not None:
                from satmatch.api.planned import options_with

                options = options_with(self.plan, options, wanted)
        if "time_limit" in options:
            options["time_limit"] = self.deadline().remaining()
        return options

    def solve(self, **more: Any) -> Result:
        """A result that records what it came from. `more` holds other arguments of `solve`."""
        from satmatch.api.solve import solve  # most commands never solve

        objectives, options = self.objectives(), self.options(KEYWORDS | PROGRAM)
        with self._reading_files():  # an earlier result is read only now
            result = solve(self.instance, objectives, **options | more)
        known = result.provenance
        if self.plan is not None:
            from satmatch.api.given_flags import flag_words
            from satmatch.api.planned import provenance_of

            known = provenance_of(self.plan, options["seed"])._replace(flags=flag_words(self.given))
        return replace(result, provenance=known.with_inputs(self._digests))

    def settings(self) -> dict[str, Any]:
        """The options as plain data: those given, and a plan's where none is."""
        return self.given if self.plan is None else {**self.plan.settings, **self.given}

    def deadline(self) -> Deadline:
        """When the time limit runs out, counting from the job's start."""
        limit = Deadline(self.settings().get("time_limit")).remaining()
        return Deadline(max(0.0, limit - (time.monotonic() - self.started)))

    def _read_in_time(self) -> inputs.Loaded:
        def read() -> inputs.Loaded:
            with self._reading_files():
                return inputs.load(self.file, self.reading)

        if (limit := self.given.get("time_limit")) is None:
            return read()
        try:  # readers do not watch the clock, so a slow one is left behind
            return Deadline(limit + _READING_GRACE_SECONDS).run(read)
        except TimeLimitError:
            raise TimeLimitError("the time limit was reached while the instance was being read") from None

    @contextmanager
    def _reading_files(self) -> Iterator[None]:
        recording: AbstractContextManager[dict[str, str]] = (
            recording_inputs() if self.records_inputs else nullcontext({})
        )
        with assuming_charset(self.given.get("charset")), recording as digests:
            yield
        self._digests |= digests
