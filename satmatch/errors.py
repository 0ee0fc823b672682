"""Every error and warning that satmatch raises on purpose, and help with their wording."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager


class SatmatchError(Exception):
    """The base of all satmatch errors."""


class InputError(SatmatchError, ValueError):
    """Bad data or a bad option. `file` and `place` say where, when that is known."""

    def __init__(self, cause: str, file: str | None = None, place: str | None = None) -> None:
        super().__init__(cause)
        self.cause, self.file, self.place = cause, file, place

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.cause}" if where else self.cause


class ListError(InputError):
    """A fault in one agent's list. A reader turns `agent`, its index, into a line or row."""

    def __init__(self, cause: str, agent: int = -1) -> None:
        super().__init__(cause)
        self.agent = agent


class KeyFault(InputError):
    """A fault at one key of a plan, such as ("rule", 2, "people"). The plan's reader finds its line."""

    def __init__(self, cause: str, keys: Sequence[str | int] = ()) -> None:
        super().__init__(cause)
        self.keys = tuple(keys)


class ManyErrors(InputError):
    """All the faults of an input, one a line. `file`, `place` and `cause` are those of the first."""

    def __init__(self, errors: Sequence[InputError]) -> None:
        super().__init__(errors[0].cause, errors[0].file, errors[0].place)
        self.errors = tuple(errors)
        self.args = (self.errors,)  # so that it can be copied to another process

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class Faults:
    """Collects errors, so that one run can report them all."""

    def __init__(self) -> None:
        self.errors: list[InputError] = []

    def add(self, cause: str, *keys: str | int) -> None:
        self.errors.append(KeyFault(cause, keys))

    @contextmanager
    def at(self, *keys: str | int) -> Iterator[None]:
        """Keeps what the block raises. An error that names no file is put under these keys."""
        try:
            yield
        except InputError as raised:
            for error in raised.errors if isinstance(raised, ManyErrors) else [raised]:
                inner = error.keys if isinstance(error, KeyFault) else ()
                self.errors.append(error if error.file else KeyFault(error.cause, (*keys, *inner)))

    def raise_any(self) -> None:
        if self.errors:
            raise ManyErrors(self.errors)


class TooLargeError(InputError):
    """A formula would pass the clause limit."""


class SavedElsewhereError(InputError):
    """A finished output could not take the place of `file`, and was saved as `saved_as`."""

    def __init__(self, cause: str, file: str | None = None, saved_as: str = "") -> None:
        super().__init__(cause, file)
        self.saved_as = saved_as


class TimeLimitError(SatmatchError):
    """Time ran out. `lower_bound` is how many matchings an enumeration or count had reached."""

    def __init__(self, message: str = "the time limit was reached", lower_bound: int = 0) -> None:
        super().__init__(message)
        self.lower_bound = lower_bound


class SolverError(SatmatchError):
    """A solver crashed, or gave an answer that the checker refused."""


class SatmatchWarning(UserWarning):
    """Something in the input was ignored or rounded."""


def warn(message: str) -> None:
    warnings.warn(message, SatmatchWarning, stacklevel=2)


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """A number with its noun, as in "1 pair" and "1,200 pairs"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def suggestion(name: object, known: Iterable[object]) -> str:
    """A clause that names the nearest of `known`, or nothing if none is near."""
    by_text = {str(candidate).casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(name).casefold(), by_text, n=1, cutoff=0.5)
    return f" (the nearest is {by_text[nearest[0]]!r})" if nearest else ""


def require_choice(what: str, value: object, choices: Iterable[str]) -> None:
    names = list(choices)
    if value not in names:
        raise InputError(f"unknown {what} {value!r}; choose from {', '.join(names)}")


def missing_extra(feature: str, extra: str) -> SatmatchError:
    return SatmatchError(
        f'{feature} needs the "{extra}" extra: run pip install ".[{extra}]" in a clone of satmatch'
    )
