"""What all the stable matchings have in common, and how they differ."""

from typing import TYPE_CHECKING, Any, Unpack

from satmatch.api.compiled import Compiled, unwrap
from satmatch.api.options import is_plan, prepare, prepare_listing, with_plan
from satmatch.deadline import Deadline
from satmatch.enumeration.possible_pairs import PossiblePairs, named_possible_pairs, supported_pairs
from satmatch.errors import warn
from satmatch.model.instance import Instance
from satmatch.model.problem import pose
from satmatch.options.solving import PROBLEM, Options
from satmatch.theory.presolve.reduced_instance import with_only
from satmatch.theory.presolve.reduction import Reduction, presolve
from satmatch.theory.rotations.graphs import lattice_graph, poset_graph, require_rotations

if TYPE_CHECKING:
    from satmatch.plans.plan import Plan

_MAX_LATTICE = 500


def possible_pairs(instance: "Instance | Plan | Compiled", **options: Unpack[Options]) -> PossiblePairs:
    """The pairs in `some` stable matching and in `every` one, under `force`, `forbid` and the other options.

    A time-out raises TimeLimitError.
    """
    return named_possible_pairs(*prepare_listing(unwrap(instance), options))


def rotation_poset(instance: "Instance | Plan", *, time_limit: float | None = None) -> Any:
    """The Hasse diagram of a strict two-sided instance's rotations, as a `networkx.DiGraph`.

    Nodes are numbered from 0, and an edge leads to a later rotation. A node has the `pairs` that it
    breaks, the pairs that it `produces`, and its `left_change` and `right_change` to the rank sums.
    """
    return poset_graph(_with_rotations(instance, time_limit))


def matching_lattice(instance: "Instance | Plan", *, time_limit: float | None = None) -> Any:
    """The Hasse diagram of the stable matchings, where they are few."""
    return lattice_graph(_with_rotations(instance, time_limit), _MAX_LATTICE)


def presolved_lists(instance: Instance, options: Options) -> Instance:
    """The GS-lists, the phase-1 table, or lists with ties shortened: the same stable matchings."""
    problem, settings = prepare(instance, None, options)
    return with_only(instance, settings.reduce(problem).table.origin)


def stable_pair_lists(instance: Instance, options: Options) -> Instance | None:
    """Only the pairs of some stable matching; None if there is no stable matching."""
    found = supported_pairs(*prepare(instance, None, options))
    return None if found is None else with_only(instance, found.some)


def _with_rotations(subject: "Instance | Plan", time_limit: float | None) -> Reduction:
    deadline, problem = Deadline(time_limit), pose(with_plan(subject, (), {}, {})[0])
    require_rotations(problem, "the rotation poset")
    if is_plan(subject) and (subject.constraints or subject.settings.keys() & PROBLEM):
        warn("rotations come from the lists alone, so the plan's rules and options play no part")
    return presolve(problem, deadline=deadline)
