"""Small markets with rules, wishes and a list of objectives, solved beside brute force."""

from hypothesis import strategies as st

import satmatch as sm
from tests.brute_force import BruteForce
from tests.drawing import best_values, draw_objectives
from tests.drawing_rules import Job
from tests.markets import KINDS

cases = st.sampled_from([*KINDS, *["no-stability", "no-stability-closing"] * 12]).flatmap(KINDS.get)


def solved_with_rules(case, rng, most_objectives=2):
    """The result, and the best values; None if there is no matching."""
    market, options = case
    truth = BruteForce(market, **options)
    job = Job(rng, market, truth)
    rules, (wishes, cost) = [job.draw() for _ in range(rng.randint(0, 2))], job.draw_wishes()
    objectives = [("wishes", "wishes", cost), *draw_objectives(rng, market, truth, most_objectives)]
    rng.shuffle(objectives)
    allowed = [matching for matching in truth.stable() if not any(misses(matching) for _, misses in rules)]
    constraints = [*(rule for rule, _ in rules), *wishes]
    result = sm.solve(job.instance, [each[0] for each in objectives], constraints=constraints, **options)
    return result, best_values(objectives, allowed) if allowed else None
