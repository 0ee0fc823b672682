"""What each kind of work costs, in seconds.

The scheduler shares out turns by these estimates, since a run with no time limit must give the same
matching every time, and so cannot be steered by the clock. A `Deadline` uses them to refuse a step that
cannot be stopped and would end late. An error here shifts the shares, and never an answer.

They are rough lines through CPU times on one core of a 2.8 GHz Xeon. `python -m experiments.cost_model`
prints each subsolver's estimate beside its measured time; most are within a factor of two.
"""

# For each unit of a step that cannot be stopped.
SORTING_A_TERM = 3e-7  # to sort it twice
SPLITTING_A_BIT = 5e-8
WEIGHTED_TOTALIZER_CLAUSE = 1e-6  # to sort its sum, find that sum's variable, and store it
WRITING_A_VARIABLE = 2e-7  # to spell its two literals
WRITING_A_PENALTY = 1e-6
STORING_A_CLAUSE = 1e-7  # to gather a family's literals and store them, with numpy
STORING_A_RAGGED_LITERAL = 1e-7
ADDER_INPUT = 5e-7  # for one round of full adders
PYSAT_CLAUSE = 2e-6  # PySAT builds a Python list for each, and holds the GIL meanwhile
LABELLING_A_LITERAL = 2e-7  # to label the components, and sort the literals by label
READING_A_BYTE = 1e-7
COLD_SIMPLEX_ARC_AND_NODE = 2.5e-10
LISTING_AN_ARC = 1e-6  # to sort a part's arcs and list them
FINDING_A_PAIRS_ARCS = 2e-7  # to find and sort the arcs

STARTING_SIMPLEX = 0.003  # a new instance of HiGHS, and its thread
FLOW_SET_UP = 0.01  # the library's import, the propagation of the cutoffs, and a network


def loading_clauses(clauses: int) -> float:
    return 1.5e-6 * clauses


def encoding_rows(rows: int, terms: int) -> float:
    return 3e-4 * rows + 2e-5 * terms


def bounding_a_sum(pairs: int) -> float:
    """An adder over the pairs, and the first questions, which it slows."""
    return 0.05 + 3e-5 * pairs


def sparse_iteration(terms: int) -> float:
    """Of the simplex method on a programme with short rows, where it touches little of it."""
    return 2.5e-5 + 4e-10 * terms


def sparse_simplex(iterations: int, terms: int) -> float:
    return 4e-4 + 1.5e-7 * terms + iterations * sparse_iteration(terms)


def building_relaxation(pairs: int) -> float:
    """With its first solve, which grows faster than the programme."""
    return 0.002 + 2e-5 * pairs + 2e-10 * pairs**2


def simplex(iterations: int, coefficients: int) -> float:
    return 5e-4 + (10 + iterations) * (2e-5 + 3e-9 * coefficients)


def checking_a_bound(terms: int) -> float:
    return 3e-4 + 3e-8 * terms


def envy_free_steps(steps: int, seats: float, tie_length: float) -> float:
    return (2.5e-6 + 5e-7 * seats + 1e-6 * tie_length) * steps


def tie_breaking(pairs: int) -> float:
    """One random tie-breaking, with deferred acceptance or the rotations."""
    return 0.001 + 4e-7 * pairs


def chain_steps(steps: int) -> float:
    """Applications and vacancies in the instability chains."""
    return 1e-5 * steps


def poset_steps(steps: int) -> float:
    """The searches on a rotation poset count their work in steps of about a microsecond."""
    return 1e-6 * steps


def flow(arcs: int, warm: bool = True) -> float:
    """One minimum-cost flow with its bound. A warm start follows a change to a few places."""
    return 1e-4 + (1e-7 * arcs if warm else 5e-7 * arcs + 1e-11 * min(arcs, 500_000) * arcs)


def propagation(entries: int, rounds: int) -> float:
    return rounds * (6e-5 + 2e-8 * entries)


def building_programme(pairs: int) -> float:
    return 4e-6 * pairs


def starting_first_order(pairs: int) -> float:
    return 0.02 + 1e-5 * pairs


def first_order(steps: int, coefficients: int) -> float:
    return steps * (4e-5 + 6e-9 * coefficients)


def starting_mip(terms: int) -> float:
    """Its presolve, and its cuts and heuristics at the root, before which it has little to give."""
    return 0.03 + 1.5e-5 * terms


def mip(coefficients: int) -> float:
    """From one of its pauses to the next."""
    return 0.05 + 1.5e-5 * coefficients


def cutoff_move(arcs: int) -> float:
    """Finding the arcs that a move changes, and whether that needs a new flow."""
    return 1e-4 + 1e-7 * arcs


def sat_question(clauses: int, conflicts: int) -> float:
    """The cost of one question. Both the call and each conflict take longer on a larger formula."""
    for_the_call = 2e-4 + 5e-8 * clauses
    for_each_conflict = 3e-5 + 1e-9 * clauses
    return for_the_call + conflicts * for_each_conflict


def cut(arcs: int, rotations: int) -> float:
    """One minimum cut, fitted to wide and narrow posets of up to 300,000 rotations."""
    return 3e-4 + 5e-7 * arcs + 3e-8 * rotations**1.5
