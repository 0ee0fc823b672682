"""The one way to load an input."""

import pytest

import satmatch as sm
from satmatch.api.job import Job


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return save


def test_tables_state_their_reading_and_keep_their_scores(saved):
    left = saved("left.csv", "Student,North,South\nAna,0.75,0\n")
    right = saved("right.csv", "Student,North,South\nAna,0.25,0\n")
    given = {"left": left, "right": right, "capacities": "2", "lottery": True, "seed": 0}
    told = []
    job = Job(None, given | {"objective": "sex-equal-scores"}, told.append)
    assert job.instance.table.capacity.tolist() == [1, 2, 2]
    assert "higher is better, 0 is unacceptable" in " ".join(told)
    assert job.paths() == [left, right]
    assert sm.solve(job.instance, job.objectives()).values == {"sex-equal-scores": 0.5}


def test_a_table_can_be_the_file(saved):
    file = saved("flat.csv", "Wer,Name,1st\nAna,x,Bo\nBo,y,Ana\n")
    job = Job(file, {"columns": {"Wer": "name"}, "objective": "sex-equal-scores"})
    assert job.instance.to_dict() == {"agents": {"Ana": ["Bo"], "Bo": ["Ana"]}}
    with pytest.raises(sm.InputError, match="needs --scores LEFT RIGHT"):
        job.objectives()


@pytest.mark.parametrize(
    ("file", "given", "cause"),
    [
        (None, {}, "give either"),
        ("a.csv", {"left": "b.csv"}, "give either"),
        ("a.json", {"lottery": True}, "--lottery applies only to tables"),
        (None, {"left": "a.csv", "format": "json"}, "--format applies only to an instance FILE"),
    ],
)
def test_options_that_do_not_go_together(file, given, cause):
    with pytest.raises(sm.InputError, match=cause):
        Job(file, given).options()
