"""Our answers to Question 4.12 and to the one after it. docs/lower-bounds.rst has the proofs."""

from copy import deepcopy
from functools import partial

import exactcake.queries as queries
from exactcake.display.notation import brief
from exactcake.model.rational import ONE
from exactcake.paper.claims.case import EPSILON, Case, Evidence
from exactcake.paper.claims.claim import GAP, PIE, Precondition, claim
from exactcake.paper.claims.impossibility import MOST_QUERIES, S_BELOW_ONE_OVER_K, defeats
from exactcake.paper.refutations import play
from exactcake.queries import adversaries
from exactcake.queries.adversaries import Adversary
from exactcake.queries.adversaries.copies import FEWEST_AGENTS


@claim(
    "question-4.12",
    "Ours, not the paper's: a pie share within epsilon takes about 1/(2k epsilon) queries or more.",
    PIE,
    GAP,
    S_BELOW_ONE_OVER_K,
)
def pie_approximation(case: Case) -> Evidence:
    k = case.k
    s = case.unit_s
    uniform_share = ONE / k - s
    epsilon = min(s, uniform_share) / (2 * k)
    make = partial(adversaries.PieApproximationAdversary, k, s, epsilon)
    budget = make().budget or 0
    asked = min(budget, MOST_QUERIES)

    def marks(oracle: Adversary) -> object:
        """Run Theorem 4.10 with as many marks as the budget allows."""
        return queries.approximate_pie_mms(oracle, k, s, 2 * ONE / (asked + 1)).value

    def spread(oracle: Adversary) -> object:
        """Leave the narrowest stretches unseen, and give the most that suits the uniform pie."""
        step = ONE / (2 * asked + 1)
        for j in range(asked):
            oracle.cut((2 * j + 1) * step, step)
        return uniform_share

    evidence = defeats(make, marks, spread)
    text = f"{evidence.text}; its budget is {budget} for epsilon = {brief(epsilon)}"
    return Evidence(text, (budget,))


def _agents(case: Case) -> int:
    """Return the number of agents to play with: the case's, or the fewest that the proof needs."""
    return max(case.n, FEWEST_AGENTS)


@claim(
    "after-4.12",
    "Ours, not the paper's: no finite algorithm gives n >= 5 agents their 1-out-of-(n+1) pie "
    "shares.",
    PIE,
    GAP,
    Precondition("s < 1/(max(n, 5) + 1)", lambda case: case.unit_s * (_agents(case) + 1) < 1),
)
def pie_allocation(case: Case) -> Evidence:
    n = _agents(case)
    s = case.unit_s

    def marks(oracle: Adversary) -> object:
        """Keep all but one piece of Theorem 4.10's partition."""
        return queries.approximate_pie_mms(oracle, n + 1, s, 4 * EPSILON).partition[:n]

    def rehearsed(oracle: Adversary) -> object:
        """Play against a twin of the adversary first, and give what was right in that game."""
        twin = deepcopy(oracle)
        marks(oracle)
        return play(twin, marks).truth

    evidence = defeats(partial(adversaries.PieAllocationAdversary, n, s), marks, rehearsed)
    return evidence._replace(text=f"with {n} agents, {evidence.text}")
