"""The files that a run reads, packed as bytes, so that a worker needs no shared disk."""

import hashlib
import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from satmatch.formats.decoding import read_bytes


class Parcel(NamedTuple):
    data: bytes
    sha256: str  # of the file; of several, the digest of their digests


def pack(paths: Sequence[str]) -> Parcel:
    """A line of JSON that lists the files, and then their contents."""
    contents = {path: read_bytes(path) for path in dict.fromkeys(paths)}
    # The copies lie as the files do, since a plan finds its tables by their paths from its own folder.
    absolute = [Path(os.path.abspath(path)) for path in contents]
    root = next(
        (each for each in absolute[0].parents if all(each in path.parents for path in absolute)), None
    )
    listed = [
        (path, whole.relative_to(root or whole.anchor).parts, len(content))
        for (path, content), whole in zip(contents.items(), absolute, strict=True)
    ]
    digests = [hashlib.sha256(content).hexdigest() for content in contents.values()]
    digest = digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()
    return Parcel(b"".join([json.dumps(listed).encode(), b"\n", *contents.values()]), digest)


def unpack(parcel: Path) -> dict[str, str]:
    """Writes the files into a folder beside the parcel. Returns each copy's path, by the original's."""
    copies = {}
    with open(parcel, "rb") as stream:
        for path, route, size in json.loads(stream.readline()):
            copy = Path(parcel.parent, "files", *route)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(stream.read(size))
            copies[path] = str(copy)
    return copies
