"""Solving, checking and decoding."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from satmatch.api.compiled import Compiled, unwrap
from satmatch.api.options import Objectives, is_plan, prepare, problem_of, with_plan
from satmatch.errors import InputError, warn
from satmatch.files import PathLike, read_bytes
from satmatch.formats.decoding import recording_inputs
from satmatch.model.checker import Verdict, judge
from satmatch.model.instance import Instance
from satmatch.model.problem import Problem
from satmatch.model.provenance import Provenance
from satmatch.model.result import Result
from satmatch.optimise.driver import in_drawn_order, optimise
from satmatch.optimise.settings import Progress, Settings
from satmatch.options.solving import PROBLEM, SEARCH, Options, ProblemOptions

if TYPE_CHECKING:
    from satmatch.plans.plan import Plan


def solve(
    instance: "Instance | Plan | Compiled",
    objective: Objectives = None,
    *,
    progress: Callable[[Progress], object] | None = None,
    solver_command: str | Sequence[str] | None = None,
    solver_dialect: str | None = None,
    proof: PathLike | None = None,
    **options: Unpack[Options],
) -> Result:
    """One stable matching: the best for `objective`, or for a list of them in order of importance.

    At the time limit, or on Ctrl-C, returns the best matching so far with its proved bounds. A plan's keys
    are the defaults of `objective` and the options, and any constraints given here add to its rules.

    An objective is a name, a `PairCost`, a `SexEqualScores` or a `MinChanges`. The names are max-size,
    min-size, egalitarian, left-optimal, right-optimal, sex-equal, balanced, min-regret, rank-maximal,
    generous, left-rank-maximal, left-generous, even-load, even-share, wishes, points and min-blocking-pairs.

    Which matchings count:
        stability: "weak" (the default), "strong", "super" or "none".
        size: the number of pairs.
        force, forbid: lists of (left, right) pairs.
        constraints: a list of Force, Forbid, Together, Apart, WorstRank and Quota, which name people; of
            Limit, NotAlone, OnePer, TogetherBy, ApartBy and PersonMinimum; and of a Wish for any of them.
        allow_closing: a place below its lower quota does not run.
        almost_stable: accept the fewest blocking pairs.

    How to search:
        time_limit: seconds.
        workers: cores. By default all of them under a time limit, and else one.
        exact: accept no bound that rests on floating point.
        seed: lets luck, and not the order of the agents, decide among equally good matchings.
        progress: a function, called with an object that has `objective`, `value` and `bound`.
        presolve: False encodes the lists as given.
        proof: a folder for a certificate, which `verify` checks. If none can be made, a warning says why.

    The formula and its solver:
        encoding: a name from `satmatch encodings`. Every answer then comes from that formula.
        cardinality, pseudo_boolean: how counts and weighted sums are bounded.
        max_clauses: refuse a larger formula.
        solver: one of PySAT's solvers.
        solver_command, solver_dialect: an installed SAT or MaxSAT solver, and the file that it reads.
    """
    with recording_inputs() as digests:  # an earlier result, or a file that a plan's options name
        problem, settings = prepare(unwrap(instance), objective, options, progress)
    problem = problem.with_default_objectives()
    if solver_command is None and solver_dialect is not None:
        raise InputError("a solver dialect needs a solver command")
    if solver_command is not None and options.get("solver", "auto") != "auto":
        raise InputError("give a solver or a solver command, not both")
    if proof is None:
        result = _search(problem, settings, solver_command, solver_dialect)
    else:
        from satmatch.proofs.prover import certified, require_certifiable, search_settings

        require_certifiable(settings, proof)
        result = _search(problem, search_settings(settings), solver_command, solver_dialect)
        result = certified(result, settings, proof)
    return replace(result, provenance=_provenance(unwrap(instance), settings.draw).with_inputs(digests))


def _provenance(subject: object, seed: int | None) -> Provenance:
    if not is_plan(subject):
        return Provenance(seed)
    from satmatch.api.planned import provenance_of

    return provenance_of(subject, seed)


def _search(
    problem: Problem,
    settings: Settings,
    solver_command: str | Sequence[str] | None,
    solver_dialect: str | None,
) -> Result:
    if solver_command is None:
        return optimise(problem, settings)
    from satmatch.export.solver_round_trip import solve_outside
    from satmatch.sat.solver_program import words_of

    outside = partial(solve_outside, words=words_of(solver_command), dialect=solver_dialect)
    return in_drawn_order(problem, settings, outside)


def check(
    instance: "Instance | Plan",
    matching: Result | Iterable[Any],
    objective: Objectives = None,
    *,
    seed: int | None = None,
    **options: Unpack[ProblemOptions],
) -> Verdict:
    """Whether the pairs are a matching, who blocks it, and its value for every objective.

    The `seed` matters only to a plan with a lottery.
    """
    known = PROBLEM | {"seed": SEARCH["seed"]}
    return judge(problem_of(*with_plan(instance, objective, {**options, "seed": seed}, known)), matching)


def decode(formula: PathLike, solver_output: PathLike, *, proof: PathLike | None = None) -> Result:
    """An outside solver's answer to an exported formula, checked. The instance file is not needed.

    `proof` is the solver's DRAT proof of "unsatisfiable". One that does not hold raises InputError.
    """
    return decode_output(formula, read_bytes(solver_output), str(solver_output), proof)


def decode_output(formula: PathLike, output: bytes, source: str, proof: PathLike | None) -> Result:
    """Like `decode`, for output that is already read. `source` names it in errors."""
    from satmatch.export.answer_decoder import Exported

    exported = Exported.read(formula)
    result = exported.decode(output_text(output), source)
    if proof is not None and result.status == "infeasible":
        from satmatch.proofs.outside_proof import check_outside_proof

        check_outside_proof(exported, proof)
    elif proof is not None:
        warn(f"{proof} was not checked, since the solver's verdict is not unsatisfiable")
    return replace(result, provenance=Provenance().with_inputs(_digests(formula, output, source)))


def _digests(formula: PathLike, output: bytes, source: str) -> dict[str, str]:
    import hashlib  # slow to import

    digests = {source: hashlib.sha256(output).hexdigest()}
    if os.path.isfile(formula):  # a pipe can be read only once
        digests[str(formula)] = hashlib.sha256(read_bytes(formula)).hexdigest()
    return digests


def output_text(data: bytes) -> str:
    """PowerShell's `>` writes UTF-16."""
    return data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig", "replace")
