"""What a result came from, so that anyone with the same files can repeat it."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple


class Provenance(NamedTuple):
    """Files go by their own names, without folders: a result is sent to other people."""

    seed: int | None = None
    plan_file: str | None = None
    plan_text: str | None = None
    inputs: tuple[tuple[str, str], ...] = ()  # each file's name and SHA-256
    flags: tuple[str, ...] = ()  # the words of those that were given beside the plan

    def with_inputs(self, digests: Mapping[str, str]) -> "Provenance":
        """Adds files, from their digests by path."""
        named = {(file_name(path), digest) for path, digest in digests.items()}
        return self._replace(inputs=tuple(sorted(named.union(self.inputs))))

    def to_dict(self) -> dict[str, Any]:
        plan = {"file": self.plan_file, "text": self.plan_text, "flags": list(self.flags)}
        return {
            "seed": self.seed,
            "plan": None if self.plan_text is None else plan,
            "inputs": [{"file": name, "sha256": digest} for name, digest in self.inputs],
        }


def file_name(path: str | os.PathLike[str]) -> str:
    return "standard input" if path == "-" else os.path.basename(path)
