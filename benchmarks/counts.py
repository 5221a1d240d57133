"""Counts that do not depend on the machine: queries, and repairs of float programs."""

from collections.abc import Callable, Iterator

from gmpy2 import mpq

from benchmarks.greedy import Greedy
from benchmarks.instances import random_agents, random_valuation, separation
from benchmarks.run import Record, Run, confirm
from exactcake import Instance, Valuation, compare, maximin_share, queries, run_protocol
from exactcake.paper import generate

APPROXIMATE = ("3.6", "3.7", "4.10", "4.11")
"""The paper's results whose algorithms take an epsilon."""


def measure_queries(run: Run) -> Iterator[Record]:
    """Count each query algorithm's queries, as the agents grow and as epsilon shrinks."""
    by_agents = [(n, 2) for n in run.size((2, 8, 16, 32), (2,))]
    by_epsilon = [(4, digits) for digits in run.size((1, 2, 3, 4), (1, 2))]
    for n, digits in sorted(by_agents + by_epsilon):
        valuations = random_agents(run.seed, n, 100)
        for shape in ("cake", "pie"):
            yield from _trials(Instance(valuations, separation(n), shape), mpq(1, 10**digits))
    yield from _classics(run)


def _trials(instance: Instance, epsilon: mpq) -> Iterator[Record]:
    for trial in compare(instance, epsilon, agent="Agent 1"):
        allowed = epsilon if trial.id in APPROXIMATE else 0
        confirm(trial.error is not None and 0 <= trial.error <= allowed, trial.id)
        confirm((trial.queries or 0) <= (trial.bound or 0), f"the bound of {trial.id}")
        yield {
            "result": trial.id,
            "n": len(instance.names),
            "epsilon": float(epsilon),
            "queries": trial.queries,
            "bound": trial.bound,
        }


def _classics(run: Run) -> Iterator[Record]:
    """Count the classic protocols, with no separation, as baselines.

    They take no epsilon, and are filed under the usual one.
    """
    sizes = run.size((2, 4, 8, 16, 32), (2, 4))
    protocols: list[tuple[Callable[..., object], str, dict[int, int]]] = [
        (queries.cut_and_choose, "envy-free", {2: 2}),
        (queries.selfridge_conway, "envy-free", {3: 16}),
        (queries.last_diminisher, "proportional", {n: n * n - 1 for n in sizes}),
        (queries.even_paz, "proportional", {n: 2 * n * (n - 1).bit_length() for n in sizes}),
    ]
    for protocol, promise, bounds in protocols:
        for n, bound in bounds.items():
            instance = Instance(random_agents(run.seed, n, 100), 0)
            found = run_protocol(instance, protocol, promise, time_limit=1)
            name = protocol.__name__.replace("_", "-")
            confirm(found and (found.queries or 0) <= bound, name)
            yield {
                "result": name,
                "n": n,
                "epsilon": 0.01,
                "queries": found.queries,
                "bound": bound,
            }


def measure_repairs(run: Run) -> Iterator[Record]:
    """Count how often exact pivots must finish one of Appendix A's float programs."""
    for family in ("positive", "plateaus"):
        valuations = [random_valuation(seed, 100, family == "plateaus") for seed in run.seeds(20)]
        questions = [(v, 10, separation(10)) for v in valuations]
        yield _repairs(f"{family}, 10 parts on 100 segments", questions)
    for family in ("smooth", "spikes", "aligned", "near-ties"):
        questions = []
        for j in range(run.size(100, 2)):
            instance = generate(run.seed, 2 * j, family)
            n = len(instance.names)
            questions += [(v, n, instance.separation) for v in instance.valuations]
        yield _repairs(f"sweep family {family}", questions)


def _repairs(family: str, questions: list[tuple[Valuation, int, mpq]]) -> Record:
    steps = []
    for v, parts, s in questions:
        share = maximin_share(v, parts, s, method="appendix-a")
        confirm(Greedy(v).certifies(parts, s, share.value), "appendix A")
        steps += [step for step in share.trace.steps if step.program]
    return {
        "instances": family,
        "programs": len(steps),
        "infeasible": sum(step.optimum is None for step in steps),
        "repaired": sum(step.repaired for step in steps),
    }
