"""With a seed, the seed breaks ties and the order of the agents does not."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satmatch as sm
from satmatch.model.problem import pose
from satmatch.optimise.driver import optimise
from satmatch.optimise.settings import Settings
from tests.brute_force import BruteForce, instance_of
from tests.drawing import best_values, draw_objectives, few, randoms
from tests.drawing_rules import Job
from tests.markets import KINDS


def shuffled(data, rng):
    """The same market with its agents, ties and couples in another order."""

    def row(entries):
        return [rng.sample(each, len(each)) if isinstance(each, list) else each for each in entries]

    def couple(each):
        step = rng.choice([1, -1])
        return {"members": each["members"][::step], "choices": [choice[::step] for choice in each["choices"]]}

    copy = {}
    for key, part in data.items():
        if key == "couples":
            copy[key] = [couple(each) for each in rng.sample(part, len(part))]
        else:
            items = rng.sample(list(part.items()), len(part))
            copy[key] = {name: row(value) if isinstance(value, list) else value for name, value in items}
    return copy


@pytest.mark.parametrize("kind", KINDS)
@few
@given(data=st.data(), rng=randoms, seed=st.integers(0, 9))
def test_the_order_of_the_agents_decides_nothing(kind, data, rng, seed):
    market, options = data.draw(KINDS[kind])
    truth = BruteForce(market, **options)
    job, objectives = Job(rng, market, truth), draw_objectives(rng, market, truth, 2)
    rule, misses = job.draw()
    rules = [rule, *job.draw_wishes()[0]]
    asked = [objectives[0][0], "wishes", *(each[0] for each in objectives[1:])]
    other = instance_of(shuffled(market, rng)).with_columns(*job.written)
    one, two = (
        optimise(pose(instance, asked, constraints=rules[::step], **options), Settings(draw=seed))
        for instance, step in ((job.instance, 1), (other, -1))
    )
    assert (one.matching, one.values) == (two.matching, two.values)
    allowed = [matching for matching in truth.stable() if not misses(matching)]
    assert best_values(objectives[:1], allowed).items() <= one.values.items() if allowed else not one.matching


@pytest.mark.parametrize("stability", ["weak", "none"])
def test_equal_people_have_equal_chances(stability):
    market = sm.Instance.two_sided({f"s{k}": ["club"] for k in range(10)}, right_capacities=5)
    problem, wins = pose(market, stability=stability).with_default_objectives(), Counter()
    for seed in range(100):
        wins.update(person for person, _ in optimise(problem, Settings(draw=seed)).matching)
    assert len(wins) == 10 and all(35 <= count <= 65 for count in wins.values())  # three standard errors
