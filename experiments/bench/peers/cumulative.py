"""CP-SAT on the papers' problems: the models that a skilled user would write, for one objective."""

from itertools import groupby

import numpy as np
from ortools.sat.python import cp_model

import satmatch as sm
from experiments.bench.answers import Answer
from experiments.bench.peers.cp_sat import WORKERS
from experiments.bench.peers.market import named
from satmatch.theory.rotations.finding import find_rotations


def optimise(task, seconds):
    """A Boolean for each pair, and for each agent and rank the number of partners at least that good."""
    model, market, rank = cp_model.CpModel(), task.market, task.market.ranks
    matched = {pair: model.new_bool_var("") for pair in market.pairs()}
    for pair, variable in matched.items() if task.start is not None else ():
        model.add_hint(variable, pair in task.start)
    options = {}
    for (one, other), variable in matched.items():
        options.setdefault(one, []).append((rank[one][other], variable))
        options.setdefault(other, []).append((rank[other][one], variable))
    content, loads = {}, {}
    for agent, ranked in options.items():
        seats, load = market.seats[agent], 0
        for level, tie in groupby(sorted(ranked, key=lambda option: option[0]), lambda option: option[0]):
            before, load = load, model.new_int_var(0, seats, "")
            model.add(load == before + sum(variable for _, variable in tie))
            content[agent, level] = load if seats <= 1 else model.new_bool_var("")
            if seats > 1:
                model.add(load >= seats * content[agent, level])
        loads[agent] = load
    for (one, other), variable in matched.items():
        either = content[one, rank[one][other]] + content[other, rank[other][one]]
        if market.seats[one] > 1:
            either += variable
        elif market.seats[other] == 1:
            either -= variable
        model.add(either >= 1)
    sums = [
        cp_model.LinearExpr.weighted_sum(list(matched.values()), [rank[p[end]][p[1 - end]] for p in matched])
        for end in (0, 1)
    ]
    size = sum(load for (side, _), load in loads.items() if side == "L")

    def pairs(solver):
        return named(pair for pair, variable in matched.items() if solver.value(variable))

    return _solve(model, task.aims[0].name, *sums, size, seconds, pairs)


def optimise_rotations(task, seconds):
    """A Boolean for each rotation of strict lists, and an implication for each arc.

    It takes no hint: deferred acceptance gives the least fair of matchings, which only slows the search.
    """
    market, model = task.market, cp_model.CpModel()
    sides = (
        {agent[1]: [name for _, name in market.ranks[agent]] for agent in side}
        for side in (market.people, market.places)
    )
    instance = sm.Instance.two_sided(*sides)
    table, rotations = instance.table, find_rotations(instance.table)
    done = [model.new_bool_var("") for _ in range(rotations.count)]
    for before, after in zip(rotations.before.tolist(), rotations.after.tolist(), strict=True):
        model.add_implication(done[after], done[before])
    forms = (rotations.linear_form(table.rank[entries]) for entries in (table.first, table.second))
    sums = [start + cp_model.LinearExpr.weighted_sum(done, changes.tolist()) for start, changes in forms]

    def pairs(solver):
        eliminated = np.array(list(map(solver.boolean_value, done)), np.bool_)
        return list(instance.name_pairs(rotations.pairs_after(eliminated)))

    return _solve(model, task.aims[0].name, *sums, None, seconds, pairs)


def _solve(model, objective, left, right, size, seconds, read_pairs):
    worst = model.new_int_var(0, 10**8, "")
    for term in {"sex-equal": (left - right, right - left), "balanced": (left, right)}.get(objective, ()):
        model.add(worst >= term)
    if objective == "max-size":
        model.maximize(size)
    else:
        model.minimize({"min-size": size, "egalitarian": left + right}.get(objective, worst))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    status = solver.status_name(solver.solve(model)).lower()
    if status not in ("optimal", "feasible"):
        return Answer(status)
    return Answer(status, bounds={objective: round(solver.best_objective_bound)}, pairs=read_pairs(solver))
