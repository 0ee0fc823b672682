"""The line of each key and list item in a TOML text, which tomlkit does not record."""

import re
from collections import Counter
from collections.abc import Iterator

import tomlkit

Keys = tuple[str | int, ...]

_TOKEN = re.compile(
    r"""
    "{3} (?: \\. | [^\\] )*? "{3,5}  |  '{3} .*? '{3,5}    # text on several lines
    | " (?: \\. | [^\\"\n] )* "  |  ' [^'\n]* '            # text on one
    | \# [^\n]*
    | [][{}=,.\n]
    | [^][{}=,.\s"'\#]+
    """,
    re.VERBOSE | re.DOTALL,
)


def keys_with_lines(text: str) -> Iterator[tuple[Keys, int]]:
    """In the order of the text. It goes only as far as the text is valid."""
    return _Scanner(text).document()


class _Scanner:
    def __init__(self, text: str) -> None:
        self._tokens = (token for token in _TOKEN.findall(text) if not token.startswith("#"))
        self._token, self._line = next(self._tokens, ""), 1
        self._entries: Counter[Keys] = Counter()  # how often each [[heading]] has come so far

    def document(self) -> Iterator[tuple[Keys, int]]:
        section: Keys = ()
        while self._skip("\n"):
            if self._token == "[":
                section = self._heading()
                yield section, self._line
            else:
                yield from self._assignment(section)

    def _heading(self) -> Keys:
        self._advance()
        repeats = self._token == "["
        self._skip("[")
        keys: Keys = ()
        for part in self._dotted_key():
            if keys in self._entries:
                keys += (self._entries[keys] - 1,)
            keys += (part,)
        self._skip("]")
        if repeats:
            self._entries[keys] += 1
            keys += (self._entries[keys] - 1,)
        return keys

    def _assignment(self, within: Keys) -> Iterator[tuple[Keys, int]]:
        keys = (*within, *self._dotted_key())
        self._advance()
        yield from self._value(keys)

    def _value(self, keys: Keys) -> Iterator[tuple[Keys, int]]:
        yield keys, self._line
        opening, index = self._advance(), 0
        if opening not in ("[", "{"):
            while self._token not in ("", "\n", ",", "]", "}"):  # the rest of a number or a date
                self._advance()
            return
        while self._skip("\n", ",") not in ("", "]", "}"):
            yield from self._value((*keys, index)) if opening == "[" else self._assignment(keys)
            index += 1
        self._advance()

    def _dotted_key(self) -> list[str]:
        parts = []
        while self._skip(".") not in ("", "=", "]"):
            part = self._advance()
            parts.append(str(tomlkit.value(part)) if part[0] in "\"'" else part)
        return parts

    def _advance(self) -> str:
        passed, self._token = self._token, next(self._tokens, "")
        self._line += passed.count("\n")
        return passed

    def _skip(self, *tokens: str) -> str:
        """Returns the first other token, or nothing at the end."""
        while self._token in tokens:
            self._advance()
        return self._token
