"""A plan as editors save it, and the lines of its keys."""

import codecs

import pytest

import satmatch as sm
from satmatch.plans.lines import keys_with_lines
from satmatch.plans.plan import read_plan
from tests.plans.writing import errors_of, small_plan

RULE = '[[rule]]\nlabel = "Café für zwei"\nat_most = 1'


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_every_way_that_notepad_saves(mark, encoding, ending, tmp_path):
    path = small_plan(tmp_path, RULE)
    text = path.read_text(encoding="utf-8")
    path.write_bytes(mark + text.replace("\n", ending).encode(encoding))
    plan = read_plan(path)
    assert plan.text == text
    assert "Café für zwei" in str(plan.constraints[0])

    path.write_bytes(mark + f"{text}colour = 1".replace("\n", ending).encode(encoding))
    assert errors_of(path)[0].startswith("plan.toml, line 17: a rule has no key 'colour'")


def test_a_plan_is_in_its_own_charset(tmp_path):
    path = small_plan(tmp_path, '[[rule]]\nlabel = "Łódź"\nat_most = 1', top='charset = "cp1250"')
    path.write_bytes(path.read_text(encoding="utf-8").encode("cp1250"))
    assert str(read_plan(path).constraints[0]) == "Łódź"


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("stability = \u201cnone\u201d", "curly quotes"),
        ('stability = "none\u201d', "curly quotes"),
        ("stability = \u2018none\u2019", "curly quotes"),
        (r'previous = "C:\Users\me\old.csv"', "forward slashes"),
        (r'previous = "data\new.csv"', "forward slashes"),
        ("stability = none", "text goes in quotes"),
        ("size = 50%", "text goes in quotes"),
        ("exact = True", "small letters"),
        ("time_limit = 2,5", "decimal point"),
        ("seed\u00a0= 1", "non-breaking"),
        ("seed: 1", "have = between"),
        ("x = { Year group = 4 }", "such a heading goes in quotes"),
        ('stability = "none', "not closed"),
        ('stability = "Ana\u2019s" none', "Unexpected character"),
        ("version = 1", "version is given twice, first on line 1"),
    ],
)
def test_a_slip_gets_advice(line, advice, tmp_path):
    (error,) = errors_of(small_plan(tmp_path, top=line))
    assert error.startswith("plan.toml, line 2: ")
    assert advice in error


@pytest.mark.parametrize(
    ("rest", "error"),
    [
        ("seats = 3\n\n# the end", "line 14: seats is given twice, first on line 13"),
        (
            "[rule]\nat_most = 1\n[rule]",
            "line 16: rule is given twice, first on line 14: head each one [[rule]]",
        ),
        ("[rule]\nat_most = 1", "line 14: each rule is headed [[rule]], with two brackets on each side"),
    ],
)
def test_a_repeat_has_its_line(rest, error, tmp_path):
    assert errors_of(small_plan(tmp_path, rest)) == [f"plan.toml, {error}"]


@pytest.mark.parametrize(
    "data",
    [b"", b"PK\x03\x04", b"\0\1\2" * 9, b"Name,First\nAna,Art\n", b"a = " + b"[" * 5000, b"a=1\n[a]\n'"],
)
def test_what_is_no_plan_is_refused(data, tmp_path):
    (tmp_path / "plan.toml").write_bytes(data)
    with pytest.raises(sm.InputError, match=r"plan\.toml"):
        read_plan(tmp_path / "plan.toml")


def test_each_key_has_its_line():
    text = '''a = """one
b = "not a key" # [[rule]]
"""
[[rule]]  # "
c = [1.5, # ]
  "x,]", { "d e" = 1979-05-27 07:32:00 },
]
[[fit]]
[[ rule ]]
'f'.g = true
[rule.people]
h = {}'''
    assert dict(keys_with_lines(text)) == {
        ("a",): 1,
        ("rule", 0): 4,
        ("rule", 0, "c"): 5,
        ("rule", 0, "c", 0): 5,
        ("rule", 0, "c", 1): 6,
        ("rule", 0, "c", 2): 6,
        ("rule", 0, "c", 2, "d e"): 6,
        ("fit", 0): 8,
        ("rule", 1): 9,
        ("rule", 1, "f", "g"): 10,
        ("rule", 1, "people"): 11,
        ("rule", 1, "people", "h"): 12,
    }
