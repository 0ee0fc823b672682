"""When two pieces of typed text are the same name or value."""

import re
import unicodedata

_WHOLE = re.compile(r"(\d+)[.,]0+")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014", "''\"\"--")


def tidy(text: str) -> str:
    """Without stray spaces, and without the `.0` that a spreadsheet gives to a numeric id."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.strip()
    whole = _WHOLE.fullmatch(text) if text.endswith("0") else None
    return whole[1] if whole else text


def folded(text: str) -> str:
    """Equal for two spellings of one name."""
    if text.isascii() and text[:1].isalpha():  # most names, for which `tidy` has nothing more to do
        return " ".join(text.split()).lower()
    text = " ".join(tidy(text).split()).casefold()
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_QUOTES)


def name_key(text: str) -> str:
    """Like `folded`, but a spreadsheet also drops leading zeros from one column and not another."""
    text = folded(text)
    return text.lstrip("0") or "0" if text.isdigit() else text
