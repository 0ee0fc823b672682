"""The one place where input files are opened, and their encoding is found."""

import codecs
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import TextIO

from satmatch import files
from satmatch.errors import InputError, warn
from satmatch.files import PathLike
from satmatch.formats import limits

STANDARD_INPUT = "-"

# The code pages that spreadsheet programs save in. A short file would often pass for a rarer one.
_WESTERN = "cp1252"
_LATIN = (_WESTERN, "cp1250", "cp1254", "cp1257")
_OTHER_ALPHABETS = ("cp1251", "koi8-r", "cp1253", "cp1255", "cp1256", "cp874")
_EAST_ASIAN = ("cp932", "euc-jp", "gb18030", "big5", "cp949")
_CODE_PAGES = (*_LATIN, *_OTHER_ALPHABETS, *_EAST_ASIAN)
# A few accented names fit every Latin code page about equally, and then the commonest is the best guess.
_LEAD_OVER_WESTERN = 1.6
# Italian, French, Spanish, Portuguese, German and Nordic. Text in another code page gives a jumble of these.
_WESTERN_ACCENTS = ("àèéìòù", "àâçèéêëîïôùûüœ", "áéíñóúü", "àáâãçéêíóôõú", "äöüßé", "åäæöøé")
_SAMPLE_BYTES = 2**22
# Cells in ASCII would only dilute the evidence. No code page has these bytes inside a character.
_BETWEEN_CELLS = re.compile(rb'[\r\n\t,;"]')
_CHARSET: ContextVar[str | None] = ContextVar("charset", default=None)
_RECORDS: ContextVar[tuple[dict[str, str], ...]] = ContextVar("records", default=())

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FENCED = re.compile(rb"```\w*([\r\n].*[\r\n])```\s*", re.DOTALL)  # pasted from Markdown
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook: save it as xlsx or CSV",
    b"\x1f\x8b": "compressed: unpack it first",
    b"%PDF-": "a PDF document: export the data as CSV or xlsx",
}


@contextmanager
def reading(file: PathLike | None, place: str | None = None) -> Iterator[None]:
    """Gives the file and the place to errors that lack them."""
    try:
        yield
    except InputError as error:
        error.file = error.file or (None if file is None else str(file))
        error.place = error.place or place
        raise


@contextmanager
def assuming_charset(name: str | None) -> Iterator[None]:
    """Within the block, text that is not Unicode is read in this code page, and none is guessed."""
    try:
        if name is not None:
            b"a".decode(name, "ignore")
    except (LookupError, ValueError, TypeError):
        raise InputError(f"unknown charset {name!r}; some are {', '.join(_CODE_PAGES)}") from None
    token = _CHARSET.set(name or _CHARSET.get())
    try:
        yield
    finally:
        _CHARSET.reset(token)


@contextmanager
def recording_inputs() -> Iterator[dict[str, str]]:
    """Gives a dictionary that gains the SHA-256 of each file read within the block, by its path."""
    digests: dict[str, str] = {}
    token = _RECORDS.set((*_RECORDS.get(), digests))
    try:
        yield digests
    finally:
        _RECORDS.reset(token)


def read_bytes(path: PathLike) -> bytes:
    """A file of the user's, or standard input for `-`, within the readers' size limit."""
    is_piped = isinstance(path, str) and path == STANDARD_INPUT
    data = _all_of(sys.stdin) if is_piped else files.read_bytes(path, limits.MAX_FILE_BYTES)
    if records := _RECORDS.get():
        import hashlib  # slow to import, and most runs record nothing

        digest = hashlib.sha256(data).hexdigest()
        for digests in records:
            digests[str(path)] = digest
    return data


@lru_cache(maxsize=1)
def _all_of(stream: TextIO | None) -> bytes:
    """Cached, since a stream can be read only once, and finding its format reads it first."""
    if stream is None:
        raise InputError("cannot read: standard input is closed")
    most = limits.MAX_FILE_BYTES
    data = stream.buffer.read(most + 1) if hasattr(stream, "buffer") else stream.read(most + 1).encode()
    limits.require_within(len(data), most, "bytes in a file", "standard input")
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def as_utf8(data: bytes) -> bytes:
    """Any text, as UTF-8 with no byte-order mark. A guessed code page is a warning."""
    data, guess = transcoded(data)
    if guess is not None:
        warn(guess)
    return data


def transcoded(data: bytes) -> tuple[bytes, str | None]:
    """Like `as_utf8`, but returns the sentence that states a guessed code page, if there was a guess."""
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"this file is {kind}")
    guess = None
    if not data.isascii() or b"\0" in data:
        text, guess = _decoded(data)
        data = text.lstrip("\ufeff").encode(errors="replace")
    if b"\0" in data:
        raise InputError("this is not a text file: it holds zero bytes")
    if data.endswith(b"\x1a"):  # the end-of-file mark of DOS
        data = data.rstrip(b"\x1a")
    fenced = _FENCED.fullmatch(data)
    return fenced[1] if fenced else data, guess


def _decoded(data: bytes) -> tuple[str, str | None]:
    unicode = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if unicode is None and b"\0" in data[:4]:
        unicode = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        return data.decode(unicode or "utf-8"), None
    except UnicodeDecodeError as error:
        fault = error.start
    given = _CHARSET.get()
    charset = None if unicode else given or _guessed_charset(data)
    try:
        if charset is not None:
            text = data.decode(charset)
            return text, None if given else _stated_guess(charset, text)
    except UnicodeError as error:
        fault = getattr(error, "start", fault)
    line = data.count(b"\n", 0, fault) + 1
    cause = f"this is not {given or 'UTF-8, UTF-16 or Windows-1252'} text: save it as UTF-8"
    raise InputError(f"{cause}, or name its code page with --charset", place=f"line {line}")


def _guessed_charset(data: bytes) -> str | None:
    """The likeliest code page, or None for a mix of UTF-8 and something else, which any guess garbles."""
    import chardet  # slow to import, and most text is Unicode

    cells = dict.fromkeys(_BETWEEN_CELLS.split(data[:_SAMPLE_BYTES]))
    sample = b"\n".join([cell for cell in cells if not cell.isascii()][:1000]) or data[-_SAMPLE_BYTES:]
    # Another alphabet fills whole words, where accents and dashes stand alone among ASCII letters.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    pages = _CODE_PAGES if sum(map(len, runs)) >= 2 * len(runs) else (*_LATIN, *_EAST_ASIAN)
    found = chardet.detect_all(sample, ignore_threshold=True, include_encodings=pages, compat_names=False)
    confidence = {codecs.lookup(each["encoding"] or _WESTERN).name: each["confidence"] for each in found}
    best = max(confidence, key=confidence.__getitem__)
    accents = set(sample.decode(_WESTERN, "replace").lower()) - set(map(chr, range(128)))
    if best in _LATIN:
        too_little = (len(accents) < 3 or b"\n" not in sample) and all(map(str.isalpha, accents))
    else:
        too_little = len(accents) < 3
    looks_western = too_little or any(map(accents.issubset, _WESTERN_ACCENTS))
    if looks_western or confidence[best] < _LEAD_OVER_WESTERN * confidence.get(_WESTERN, 0):
        best = _WESTERN
    # In other alphabets, some pairs of letters are valid UTF-8 by chance, but never most of a file's.
    valid = data.decode("utf-8", "ignore").encode()
    in_utf8, in_all = (len(part.translate(None, bytes(range(128)))) for part in (valid, data))
    is_mixed = in_utf8 > 0 if best in _LATIN else 3 * in_utf8 > 2 * in_all
    return None if is_mixed else best


def _stated_guess(charset: str, text: str) -> str:
    example = re.search(r"\w{0,12}[^\0-\x7f]\w{0,12}", text[:_SAMPLE_BYTES])
    shown = f", as in {example[0]!r}" if example else ""
    return f"the text is not UTF-8, and was read as {charset}{shown}; if that is garbled, give --charset NAME"
