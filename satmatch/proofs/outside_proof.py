"""An outside solver's DRAT proof that an exported formula, and so its problem, has no solution."""

from satmatch.errors import counted, warn
from satmatch.export.answer_decoder import Exported
from satmatch.export.rebuilding import require_genuine
from satmatch.files import PathLike, read_bytes
from satmatch.formats.decoding import reading
from satmatch.proofs.drat import check_refutation


def check_outside_proof(exported: Exported, proof: PathLike) -> None:
    """Raises InputError unless the clauses are the problem's and the proof refutes them."""
    with reading(exported.file):
        unbuilt = require_genuine(exported)
    with reading(proof):
        check_refutation(exported.formula.clauses(), read_bytes(proof))
    if unbuilt.clause_count:
        warn(
            f"the proof does not show that the instance alone has no matching: it takes as given the last "
            f"{counted(unbuilt.clause_count, 'clause')} of {exported.file}, which satmatch cannot rebuild "
            f"({'; '.join(unbuilt.meanings)})"
        )
