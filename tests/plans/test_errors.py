"""A bad plan gets all its errors at once, each with its line and the nearest thing that would do."""

import warnings

import pytest

import satmatch as sm
from satmatch.plans.plan import read_plan
from tests.plans.writing import errors_of, small_plan, write_plan
from tests.test_docs import ROOT


def test_faults_of_keys_columns_and_values_come_together(tmp_path):
    rest = """
        [[rule]]
        at_mots = 2
        people = { Degre = "Maths" }

        [[fit]]
        people = "Year"
        places = "Least years"
        by = "atleast"
        points = "3"

        [[rule]]
        one_per = "Days"
        weight = 0
    """
    path = small_plan(tmp_path, rest, top='stabilty = "none"')
    path.write_text(path.read_text().replace('"Second"', '"Secnod"'))
    expected = [
        (2, "'stability'"),
        (6, "'Second'"),
        (15, "'at_most'"),
        (16, "'Degree'"),
        (20, "'Least year'"),
        (21, "'at-least'"),
        (22, "points must be a number"),
        (25, "'Day'"),
        (26, "weight must be a number above 0"),
    ]
    for error, (line, nearest) in zip(errors_of(path), expected, strict=True):
        assert error.startswith(f"plan.toml, line {line}: ")
        assert nearest in error


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ('"place.csv"', "(the nearest is 'places.csv')"),
        (r'"data\tables.csv"', "a backslash was read as an escape"),
        ('"nowhere/places.csv"', "there is no file 'places.csv' in "),
    ],
)
def test_a_missing_table_has_its_line_and_hides_no_other_fault(written, cause, tmp_path):
    path = small_plan(tmp_path, '[[rule]]\napart = "Freind"')
    path.write_text(path.read_text().replace('"places.csv"', written))
    missing, column = errors_of(path)
    assert missing.startswith("plan.toml, line 11: ")
    assert cause in missing
    assert column.endswith("(the nearest is 'Friend')")


def test_a_condition_is_checked_though_a_table_is_faulty(tmp_path):
    rest = "takes = 2\n[[rule]]\nat_most = 1\npeople = { Year = { form = 1 } }"
    _, condition = errors_of(small_plan(tmp_path, rest))
    assert condition.startswith("plan.toml, line 17: a range has the keys from and to")


def test_people_with_no_lists_need_a_table_of_places(tmp_path):
    text = 'version = 1\npeople = { file = "people.csv", name = "Name" }\nplaces = { seats = 2 }'
    (error,) = errors_of(write_plan(tmp_path, text, people="Name\nAna\nBo"))
    assert error.startswith("plan.toml, line 3: there are no places")


def test_the_manual_shows_real_errors(tmp_path):
    example = ROOT / "examples/plans/projects"
    text = (example / "plan.toml").read_text()
    for right, wrong in (
        ("stability", "stabilty"),
        ("Partner", "Partners"),
        ("weight = 2", 'weight = "high"'),
    ):
        text = text.replace(right, wrong)
    (tmp_path / "plan.toml").write_text(text.replace('file = "', f'file = "{example.as_posix()}/'))
    assert (
        "\n".join(["```text", *errors_of(tmp_path / "plan.toml"), "```"])
        in (ROOT / "docs/plans.md").read_text()
    )


@pytest.mark.parametrize(
    ("first_line", "error"),
    [
        ("", "plan.toml: a plan states its version: put version = 1 on its first line"),
        ('version = "1"', "plan.toml, line 1: version must be a whole number, as in version = 1, not '1'"),
        (
            "version = 2\nnew_key = 1",
            "plan.toml, line 1: this plan has version 2, and this satmatch reads up to 1: upgrade it",
        ),
    ],
)
def test_the_version(first_line, error, tmp_path):
    path = small_plan(tmp_path)
    path.write_text(path.read_text().replace("version = 1", first_line))
    assert errors_of(path) == [error]


@pytest.mark.parametrize(
    ("top", "cause"),
    [
        ('objective = ["max-size", "wishs"]', "unknown objective 'wishs' (the nearest is 'wishes')"),
        ('objective = "max-size, max-size"', "is given twice"),
        ('stability = "nome"', "(the nearest is 'none')"),
        ('allow_closing = "yes"', "must be true or false, not 'yes'"),
        ("seed = 1.5", "seed must be a whole number"),
        ("time_limit = nan", "the time limit must be"),
        ("rank_points = [3, true]", "rank_points must be a list of numbers"),
        ("rank_points = [1e-9]", "at most 6 decimals"),
        ("rank_points = [inf]", "rank_points must be a list of numbers"),
        ('force = [["Ana", "Arts"]]', "(the nearest is 'Art')"),
        ('objective = ["max-size", "points"]', "needs rank_points, or a [[fit]] with points"),
        ('constraints = "rules.csv"', "there is no file 'rules.csv'"),
        ('solver_command = "cadical {}"', "a plan runs no program"),
        ('output = "out.csv"', "a plan has no key 'output'"),
        ("takes = 2", "takes belongs under [people]"),
        ("rules = []", "(the nearest is 'rule')"),
    ],
)
def test_a_bad_top_level_key(top, cause, tmp_path):
    (error,) = errors_of(small_plan(tmp_path, top=top))
    assert error.startswith("plan.toml, line 2: ")
    assert cause in error


@pytest.mark.parametrize(
    ("rest", "line", "cause"),
    [
        ('[[priority]]\nby = "Year"', 14, "[[priority]] is not supported by this version"),
        ("[[reserve]]\nseats = 1", 14, "[[reserve]] is not supported by this version"),
        ("[[rule]]\nweight = 2", 14, "this rule asks for nothing"),
        ("[[rule]]\nat_most = 1\nseed = 3", 16, "move it to the top of the plan"),
        ("[[rule]]\nat_most = 1\nlottery = true", 16, "move it to the top of the plan"),
        ('stability = "none"', 14, "stability is no key of [places]: move it to the top of the plan"),
        ('[[rule]]\none_per = "50%"', 15, "the places have no column '50%'"),
        ("[[rule]]\nnot_alone = false", 15, "not_alone must be true, not false"),
        ("[[rule]]\nat_most = 0.5", 15, 'a share such as "50%"'),
        ('[[rule]]\nat_most = "150%"', 15, 'a share is from "0%" to "100%"'),
        ('[[rule]]\nat_most = "Day"', 15, "must hold whole numbers"),
        ("[[rule]]\nat_most = 1\nat_least = 2", 16, "at_least is above at_most"),
        ('[[rule]]\nat_most = 1\npeople = "Maths"', 16, "people must be a condition"),
        ('[[rule]]\nat_most = 1\npeople = [\n"Ana",\n"Cloe"]', 18, "(the nearest is 'Cleo')"),
        ("[[rule]]\nat_most = 1\n[rule.people]\nYear = { form = 1 }", 17, "a range has the keys from and to"),
        ('[[rule]]\nat_most = 1\nplaces = { Day = "*" }', 16, "is for a rule's people"),
        ('[[rule]]\nforce = ["Ana", "Labs"]', 15, "among the places (the nearest is 'Lab')"),
        ('[[rule]]\nforce = ["Ana", "Lab"]\npeople = ["Bo"]', 16, "a rule with force takes no people"),
        ('[[rule]]\napart = ["Ana", "ana"]', 15, "named twice"),
        ('[[rule]]\napart = ["Ana", "Bo"]\nplaces = ["Art"]', 14, "takes neither people nor places"),
        ('[[fit]]\npeople = "Year"\nplaces = "Seats"\nby = "same"', 14, "this fit does nothing"),
        ('[[fit]]\npeople = "Year"\nplaces = "Seats"\npoints = 1', 14, "a fit needs the key by"),
        ('[[fit]]\npeople = "Degree"\nby = "same"\npoints = 1', 15, "the places have no column 'Degree'"),
    ],
)
def test_a_bad_entry(rest, line, cause, tmp_path):
    (error,) = errors_of(small_plan(tmp_path, rest))
    assert error.startswith(f"plan.toml, line {line}: ")
    assert cause in error


@pytest.mark.parametrize(
    ("top", "rest", "line", "warning"),
    [
        ("", '[[rule]]\nat_most = 1\npeople = { Degree = "Math" }', 14, "(the nearest is 'Maths')"),
        ("", '[[rule]]\nworst_rank = 1\npeople = { Degree = "Math" }', 14, "(the nearest is 'Maths')"),
        ("", '[[fit]]\npeople = "Degree"\nplaces = "Day"\nby = "same"\npoints = 1', 14, "no value in common"),
        ('objective = "max-size"\nrank_points = [1]', "", 2, "the points count for nothing"),
    ],
)
def test_a_doubt_is_one_warning_with_its_line(top, rest, line, warning, tmp_path):
    with warnings.catch_warnings(record=True, action="always") as given:
        sm.solve(read_plan(small_plan(tmp_path, rest, top)))
    (message,) = (str(each.message) for each in given)
    assert f"plan.toml, line {line}: " in message
    assert warning in message
