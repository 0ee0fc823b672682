"""What a problem can have beyond a strict marriage with incomplete lists.

A problem states its features, and each method those that it accepts: encoders, presolve steps, subsolvers,
proof methods and the checker. A method stays out of a problem with any other.
"""

from collections.abc import Iterable

Features = frozenset[str]

TIES = "ties"
CAPACITIES = "capacities"
ROOMMATES = "roommates"
STRONG_OR_SUPER = "strong or super stability"
NO_STABILITY = "no stability"
COUPLES = "couples"
LECTURERS = "lecturers"
CLOSING = "closing places"
ALMOST_STABLE = "almost-stable matchings"

# Never add to these sets. A new feature goes by name into each method that has been made ready for it.
STRICT_TWO_SIDED = frozenset({CAPACITIES})
WEAK_TWO_SIDED = STRICT_TWO_SIDED | {TIES}
ORDINARY = WEAK_TWO_SIDED | {ROOMMATES, STRONG_OR_SUPER}  # single pairs block, as the lists alone decide
CORE = ORDINARY | {NO_STABILITY, COUPLES, LECTURERS, CLOSING, ALMOST_STABLE}
TWO_SIDED_CORE = CORE - {ROOMMATES}

_ORDER = (
    TIES,
    CAPACITIES,
    ROOMMATES,
    STRONG_OR_SUPER,
    NO_STABILITY,
    COUPLES,
    LECTURERS,
    CLOSING,
    ALMOST_STABLE,
)


def in_order(features: Iterable[str]) -> tuple[str, ...]:
    """As they are listed to users."""
    wanted = set(features)
    return (*(feature for feature in _ORDER if feature in wanted), *sorted(wanted.difference(_ORDER)))
