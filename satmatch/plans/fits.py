"""A plan's [[fit]] entries."""

from collections.abc import Mapping
from typing import Any

from satmatch.errors import Faults, suggestion
from satmatch.model.fits import COMPARISONS, Fit
from satmatch.plans.keys import (
    HEADING,
    LABEL,
    POINTS,
    TRUE_OR_FALSE,
    Headings,
    points_of,
    require_heading,
    sound_keys,
)

FIT_KEYS = {
    "people": HEADING,
    "places": HEADING,
    "by": LABEL,
    "points": POINTS,
    "required": TRUE_OR_FALSE,
    "label": LABEL,
}


def fit_of(entry: Mapping[str, Any], headings: Headings) -> Fit:
    """Raises all its faults at once, keyed from the entry down."""
    faults, comparisons = Faults(), ", ".join(COMPARISONS)
    keys = sound_keys(entry, FIT_KEYS, "a fit", faults)
    if entry.keys() <= FIT_KEYS.keys():  # or else the key that is missing may be the one that is misspelt
        if "people" not in entry:
            faults.add('a fit names a column of the people, as in people = "Interests"')
        if "by" not in entry:
            faults.add(f"a fit needs the key by, which is one of {comparisons}")
        if "points" not in entry and entry.get("required", False) is False:
            faults.add("this fit does nothing: give it points, or required = true")
    if "by" in keys and keys["by"] not in COMPARISONS:
        faults.add(
            f"by is one of {comparisons}, not {keys['by']!r}{suggestion(keys['by'], COMPARISONS)}", "by"
        )
    for whose in ("people", "places"):
        with faults.at(whose):
            if whose in keys:
                require_heading(headings, whose, keys[whose])
    faults.raise_any()
    places = keys.get("places", keys["people"])
    with faults.at("people"):
        require_heading(headings, "places", places)
    faults.raise_any()
    points = points_of(keys.get("points", 0))
    return Fit(keys["people"], places, keys["by"], points, keys.get("required", False), keys.get("label", ""))
