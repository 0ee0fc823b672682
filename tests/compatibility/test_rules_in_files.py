"""An export of version 2, and certificates, that hold rules and wishes. Never edit the samples."""

from pathlib import Path

import pytest

import satmatch as sm

MARKET = sm.Instance.two_sided(
    {name: ["x", "y"] for name in "abcd"}, {"x": [*"abcd"], "y": [*"dcba"]}, right_capacities=3
).with_columns({"Sex": dict(zip("abcd", "FFMM", strict=True)), "Partner": {"a": "b", "c": "d"}})
OBJECTIVES = ["max-size", "wishes", "left-rank-maximal"]
OPTIONS = {
    "stability": "none",
    "constraints": [
        sm.Limit({"Sex": "*"}, at_most="50%"),
        sm.Wish(sm.TogetherBy("Partner"), 1.5),
        sm.Wish(sm.NotAlone({"Sex": "F"})),
    ],
}
BEST = {"max-size": 4, "wishes": 5, "left-rank-maximal": (2, 2)}


def test_an_export_of_version_2_is_decoded():
    assert 'satmatch-data {"version":2,' in Path("formula.v2.wcnf").read_text()
    result = sm.decode("formula.v2.wcnf", "formula.v2.wcnf.txt")
    assert (result.status, result.values) == ("optimal", BEST)
    missed = [(miss["people"], miss["place"]) for miss in result.broken()]
    assert missed == [(["a", "b"], None), (["c", "d"], None), ([], "x"), ([], "y")]


@pytest.mark.parametrize("weight", ['"3/0"', "[3,2]"])
def test_a_damaged_weight_is_refused(weight):
    text = Path("formula.v2.wcnf").read_text()
    Path("formula.v2.wcnf").write_text(text.replace('"3/2"', weight))
    with pytest.raises(sm.InputError, match="damaged"):
        sm.decode("formula.v2.wcnf", "formula.v2.wcnf.txt")


def test_a_certificate_with_rules_and_wishes_verifies():
    verified = sm.verify(MARKET, "rules-certificate.v1", OBJECTIVES, **OPTIONS)
    assert (verified.status, verified.values) == ("optimal", BEST)
