"""What an option is, and how one value of it is checked."""

from collections.abc import Callable, Sequence
from numbers import Integral, Real
from typing import Any, NamedTuple, get_type_hints

from satmatch.errors import InputError, require_choice
from satmatch.model.problem import boolean


class Kind(NamedTuple):
    """A type of value, as plain data: a file is its path, and a person or a place is its name in text."""

    wanted: str  # completes "size must be ..."
    fits: Callable[[Any], bool]
    repeats: bool = False  # on the command line, the flag may be given again
    words: int = 1  # how many words follow the flag
    names_files: bool = False


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _is_integer(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _is_name(value: Any) -> bool:
    return _is_text(value) or _is_integer(value)


def _is_list(value: Any, fits: Callable[[Any], bool], length: int | None = None) -> bool:
    return isinstance(value, list | tuple) and all(map(fits, value)) and length in (None, len(value))


SWITCH = Kind("True or False", lambda value: isinstance(value, bool), words=0)
INTEGER = Kind("a whole number", _is_integer)
COUNT = Kind("a whole number, 0 or more", lambda value: _is_integer(value) and value >= 0)
POSITIVE = Kind("a whole number, 1 or more", lambda value: _is_integer(value) and value >= 1)
SECONDS = Kind("a number of seconds, 0 or more", lambda value: isinstance(value, Real) and float(value) >= 0)
TEXT = Kind("text", _is_text)
TEXTS = Kind("text, or a list of texts", lambda value: _is_text(value) or _is_list(value, _is_text), True)
PAIRS = Kind(
    'a list of pairs of names, such as [["Ana", "North"]]',
    lambda value: _is_list(value, lambda pair: _is_list(pair, _is_name, 2)),
    repeats=True,
    words=2,
)
ROLES = Kind(
    "a role for each column",
    lambda value: isinstance(value, dict) and all(map(_is_text, value.values())),
    repeats=True,
)
FILE = Kind("the path of a file", _is_text, names_files=True)
TWO_FILES = Kind("the paths of two files", lambda value: _is_list(value, _is_text, 2), False, 2, True)
FILE_OR_COUNT = Kind("a table, or a whole number", _is_name, names_files=True)


class Option(NamedTuple):
    kind: Kind
    help: str
    metavar: str | None = None  # what the help calls its value; by default, the choices
    choices: Sequence[str] = ()
    default: Any = None
    flag: str = ""  # by default, the name with hyphens
    name: str = ""

    @property
    def opposite(self) -> str:
        """Of a switch: the flag that gives the default, and so undoes what a plan says."""
        return self.flag.replace("--no-", "--", 1) if self.default else self.flag.replace("--", "--no-", 1)

    def checked(self, value: Any) -> Any:
        """The value as a plain Python one, or the default for None. Raises InputError if it does not fit."""
        if self.kind is SWITCH:
            return boolean(self.name, value)
        if value is None:
            return self.default
        if self.choices:
            require_choice(self.name.replace("_", " "), value, self.choices)
        if not self.kind.fits(value):
            subject = "the time limit" if self.kind is SECONDS else self.name
            raise InputError(f"{subject} must be {self.kind.wanted}, not {value!r}")
        return int(value) if _is_integer(value) else value


Group = dict[str, Option]  # by name


def group_of(declared: type) -> Group:
    """The options of a TypedDict whose keys are each `Annotated` with an `Option`.

    One line then gives an option's type to type checkers, and all the rest to the program.
    """
    hints = get_type_hints(declared, include_extras=True)
    return named({name: hint.__metadata__[0] for name, hint in hints.items()})


def named(options: Group) -> Group:
    """Gives each option its name, and the flag that follows from it."""
    return {
        name: option._replace(name=name, flag=option.flag or f"--{name.replace('_', '-')}")
        for name, option in options.items()
    }
