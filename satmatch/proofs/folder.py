"""A certificate's folder: written all or nothing, and read as untrusted input.

File names come from a claim's number and never from the manifest, so none can lead out of the folder.
The digests tell a changed file or problem at once. Nothing is believed because of them.
"""

import hashlib
import io
import json
import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from satmatch.arrays import NO_INTS
from satmatch.cnf.formula import Formula
from satmatch.cnf.writers import write_formula
from satmatch.errors import InputError
from satmatch.files import PathLike, read_bytes, require_writable
from satmatch.formats.decoding import reading
from satmatch.formats.json_text import parse_json
from satmatch.formats.stored_problem import problem_to_data
from satmatch.model.problem import Problem
from satmatch.proofs.duals import Duals, RangeSplit, Tree

CERTIFICATE_VERSION = 1
FORMAT = "satmatch-certificate"
MANIFEST, MATCHING = "manifest.json", "matching.json"
DRAT = "drat"  # the method of a claim that no relaxation proves

_OWN_FILE = re.compile(r"manifest\.json|matching\.json|claim-[0-9]+\.(cnf|drat|duals\.json)")
_KINDS = {dict: "an object", list: "a list", str: "text", bool: "true or false", int: "a whole number"}


def claim_file(number: int, suffix: str) -> str:
    return f"claim-{number}.{suffix}"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def problem_digests(problem: Problem) -> dict[str, str]:
    """Of the instance, and of what is asked. Neither depends on the file's format, nor on any wording."""
    options = problem_to_data(problem)
    instance = {key: value for key, value in options.pop("instance").items() if key != "version"}
    options["constraints"] = [rows for _, rows in options["constraints"]]
    if "wishes" in options:
        options["wishes"] = [weight_and_rows for _, *weight_and_rows in options["wishes"]]
    return {"instance": digest(json_bytes(instance)), "options": digest(json_bytes(options))}


def json_bytes(data: Any, indent: int | None = None) -> bytes:
    return (json.dumps(data, indent=indent) + "\n").encode()


def tree_bytes(tree: Tree) -> bytes:
    def plain(node: RangeSplit | Duals) -> dict[str, Any]:
        if isinstance(node, RangeSplit):
            return {"variable": node.variable, "at_most": node.value}
        return {"denominator": node.denominator, "multipliers": list(node.multipliers.items())}

    return json_bytes({"tree": list(map(plain, tree))})


def formula_bytes(formula: Formula) -> bytes:
    """DIMACS with no comments, which every checker can read."""
    stream = io.BytesIO()
    write_formula(stream, formula, "cnf", (), (), NO_INTS, comments=False)
    return stream.getvalue()


def member(data: Any, key: str, kind: type) -> Any:
    """The value of a key in parsed JSON, which must be of this type."""
    if not isinstance(data, dict) or type(data.get(key)) is not kind:
        raise InputError(f'"{key}" must be {_KINDS[kind]}')
    return data[key]


def require_replaceable(path: PathLike) -> None:
    """Raises InputError unless the folder can be made, is empty, or holds only an earlier certificate."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in os.fspath(path):
        raise InputError(f"proof takes the path of a folder, not {path!r}")
    try:
        folder = Path(path).resolve()
        if folder.exists() and not folder.is_dir():
            raise InputError("this is a file, and a certificate is a folder")
        if folder == Path.cwd():
            raise InputError("a certificate needs a folder of its own, not the current one")
        entries = sorted(folder.iterdir()) if folder.exists() else []
        is_certificate = (folder / MANIFEST).is_file() and FORMAT.encode() in read_bytes(folder / MANIFEST)
        for entry in entries:
            if not (is_certificate and _OWN_FILE.fullmatch(entry.name) and entry.is_file()):
                cause = f"this holds {entry.name}, which is no part of a certificate; choose another folder"
                raise InputError(cause)
        require_writable(folder.with_name(_draft_name()))
    except InputError as error:
        raise InputError(error.cause, str(path)) from None
    except OSError as error:
        raise InputError(f"cannot write: {error.strerror or error}", str(path)) from None


def write_folder(path: PathLike, manifest: dict[str, Any], files: Mapping[str, bytes]) -> None:
    """The folder appears whole, in place of an earlier certificate, or not at all."""
    require_replaceable(path)
    folder = Path(path).resolve()
    draft, earlier = folder.with_name(_draft_name()), folder.with_name(_draft_name())
    digests = {name: digest(data) for name, data in files.items()}
    manifest = {"format": FORMAT, "version": CERTIFICATE_VERSION, **manifest, "files": digests}
    try:
        draft.mkdir(parents=True)
        for name, data in {**files, MANIFEST: json_bytes(manifest, indent=1)}.items():
            (draft / name).write_bytes(data)
        if folder.exists():
            folder.rename(earlier)
        draft.rename(folder)
    except OSError as error:
        raise InputError(f"cannot write: {error.strerror or error}", str(path)) from None
    finally:
        if earlier.exists() and not folder.exists():
            earlier.rename(folder)
        for leftover in (draft, earlier):
            shutil.rmtree(leftover, ignore_errors=True)


class StoredCertificate:
    """Reads a folder's files. Whatever is wrong with one is an InputError that names it."""

    def __init__(self, path: PathLike) -> None:
        self._folder = Path(path)
        with reading(MANIFEST):
            self.manifest = parse_json(self._unchecked(MANIFEST))
            if member(self.manifest, "format", str) != FORMAT:
                raise InputError("this is not the manifest of a certificate")
            if (version := member(self.manifest, "version", int)) != CERTIFICATE_VERSION:
                raise InputError(f"this is version {version} of the format; upgrade satmatch")
            self._digests = member(self.manifest, "files", dict)

    def read(self, name: str) -> bytes:
        data = self._unchecked(name)
        if digest(data) != self._digests.get(name):
            raise InputError("the file has changed since the certificate was written", name)
        return data

    def tree(self, name: str) -> Tree:
        with reading(name):
            return list(map(_node, member(parse_json(self.read(name)), "tree", list)))

    def _unchecked(self, name: str) -> bytes:
        path = self._folder / name
        if os.path.islink(path) or not os.path.isfile(path):
            raise InputError("the file is missing, or is not a plain file", name)
        return read_bytes(path)


def _node(data: Any) -> RangeSplit | Duals:
    if isinstance(data, dict) and "variable" in data:
        return RangeSplit(member(data, "variable", int), member(data, "at_most", int))
    rows = member(data, "multipliers", list)
    if not all(isinstance(row, list) and list(map(type, row)) == [int, int] for row in rows):
        raise InputError('"multipliers" must hold pairs of whole numbers')
    return Duals(dict(rows), member(data, "denominator", int))


def _draft_name() -> str:
    return f".satmatch-{os.urandom(6).hex()}.part"
