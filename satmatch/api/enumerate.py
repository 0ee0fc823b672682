"""Listing and counting."""

import numbers
from typing import TYPE_CHECKING, Unpack

from satmatch.api.compiled import Compiled, unwrap
from satmatch.api.options import prepare_listing
from satmatch.enumeration.counting import count_matchings
from satmatch.enumeration.listing import Enumeration
from satmatch.errors import InputError
from satmatch.model.instance import Instance
from satmatch.options.solving import Options

if TYPE_CHECKING:
    from satmatch.plans.plan import Plan


def enumerate_matchings(
    instance: "Instance | Plan | Compiled",
    limit: int | None = None,
    *,
    method: str = "auto",
    **options: Unpack[Options],
) -> Enumeration:
    """An iterator over every stable matching, or the first `limit`. A time-out raises TimeLimitError.

    `method` is auto, blocking, poset or propagation. The iterator's `nodes` and `failures` count the
    search of the last; its `close` frees the solver early.
    """
    if limit is not None and (not isinstance(limit, numbers.Integral) or limit < 0):
        raise InputError(f"the limit must be a whole number, not {limit!r}")
    return Enumeration(*prepare_listing(unwrap(instance), options), method, limit)


def count(instance: "Instance | Plan | Compiled", **options: Unpack[Options]) -> int:
    """How many stable matchings there are. A time-out raises TimeLimitError, with a `lower_bound`."""
    return count_matchings(*prepare_listing(unwrap(instance), options))
