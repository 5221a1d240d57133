"""`exists`: is there an allocation with some properties, for one instance or for all valuations?"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import pairwise
from math import lcm

from gmpy2 import mpq

from exactcake.api.assess import assess
from exactcake.api.certifying import require_instance
from exactcake.api.maximin_share import maximin_shares
from exactcake.api.properties import KNOWN, Required, as_properties
from exactcake.checker.checks.existence import first_with, size_of
from exactcake.checker.checks.fairness import is_own, ordinal_parts
from exactcake.checker.checks.plans import Plan
from exactcake.experiments.proving.formulas import (
    Formula,
    Items,
    level,
    none_has,
    reasons,
    substituted,
    written,
)
from exactcake.experiments.proving.linear import Values, constant
from exactcake.experiments.proving.paths import UndecidedError
from exactcake.experiments.proving.search import silenced
from exactcake.experiments.proving.smtlib import formula, variables_in
from exactcake.experiments.proving.solver import PathSolver, declarations, require_z3
from exactcake.io.files import PathLike, require_writable, write_atomically
from exactcake.io.saving import require_json_path
from exactcake.io.saving import save as save_as
from exactcake.model import limits
from exactcake.model.errors import (
    CertificateError,
    LimitError,
    TimeLimitError,
    UsageError,
    note,
    option,
)
from exactcake.model.instance import Instance
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import ZERO, Number, count, rational
from exactcake.model.setting import ROWS, as_shape
from exactcake.model.support import Question, require_support
from exactcake.results.existence import Existence
from exactcake.results.parts import describe_setting
from exactcake.results.verdicts import PROVED, REFUTED, UNDECIDED
from exactcake.solvers.fitting import require_fit

_PREAMBLE = """\
; A formula by exactcake. It has a solution just if some valuations allow no such allocation.
; F2_3 is what the first 3 items are worth to agent 2, whose total is 1.
(set-logic QF_LRA)
"""
# A counterexample is sought in whole numbers, with a total of up to so much for each agent.
_SMALL_TOTAL = 120


def exists(
    instance: Instance | None = None,
    require: Required = (),
    *,
    agents: int | None = None,
    items: int | None = None,
    separation: Number | None = None,
    shape: str | None = None,
    save: PathLike | None = None,
    smt: PathLike | None = None,
    time_limit: Number | None = None,
    progress: Progress | None = None,
) -> Existence:
    """Decide whether an allocation with some properties exists.

    An allocation has one allowed piece for each agent, perhaps empty, and is separated. Give either
    an instance, or `agents` and `items` to ask about all additive valuations. That needs z3.

    Parameters
    ----------
    instance : Instance, optional
        An instance with a grid.
    require : str or list
        The properties, as for `assess`.
    agents, items : int, optional
        So many agents divide a row of so many items.
    separation : int, optional
        The items that are left out between any two pieces; by default 0.
    shape : {"cake", "pie"}, optional
        Whether the items lie on a path, as by default, or on a cycle.
    save : path, optional
        The JSON file in which the counterexample is saved, or the allocation's assessment.
    smt : path, optional
        The file to which the formula for all valuations is written, in SMT-LIB.
    time_limit : number, optional
        The seconds after which the verdict is undecided.
    progress : callable, optional
        It is given a line of text now and then.

    Returns
    -------
    Existence
        Proved, refuted or undecided.

    Raises
    ------
    InputError
        If an argument is not valid, the instance has no grid, or the pieces do not fit.
    LimitError
        If there are too many allocations.

    Examples
    --------
    >>> exists(Instance([[1, 2, 1]] * 2, 0, grid="rows"), "exactly-separated,efx").verdict
    'refuted'
    >>> exists(require="mms-fair", agents=2, items=3, separation=1, shape="pie").verdict
    'proved'
    """
    require_json_path(save)
    require_writable(smt)
    for_all = {"agents": agents, "items": items, "separation": separation, "shape": shape}
    row = None
    if instance is None:
        instance, row = _equal_items(agents, items, separation, shape)
    elif given := [name for name, value in (for_all | {"smt": smt}).items() if value is not None]:
        raise UsageError(f"{option(given[0], ...)} is for all valuations, not for one instance")
    require_instance(instance)
    require_support(instance.setting, Question("exists"), axis=instance.axis)
    required = tuple(dict.fromkeys(as_properties(require, instance.setting)))
    if not required:
        raise UsageError(f"say what is to hold, with {option('require', ...)}: {KNOWN}")
    _require_small(instance, required, row)

    n = len(instance.names)
    whose = "this instance" if row is None else f"{n} agent{'s' * (n > 1)} and {row.length} items"
    scope = f"{whose}, on {describe_setting(instance.setting, instance.axis)}"
    found = Existence(UNDECIDED, required, scope, row and row.length)
    try:
        with watch(time_limit, progress):
            require_fit(instance)
            found = _for_one(instance, found) if row is None else _for_all(row, found, smt)
    except TimeLimitError:
        found = replace(found, reason="the time limit ran out")
    except UndecidedError as error:
        found = replace(found, reason=str(error))
    evidence = found.counterexample or found.assessment
    if save is not None and evidence is not None:
        save_as(evidence, save)
    elif save is not None:
        note(f"nothing is written to {save}, since there is no allocation or counterexample")
    return found


def _equal_items(
    agents: object, items: object, separation: Number | None, shape: str | None
) -> tuple[Instance, Items]:
    """Read the question about all valuations, and return it with one instance of its kind."""
    if agents is None or items is None:
        both = f"{option('agents', ...)} and {option('items', ...)}"
        raise UsageError(f"give an instance, or else both {both}")
    gap = rational(0 if separation is None else separation, "separation")
    if gap.denominator != 1:
        raise UsageError("separation: it counts items, so it must be a whole number")
    n = count(agents, "agents", limits.PROOF_AGENTS)
    m = count(items, "items", limits.FORMULA_ITEMS)
    instance = Instance([[1] * m] * n, gap, as_shape(shape or "cake"), grid=ROWS)
    return instance, Items(n, m, int(gap), instance.setting.is_pie)


def _require_small(instance: Instance, required: tuple[str, ...], row: Items | None) -> None:
    sizes = [(size_of(instance, required), limits.ENUMERATED_ALLOCATIONS, "allocations")]
    if row is not None:
        sizes.append((row.size(required), limits.FORMULA_ALLOCATIONS, "allocations in the formula"))
        for parts in filter(None, map(ordinal_parts, required)):
            partitions = 0 if parts > row.length else parts * row.partition_count(parts)
            sizes.append(
                (partitions, limits.FORMULA_ALLOCATIONS, f"pieces of partitions into {parts}")
            )
    for size, limit, what in sizes:
        if size > limit:
            raise LimitError(
                f"the {what} are past the limit of {limit:,}; take fewer agents or slots"
            )


def _first_with(instance: Instance, required: tuple[str, ...]) -> Plan | None:
    """Run the checker's enumeration, with shares that the checker has proved."""

    @cache
    def shares(parts: int) -> list[mpq]:
        has_empty_part = parts > instance.slots.count and not instance.constraints.pin
        if has_empty_part or not instance.setting.fits(parts):
            return [ZERO] * len(instance.names)
        return [share.value for share in maximin_shares(instance, parts)]

    return first_with(instance, required, lambda agent, parts: shares(parts)[agent])


def _for_one(instance: Instance, question: Existence) -> Existence:
    plan = _first_with(instance, question.required)
    if plan is None:
        return replace(question, verdict=REFUTED)
    assessment = assess(instance, plan.given, question.required)
    if False in (assessment.properties[name] for name in ("separated", *question.required)):
        raise CertificateError("an allocation failed its check, which is a bug")
    return replace(question, verdict=PROVED, assessment=assessment)


def _for_all(row: Items, question: Existence, smt: PathLike | None) -> Existence:
    require_z3()
    with silenced(), ThreadPoolExecutor(1) as thread:
        statements = none_has(row, question.required, PathSolver(thread, lambda: "your property"))
        texts = list(map(written, statements))
        solver = PathSolver(thread, lambda: "z3 is looking for a counterexample")
        if smt is not None:
            body = "".join(f"(assert {text})\n" for text in texts)
            declared = declarations(variables_in(body))
            write_atomically(smt, f"{_PREAMBLE}{declared}{body}(check-sat)\n")
        values = solver.solve(texts)
        if values is None:
            return replace(question, verdict=PROVED)
        values = _in_small_numbers(row, statements, values, thread)

    rows = []
    for agent in range(row.agents):
        levels = [level(row, agent, x).at(values) for x in range(row.length + 1)]
        unit = lcm(*(x.denominator for x in levels))
        rows.append([(b - a) * unit for a, b in pairwise(levels)])
    counterexample = Instance(rows, row.gap, "pie" if row.is_cycle else "cake", grid=ROWS)
    if _first_with(counterexample, question.required) is not None:
        if own := list(filter(is_own, question.required)):
            raise UndecidedError(f"{own[0]} gives different answers for equal values")
        raise CertificateError("a counterexample failed its check, which is a bug")
    return replace(question, verdict=REFUTED, counterexample=counterexample)


def _in_small_numbers(
    row: Items, statements: list[Formula], values: Values, thread: ThreadPoolExecutor
) -> Values:
    """Keep each allocation's reason for failing, and give each agent in turn the least total."""
    needed = {reason for statement in statements for reason in reasons(statement, values) or ()}
    for agent in range(row.agents):
        own = {f"F{agent + 1}_{x}" for x in range(1, row.length)}
        others = {name: constant(x) for name, x in values.items() if name[0] == "F"}
        others = {name: form for name, form in others.items() if name not in own}
        conditions = sorted({formula(substituted(reason, others)) for reason in needed})
        for total in range(1, _SMALL_TOTAL + 1):
            whole = [f"(is_int (* {total}.0 {name}))" for name in sorted(own)]
            solver = PathSolver(thread, lambda: "simplifying a counterexample")
            if found := solver.solve([*conditions, *whole]):
                values = {**values, **found}
                break
    return values
