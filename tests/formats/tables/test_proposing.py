"""`satmatch plan`: one look and one edit get there."""

import re
import tomllib

import pandas as pd
import pytest

from satmatch import InputError, SatmatchWarning, propose_plan, read_plan, read_tables, solve
from satmatch.cli.main import run
from tests.formats.tables.test_kinds import LEFTS, WITH_PLACES
from tests.formats.tables.test_shapes import CAPACITIES, LEFT, RIGHT, ROOMMATES

PLACES = "Project,Seats\nOak,2\nElm,1\nAsh,1\n"
PEOPLE = "Name,Degree,1st,2nd\nAna,Law,Oak,Elm\nBo,Law,Oak,Ash\nCy,Art,Oak,Elm\nDi,Art,Ash,Elm\n"


@pytest.fixture
def proposed(saved, tmp_path):
    """Proposes a plan for some tables' texts. Gives its path, and the tables' by their flags."""

    def propose(**given):
        flags = {name: saved(text) if "\n" in str(text) else text for name, text in given.items()}
        propose_plan(**flags, output=tmp_path / "plan.toml")
        return tmp_path / "plan.toml", flags

    return propose


def answer(path, when):
    """Makes the edits that the plan's comments give for an answer."""
    text = path.read_text(encoding="utf-8")
    for edit in re.search(rf"#   {re.escape(when)}.*:\n((?:#     .*\n)+)", text)[1].splitlines():
        where, verb, what = re.fullmatch(r"# +(?:(?:in (\[\w+\])|at the \w+), (\w+) ?)?(.*)", edit).groups()
        start = text.index(f"\n{where}\n") + len(where) + 2 if where else 0
        rest = (
            re.sub(rf"(?m)^{what.split(' =')[0]} = .*\n", "", text[start:], count=1)
            if verb in ("write", "remove")
            else ""
        )
        text = text[:start] + f"{what}\n" * (verb == "write") + rest if rest else f"{text}{what}\n"
    path.write_text(text, encoding="utf-8")
    return read_plan(path)


@pytest.mark.parametrize(
    "given",
    [
        *(
            {"left": text, "right": RIGHT["choices"], "capacities": CAPACITIES["plain"]}
            for text in LEFT.values()
        ),
        *({"left": LEFT["choices"], "right": text} for text in RIGHT.values()),
        *({"left": LEFT["choices"], "capacities": text} for text in CAPACITIES.values()),
        *({"left": text, "right": PLACES} for text in (LEFTS | WITH_PLACES).values()),
        *(
            {"left": text, "left_as": "rows" if shape == "no header" else None}
            for shape, text in ROOMMATES.items()
        ),
        {"left": PEOPLE + "\n" + PLACES},
        {"left": PEOPLE, "right": "Tutor,Project 1,Seats,Project 2,Seats\nLee,Oak,2,Elm,1\nRay,Ash,1,,\n"},
        {"left": PEOPLE, "capacities": 2, "left_capacities": "Ana,1\nBo,2\nCy,1\nDi,2\n", "unlisted": "left"},
        {"left": PEOPLE, "master": "Cy\nAna\n", "lottery": True, "seed": 3},
        {
            "left": PEOPLE,
            "right": "Project,Tutor\nOak,Lee\nElm,Lee\nAsh,Ray\n",
            "lecturers": "Name,Capacity\nLee,1\nRay,\n",
        },
        {"left": "Name,Partner,1st\nAna,Bo,Oak\nBo,Ana,Elm\n"},
        {"left": "2,1,3\n1,3,2\n", "left_as": "ranks,no-names", "capacities": 1},
    ],
)
def test_the_plan_reads_as_the_flags_do(proposed, given):
    path, flags = proposed(**given)
    assert read_plan(path).instance == read_tables(**flags)


def test_stability_is_none_only_where_places_rank_no_one(proposed):
    assert read_plan(proposed(left=PEOPLE, right=PLACES)[0]).settings["stability"] == "none"
    for given in ({"lottery": True}, {"right": "Project,1st\nOak,Ana\nElm,Cy\nAsh,Bo\n"}):
        assert "stability" not in read_plan(proposed(left=PEOPLE, **given)[0]).settings


@pytest.mark.parametrize("people", [PEOPLE, "Ana,Oak,Elm\nBo,Oak,Ash\n"])
def test_the_example_rule_works_once_it_is_uncommented(proposed, people):
    path, _ = proposed(left=people, right=PLACES)
    plan, example = path.read_text().split("# [[rule]]")
    path.write_text(plan + "[[rule]]" + example.replace("\n# ", "\n"))
    assert ("Degree" in example) == (people == PEOPLE)
    assert solve(read_plan(path)).values["wishes"] >= 0


def test_each_answer_to_a_question_is_an_edit(proposed):
    with pytest.warns(SatmatchWarning, match="ranks or scores"):
        path, _ = proposed(left="Name,Oak,Elm\nAna,1,2\nBo,2,1\n", right=PLACES)
    assert "If lower is better, the plan is right as it is." in path.read_text()
    assert answer(path, "If higher is better").instance.to_dict()["left"]["Ana"] == ["Elm", "Oak"]


def test_dislikes_become_a_veto(proposed):
    path, _ = proposed(left="Name,F1,F2,X1,X2\nAna,Oak,Elm,,\nBo,,,Oak,Elm\nCy,Elm,Oak,,\n", right=PLACES)
    assert read_plan(path).instance.to_dict()["left"]["Bo"] == []
    assert "2 vetoes" in answer(path, "If 'X1' names what").statement[-1]


def test_friends_become_a_rule(proposed):
    path, _ = proposed(left="Name,1st,2nd,Friend\nAna,Oak,Elm,Bo\nBo,Elm,Oak,\n", right=PLACES)
    assert solve(answer(path, "If they want the same place")).matching.pairs == (
        ("Ana", "Oak"),
        ("Bo", "Oak"),
    )


def test_headings_suggest_the_roles_that_only_a_plan_has(proposed):
    people = "Name,1st,2nd,Cannot do,Placed already,Partner\nAna,Oak,Elm,Elm,,Bo\nBo,Elm,Oak,,Ash,\n"
    path, flags = proposed(left=people, right=PLACES)
    plan = tomllib.loads(path.read_text())
    assert (plan["people"]["veto"], plan["people"]["assigned"]) == ("Cannot do", "Placed already")
    assert plan["rule"] == [{"together": "Partner"}]
    with pytest.raises(InputError, match="only a plan can give 'Cannot do' the role veto"):
        read_tables(**flags, columns={"Cannot do": "veto", "left:E-F": "ignore"})


def test_tables_that_name_no_one_get_fits(proposed):
    people = 'Mentee,Likes,Team\nAna,"art, law",1\nBo,"law, sea",2\nCy,sea,2\n'
    with pytest.warns(SatmatchWarning, match="names no place"):
        path, _ = proposed(
            left=people, right='Mentor,Knows,Team\nLee,"law, art",1\nRay,"art, sea, law",2\nSam,law,2\n'
        )
    fits = [(fit["people"], fit["places"], fit["by"]) for fit in tomllib.loads(path.read_text())["fit"]]
    assert fits == [("Likes", "Knows", "shared"), ("Team", "Team", "same")]
    assert read_plan(path).instance.to_dict()["left"]["Ana"] == ["Lee", "Ray", "Sam"]


def test_fits_hide_no_other_mistake(proposed):
    with pytest.warns(SatmatchWarning):
        path, _ = proposed(
            left='Mentee,Likes\nAna,"art, law"\nBo,"law, sea"\nCy,sea\n',
            right='Mentor,Knows\nLee,"law, art"\nRay,"art, sea, law"\nSam,law\n',
            columns={"Tema": "ignore"},
        )
    assert "[[fit]]" in path.read_text() and "no table has the heading" in path.read_text()


def test_someone_s_text_stays_text(proposed):
    people = 'Name,"Choice 1\nseed = 5\x1b","Note""\n[x]",Choice 2\n'
    people += 'Ana,"Oak\rsize = 1",a,Elm\nBo,Elm,a,"""""""\x7f"\n'
    path, flags = proposed(left=people)
    assert tomllib.loads(path.read_text()).keys() == {"version", "stability", "people", "places"}
    assert read_plan(path).instance == read_tables(**flags)


def test_a_data_frame_is_given_to_the_plan_again(tmp_path):
    people = pd.DataFrame({"Name": ["Ana"], "Choice 1": ["Oak"]})
    propose_plan(people, output=tmp_path / "plan.toml")
    assert read_plan(tmp_path / "plan.toml", people=people).instance == read_tables(people)
    with pytest.raises(InputError, match="save it as a file"):
        propose_plan(people, capacities={"Oak": 2})


@pytest.mark.parametrize(
    ("name", "output", "message"),
    [
        ("none.csv", "p.toml", "cannot read"),
        ("t.csv", "t.csv", "end in .toml"),
        ("t.json", "p.toml", "--left"),
    ],
)
def test_no_plan_is_written_for_bad_arguments(tmp_path, monkeypatch, capsys, name, output, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text(PEOPLE)
    assert run(["plan", name, "-o", output]) == 2
    assert message in capsys.readouterr().err and [path.name for path in tmp_path.iterdir()] == ["t.csv"]


def test_a_plan_warns_until_its_questions_are_settled(proposed, recwarn):
    path, _ = proposed(left="Name,Oak,Elm,Ash\nAna,1,2,-5\nBo,-5,1,1\nCy,2,2,1\n")
    with pytest.warns(SatmatchWarning, match="1 open question"):
        assert read_plan(path).instance.to_dict()["left"]["Ana"] == ["Oak", "Elm"]
    path.write_text(path.read_text().replace("open_questions = 1\n", ""))
    recwarn.clear()
    read_plan(path)
    assert not recwarn


def test_what_describes_a_person_is_no_place_while_that_is_asked(proposed):
    people = "Name,Tenure,Max hours,Previous experience,Slots,Oak,Elm\nAna,4,9,,2,0,9\nBo,0,8,,1,6,3\n"
    path, _ = proposed(left=people)
    assert read_plan(path).instance.to_dict()["left"] == {"Ana": ["Elm"], "Bo": ["Oak", "Elm"]}
    assert 'write takes = "Slots"' in path.read_text()


def test_misspellings_are_offered_as_aliases(proposed):
    path, _ = proposed(left="Name,1st,2nd\nAna,Oakk,Elm\nBo,Ash,Oak\n", right=PLACES)
    path.write_text(path.read_text().replace("# aliases =", "aliases ="))
    assert read_plan(path).instance.to_dict()["left"]["Ana"] == ["Oak", "Elm"]


def test_an_answer_that_both_tables_share_names_no_place(proposed):
    header = "Login,Gender,School,Hobby,Study\n"
    people = header + "ab1,F,Arts,chess,alone\ncd2,M,Law,sea,groups\nef3,F,Arts,sea,alone\n"
    mentors = header + "gh4,F,Arts,sea,alone\nij5,M,Arts,chess,groups\nkl6,M,Law,sea,alone\n"
    path, _ = proposed(left=people, right=mentors)
    assert read_plan(path).instance.to_dict()["left"]["ab1"] == ["gh4", "ij5", "kl6"]
