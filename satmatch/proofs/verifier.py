"""Checking a certificate against a problem.

The folder supplies a matching, proofs, and the choice among sound ways to encode. The values, the claims,
the formulas and the linear systems are all built again from the problem.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from satmatch.cnf.bounds import Counting
from satmatch.encoders.registry import require_accepted
from satmatch.errors import InputError, TooLargeError, counted
from satmatch.files import PathLike
from satmatch.formats.decoding import reading
from satmatch.formats.json_text import parse_json
from satmatch.model.checker import judge
from satmatch.model.frozen import FrozenDict
from satmatch.model.instance import Instance
from satmatch.model.objectives import Value
from satmatch.model.problem import Problem
from satmatch.model.result import Result, Status, checked_result, plain_values
from satmatch.optimise.settings import Settings
from satmatch.proofs import folder
from satmatch.proofs.claims import Case, Claim
from satmatch.proofs.drat import check_refutation
from satmatch.proofs.folder import StoredCertificate, member
from satmatch.proofs.relaxations import CUT, STABILITY, ClaimRelaxation, propagates_cutoffs, relaxations_for


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if the certificate holds; if not, only `reason` is filled in."""

    reason: str | None = None  # why the certificate is refused
    status: Status | None = None
    values: Mapping[str, Value] = field(default_factory=FrozenDict)
    claims: tuple[tuple[str, str], ...] = ()  # each claim in words, and the method that proved it
    trusted: tuple[str, ...] = ()  # the parts of satmatch that the proofs rest on

    def __bool__(self) -> bool:
        return self.reason is None


def verify_certificate(
    problem: Problem, path: PathLike, settings: Settings, demanded: Mapping[str, object]
) -> Verification:
    """Checks the folder. It must have been made with any choices of encoding that are `demanded`."""
    try:
        stored = StoredCertificate(path)
        with reading(folder.MANIFEST):
            _require_same_problem(stored.manifest, problem)
            settings = _stored_settings(stored.manifest, settings, demanded)
            require_accepted(problem, settings.encoding)
            methods = [member(claim, "method", str) for claim in member(stored.manifest, "claims", list)]
        with reading(folder.MATCHING):
            result = _checked_answer(parse_json(stored.read(folder.MATCHING)), problem)
        case = Case(result, settings)
        _check_claims(case, methods, stored)
        _require_same_wording(stored.manifest["claims"], case.claims)
    except TooLargeError:
        raise  # the user's own limit, which says nothing of the certificate
    except InputError as error:
        return Verification(str(error))
    claims = tuple((claim.text, method) for claim, method in zip(case.claims, methods, strict=True))
    return Verification(None, result.status, result.values, claims, _trusted(case, set(methods)))


def _require_same_problem(manifest: Any, problem: Problem) -> None:
    digests = folder.problem_digests(problem)
    if member(manifest, "instance", str) != digests["instance"]:
        raise InputError("the certificate is for another instance")
    if member(manifest, "options", str) != digests["options"]:
        raise InputError(
            "the certificate is for other objectives or options; give those that solve was given"
        )


def _stored_settings(manifest: Any, settings: Settings, demanded: Mapping[str, object]) -> Settings:
    kinds = {"presolve": bool, "encoding": str, "cardinality": str, "pseudo_boolean": str}
    chosen = {name: member(manifest, name, kind) for name, kind in kinds.items()}
    for name, value in chosen.items():
        if demanded.get(name, value) != value:
            raise InputError(f"the certificate was made with {name} {value!r}, not {demanded[name]!r}")
    counting = Counting(chosen["cardinality"], chosen["pseudo_boolean"])
    return replace(settings, presolve=chosen["presolve"], encoding=chosen["encoding"], counting=counting)


def _checked_answer(answer: Any, problem: Problem) -> Result:
    """The result that the stored matching really has, which must be the one that is stated."""
    status = member(answer, "status", str)
    if status == "infeasible" and answer.get("matching") is None:
        result = checked_result(problem, "infeasible", None, {})
    else:
        named = _named_pairs(member(answer, "matching", list), problem.instance)
        verdict = judge(problem, named)
        if verdict.faults:
            raise InputError(f"the matching is not valid: {verdict.faults[0]}")
        if verdict.blocking_pairs and problem.demands_stability:
            raise InputError(f"the matching has {counted(len(verdict.blocking_pairs), 'blocking pair')}")
        pairs = np.sort(problem.instance.find_pairs(named))
        result = checked_result(problem, "optimal" if problem.objectives else "feasible", pairs, {})
    if status != result.status:
        raise InputError(f"the status must be {result.status}")
    if member(answer, "values", dict) != (values := plain_values(result.values)):
        raise InputError(f"the values are not those of the matching, which has {values}")
    return result


def _named_pairs(rows: list[Any], instance: Instance) -> list[tuple[Any, Any]]:
    """The file has each name as text, whatever its type in the instance."""
    left, right = ({str(name): name for name in instance.sides[side].names} for side in (0, -1))
    for number, row in enumerate(rows, 1):
        is_pair = isinstance(row, list) and list(map(type, row)) == [str, str]
        if not (is_pair and row[0] in left and row[1] in right):
            raise InputError("expected the names of two of the instance's agents", place=f"pair {number}")
    return [(left[one], right[other]) for one, other in rows]


def _check_claims(case: Case, methods: list[str], stored: StoredCertificate) -> None:
    if len(methods) != len(case.claims):
        cause = f"the result makes {counted(len(case.claims), 'claim')}, but {len(methods)} are listed"
        raise InputError(cause, folder.MANIFEST)
    relaxations: dict[str, ClaimRelaxation] = {}
    for claim, method in zip(case.claims, methods, strict=True):
        case.settings.deadline.check()
        if method == folder.DRAT:
            _check_drat(case, claim, stored)
            continue
        if method not in relaxations_for(case):
            cause = f"the method {method[:40]!r} does not apply to this problem"
            raise InputError(cause, folder.MANIFEST, f"claim {claim.number}")
        if method not in relaxations:
            relaxations[method] = ClaimRelaxation(case, method)
        name = folder.claim_file(claim.number, "duals.json")
        tree, inequality = stored.tree(name), relaxations[method].inequality(claim)
        if not inequality.follows_from(tree, case.settings.deadline):
            raise InputError(f"these dual values do not show that {claim.text}", name)
        relaxations[method].settle(claim, inequality, tree)


def _require_same_wording(listed: list[Any], claims: list[Claim]) -> None:
    """People read the manifest, so it may say only what the proofs show."""
    for entry, claim in zip(listed, claims, strict=True):
        if entry.get("claim") != claim.text:
            cause = f"the claim has been reworded: what is proved is that {claim.text}"
            raise InputError(cause, folder.MANIFEST, f"claim {claim.number}")


def _check_drat(case: Case, claim: Claim, stored: StoredCertificate) -> None:
    formula = case.formula(claim)
    copy, proof = (folder.claim_file(claim.number, suffix) for suffix in ("cnf", "drat"))
    if stored.read(copy) != folder.formula_bytes(formula):  # the copy is what another checker will read
        raise InputError(f"this is not the formula that this satmatch builds to show that {claim.text}", copy)
    with reading(proof):
        check_refutation(formula.to_lists(), stored.read(proof), case.settings.deadline)


def _trusted(case: Case, methods: set[str]) -> tuple[str, ...]:
    encoding = case.compilation.encoding if folder.DRAT in methods else None
    is_trusted = {
        "the matching checker": case.result.matching is not None,
        "presolve": bool(methods) and case.settings.presolve,
        "cutoff propagation": STABILITY in methods and propagates_cutoffs(case),
        "the rotation poset": CUT in methods or encoding == "rotation",
        "the linear model": bool(methods - {folder.DRAT}),
        f"the {encoding} encoder": encoding is not None,
    }
    return tuple(part for part, trusted in is_trusted.items() if trusted)
