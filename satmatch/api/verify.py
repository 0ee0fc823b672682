"""Checking a certificate."""

import os
from typing import TYPE_CHECKING, Unpack

from satmatch.api.options import Objectives, prepare
from satmatch.errors import InputError
from satmatch.files import PathLike
from satmatch.model.instance import Instance
from satmatch.options.solving import Options
from satmatch.proofs.verifier import Verification, verify_certificate

if TYPE_CHECKING:
    from satmatch.plans.plan import Plan


def verify(
    instance: "Instance | Plan", proof: PathLike, objective: Objectives = None, **options: Unpack[Options]
) -> Verification:
    """Checks the folder that `solve(..., proof=)` wrote, given the same objective and problem options.

    The answer is true if the certificate holds, and has `status`, `values`, `claims` and `trusted`.
    If it is false, its `reason` says why. At `time_limit`, raises TimeLimitError.

    The certificate knows its own `encoding`, `presolve`, `cardinality` and `pseudo_boolean`. Give one only to
    refuse a certificate that was made otherwise.
    """
    problem, settings = prepare(instance, objective, options)
    if not isinstance(proof, str | os.PathLike):
        raise InputError(f"expected the path of a folder, not {type(proof).__name__}")
    if not os.path.isdir(proof):
        raise InputError("there is no such folder", str(proof))
    return verify_certificate(problem.with_default_objectives(), proof, settings, options)
