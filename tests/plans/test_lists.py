"""Vetoes, assigned places and required fits, where people give lists."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch.plans.plan import read_plan
from tests.brute_force import BruteForce, as_set
from tests.plans.writing import PEOPLE, errors_of, ranks_of, small_plan, write_plan

pytestmark = pytest.mark.filterwarnings("error::satmatch.errors.SatmatchWarning")

OLD_ENOUGH = '[[fit]]\npeople = "Year"\nplaces = "Least year"\nby = "at-least"\nrequired = true'
BOTH_RANK = """
    version = 1
    people = {file = "people.csv", name = "Name", choices = ["A", "B", "C"], veto = "Veto", assigned = "Has"}
    places = { file = "places.csv", name = "Name", seats = "Seats", choices = ["A", "B", "C", "D"] }
"""


def with_cells(person, veto="", has=""):
    lines = [line.split(",") for line in PEOPLE.split()]
    next(cells for cells in lines if cells[0] == person)[6:8] = veto, has
    return "\n".join(map(",".join, lines))


def reason(instance, *pair):
    return instance.details.barred.reason(instance, *instance.agents_of(pair))


def test_a_veto_keeps_the_other_ranks_and_cannot_block(tmp_path):
    plan = read_plan(small_plan(tmp_path, people=with_cells("Ana", veto="art ; LAB")))
    assert ranks_of(plan.instance)["Ana"] == {"Gym": 3}
    assert sm.check(plan, [("Ana", "Gym"), ("Bo", "Art"), ("Cleo", "Lab"), ("Dev", "Art")]).stable
    assert reason(plan.instance, "Ana", "Lab") == "Ana has a veto on Lab, in the column 'Veto'"
    assert reason(plan.instance, "Dev", "Gym") is None


def test_a_required_fit_is_like_a_veto(tmp_path):
    instance = read_plan(small_plan(tmp_path, OLD_ENOUGH)).instance
    assert ranks_of(instance)["Ana"] == {"Lab": 2, "Gym": 3}
    assert ranks_of(instance)["Art"] == {"Bo": 1, "Cleo": 1, "Dev": 1}
    assert reason(instance, "Ana", "Art") == "Ana and Art lack the required fit 'Year at least Least year'"


@pytest.mark.parametrize(("person", "place"), [("Dev", "Gym"), ("Bo", "Lab"), ("Ana", "Art")])
def test_an_assigned_place_has_rank_one_whether_unlisted_last_or_unfit(person, place, tmp_path):
    plan = read_plan(small_plan(tmp_path, OLD_ENOUGH, people=with_cells(person, has=place)))
    assert ranks_of(plan.instance)[person] == {place: 1}
    assert all((person, place) in matching.pairs for matching in sm.enumerate_matchings(plan))
    other = "Lab" if place == "Art" else "Art"
    assert reason(plan.instance, person, other) == f"{person} is already assigned to {place}"


def test_a_place_that_ranks_no_one_still_ties_all_while_it_has_room(tmp_path):
    ranks = ranks_of(read_plan(small_plan(tmp_path, people=with_cells("Dev", has="Gym"))).instance)
    assert set(ranks["Gym"].values()) == {1}


def test_someone_with_room_for_more_keeps_their_other_ranks(tmp_path):
    path = small_plan(tmp_path, people=with_cells("Ana", has="Lab"))
    path.write_text(path.read_text().replace("[places]", "takes = 2\n[places]"))
    assert ranks_of(read_plan(path).instance)["Ana"] == {"Lab": 1, "Art": 1, "Gym": 3}


def test_a_veto_on_an_assigned_place_is_ignored_with_a_warning(tmp_path):
    with pytest.warns(sm.SatmatchWarning, match="ignored 1 veto on what is assigned, such as 'Ana' on 'Lab'"):
        plan = read_plan(small_plan(tmp_path, people=with_cells("Ana", "Lab", "Lab")))
    assert ranks_of(plan.instance)["Ana"] == {"Lab": 1}


def test_someone_who_is_left_with_nothing_is_named(tmp_path):
    with pytest.warns(sm.SatmatchWarning, match="rules out every pair for 1 person, such as 'Dev'"):
        read_plan(small_plan(tmp_path, people=with_cells("Dev", veto="Art; Lab")))


def test_too_many_assigned_is_an_error(tmp_path):
    people = with_cells("Ana", has="Lab; Art").replace("Gym,Lab,,,", "Gym,Lab,,Lab,")
    assert errors_of(small_plan(tmp_path, people=people)) == [
        "plan.toml, line 8: 'Ana' takes at most 1, but is assigned 2: 'Art', 'Lab'",
        "plan.toml, line 8: 'Lab' takes at most 1, but is assigned 2: 'Ana', 'Bo'",
    ]


def test_only_entries_that_the_plan_leaves_are_called_one_sided(tmp_path):
    people = "Name,A,B,C,Veto,Has\na,p,q,,q,\nb,,,,,p\nc,p,,,,"
    places = "Name,Seats,A,B,C,D\np,2,a,b,,\nq,1,a,,,"
    with pytest.warns(sm.SatmatchWarning, match=r"ignored 1 one-sided entry \(for example, 'c'"):
        plan = read_plan(write_plan(tmp_path, BOTH_RANK, people=people, places=places))
    assert ranks_of(plan.instance)["p"] == {"b": 1, "a": 2}


def tied_lists(names):
    levels = st.fixed_dictionaries(dict.fromkeys(names, st.integers(0, len(names) - 1)))
    return levels.map(
        lambda level: [[n for n in names if level[n] == k] for k in sorted(set(level.values()))]
    )


@pytest.mark.parametrize("stability", ["weak", "strong", "super"])
@pytest.mark.parametrize("places_rank", [False, True])
@given(data=st.data())
def test_the_stable_matchings_are_those_of_the_seats_that_are_left(stability, places_rank, data):
    takes = {name: data.draw(st.integers(1, 2)) if name in "cd" else 1 for name in "abcd"}
    left = {name: data.draw(tied_lists("pqr")) for name in "abcd"}
    right = {name: data.draw(tied_lists("abcd")) if places_rank else [list("abcd")] for name in "pqr"}
    seats = {name: data.draw(st.integers(1, 2)) for name in right}
    veto, has = (data.draw(st.sampled_from("pqr")) for _ in range(2))

    def cells(ties, headings):
        return {heading: ";".join(ties[k]) if k < len(ties) else "" for k, heading in enumerate(headings)}

    people = [
        {
            "Name": a,
            **cells(ties, "ABC"),
            "Veto": veto * (a == "a"),
            "Has": has * (a == "d"),
            "Takes": takes[a],
        }
        for a, ties in left.items()
    ]
    places = [{"Name": name, "Seats": seats[name], **cells(ties, "ABCD")} for name, ties in right.items()]
    text = BOTH_RANK if places_rank else BOTH_RANK.replace(', choices = ["A", "B", "C", "D"]', "")
    text = text.replace("veto =", 'takes = "Takes", veto =')
    with tempfile.TemporaryDirectory() as folder:
        plan = read_plan(write_plan(Path(folder), text, people=people, places=places))

    takes["d"] -= 1
    seats[has] -= 1
    barred = {(a, b) for a in left for b in right if not (takes[a] and seats[b])} | {("a", veto), ("d", has)}
    left = {a: [[b for b in tie if (a, b) not in barred] for tie in ties] for a, ties in left.items()}
    market = {"left": left, "right": right, "left_capacities": takes, "right_capacities": seats}
    rest = BruteForce(market, stability).stable()
    assert as_set(sm.enumerate_matchings(plan, stability=stability)) == {each | {("d", has)} for each in rest}


def test_roommates_veto_and_are_assigned_each_other(tmp_path):
    text = """
        version = 1
        [people]
        file = "people.csv"
        name = "Name"
        choices = ["A", "B", "C"]
        roommates = true
        veto = "Veto"
        assigned = "Has"
    """
    people = "Name,A,B,C,Veto,Has\na,b,c,,,e\nb,a,c,d,c,\nc,a,b,d,,\nd,b,c,,,\ne,,,,,a"
    plan = read_plan(write_plan(tmp_path, text, people=people))
    assert ranks_of(plan.instance) == {
        "a": {"e": 1},
        "b": {"d": 3},
        "c": {"d": 3},
        "d": {"b": 1, "c": 2},
        "e": {"a": 1},
    }
    assert reason(plan.instance, "c", "b") == "b has a veto on c, in the column 'Veto'"
    assert sm.solve(plan).matching.pairs == (("a", "e"), ("b", "d"))

    (error,) = errors_of(write_plan(tmp_path, text, people=people.replace("d,b,c,,,", "d,b,c,,,d")))
    assert error.startswith("plan.toml, line 9: 'd' is assigned to themselves")


SUPERVISED = """
    version = 1
    places = { file = "places.csv", name = "Name", seats = 1, lecturer = "Lecturer" }
    lecturers = { file = "staff.csv", name = "Name", seats = "Seats", choices = ["A", "B"] }
    people = { file = "people.csv", name = "Name", assigned = "Has", choices = ["A", "B"] }
"""
PROJECTS = {"places": "Name,Lecturer,Topic\np,Lee,x\nq,Lee,y", "staff": "Name,Seats,A,B\nLee,1,a,b"}


def test_an_assigned_student_comes_first_with_the_lecturer(tmp_path):
    plan = read_plan(
        write_plan(tmp_path, SUPERVISED, people="Name,A,B,Has\na,p,q,\nb,p,,\nc,,,q", **PROJECTS)
    )
    assert plan.instance.to_dict()["lecturers"] == {"Lee": ["c", "a", "b"]}
    assert sm.solve(plan).matching.pairs == (("c", "q"),)


def test_a_lecturer_cannot_be_assigned_too_many(tmp_path):
    path = write_plan(tmp_path, SUPERVISED, people="Name,A,B,Has\na,p,q,p\nb,p,,q", **PROJECTS)
    assert errors_of(path) == ["plan.toml, line 5: 'Lee' takes at most 1, but is assigned 2: 'a', 'b'"]


@pytest.mark.parametrize(("ranking", "lists"), [(', choices = ["A", "B"]', ["a", "b"]), ("", [["a", "b"]])])
def test_students_with_no_lists_rank_projects_by_points(ranking, lists, tmp_path):
    text = SUPERVISED.replace(', choices = ["A", "B"]', "").replace('"Seats"', f'"Seats"{ranking}')
    text += 'fit = [{ people = "Topic", by = "same", points = 1 }]'
    market = read_plan(
        write_plan(tmp_path, text, people="Name,Has,Topic\na,,y\nb,,x", **PROJECTS)
    ).instance.to_dict()
    assert (market["left"], market["lecturers"]) == ({"a": ["q", "p"], "b": ["p", "q"]}, {"Lee": lists})


def test_places_keep_their_own_lists_where_people_give_none(tmp_path):
    text = (
        BOTH_RANK.replace(' choices = ["A", "B", "C"],', "")
        + 'fit = [{ people = "X", by = "same", points = 1 }]'
    )
    people, places = "Name,Veto,Has,X\na,,,x\nb,,,y", "Name,Seats,A,B,C,D,X\np,1,b,a,,,x\nq,1,a,,,,y"
    ranks = ranks_of(read_plan(write_plan(tmp_path, text, people=people, places=places)).instance)
    assert ranks == {"a": {"p": 1, "q": 2}, "b": {"p": 2}, "p": {"b": 1, "a": 2}, "q": {"a": 1}}

    places = places.replace("q,1,a", "q,1,")
    with pytest.warns(sm.SatmatchWarning, match="1 place, such as 'q', listed no one"):
        read_plan(write_plan(tmp_path, text, places=places))
    ranks = ranks_of(read_plan(write_plan(tmp_path, f'unlisted = "right"\n{text}')).instance)
    assert (ranks["b"], ranks["q"]) == ({"q": 1, "p": 2}, {"a": 1, "b": 1})


def test_a_couple_has_vetoes_but_no_assigned_places(tmp_path):
    text = """
        version = 1
        places = { file = "places.csv", name = "Name", seats = 2 }
        [people]
        file = "people.csv"
        name = "Name"
        choices = ["A", "B"]
        couple = "Couple"
        veto = "No"
    """
    tables = {"people": "Name,A,B,Couple,No\na,p,q,one,p\nb,p,q,one,\nc,q,p,,", "places": "Name\np\nq"}
    with pytest.warns(sm.SatmatchWarning, match="ignored 1 joint choices"):
        plan = read_plan(write_plan(tmp_path, text, **tables))
    assert set(sm.solve(plan, "max-size").matching.pairs) == {("a", "q"), ("b", "q"), ("c", "p")}
    (error,) = errors_of(write_plan(tmp_path, text.replace("veto", "assigned")))
    assert "'a' is in a couple" in error
