"""The properties that a rule can promise, and that follow directly from their definitions."""

from collections.abc import Callable
from typing import NamedTuple

from exactcake.checker.checks.allowed import check_allowed, check_no_idle_slot
from exactcake.checker.checks.pieces import (
    check_exactly_separated,
    check_order,
    check_separated,
    distance,
)
from exactcake.checker.checks.shares import StatedShare, check_share
from exactcake.checker.lemmas.line import line_of
from exactcake.checker.report import Audit, Rejected
from exactcake.display.notation import brief
from exactcake.model.closed import closed_at, pauses
from exactcake.model.demand import Demand
from exactcake.model.errors import quoted
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.progress import ticking
from exactcake.model.rational import ONE
from exactcake.model.setting import ShareKind
from exactcake.model.support import OPENING, works
from exactcake.results.allocation import Allocation, Portion


class Property(NamedTuple):
    """`check` raises `Rejected` unless the allocation has the property.

    `covers` names the details of an allocation that it looks at.
    """

    check: Callable[[Audit, Instance, Allocation], None]
    covers: tuple[str, ...] = ()


def _separated(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """The pieces lie at least s apart."""
    pieces = [portion.piece for portion in allocation]
    check_separated(audit, "allocation", pieces, instance.setting)


def _exactly_separated(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """Only the separators are left out."""
    pieces = [portion.piece for portion in allocation]
    check_exactly_separated(audit, "allocation", pieces, instance.setting)


def _allowed(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """Each piece is allowed to its owner, and has the bookings that are stated."""
    for agent, name in enumerate(instance.names if instance.setting.is_constrained else ()):
        check_allowed(audit, instance, agent, [allocation[name].piece])
    for portion in allocation:
        if portion.bookings != pauses(instance.setting, portion.piece):
            raise Rejected(f"{quoted(portion.agent)}: the bookings are not the piece's open parts")


def _no_idle_slot(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """If there is a grid, no piece could take in one more open slot."""
    if instance.setting.has_grid:
        pieces = {portion.agent: portion.piece for portion in allocation}
        check_no_idle_slot(audit, instance, pieces, allocation.order)


def _filled(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """No more is left out than the separation, or the grid if there is one, makes necessary."""
    check = _no_idle_slot if instance.setting.has_grid else _exactly_separated
    check(audit, instance, allocation)


def _opened(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """A piece starts at the opening that is stated, or else at the line's usual one."""
    setting = instance.setting
    if "opening" in allocation.details and not works(setting, OPENING):
        raise Rejected("only a pie with no grid and no pin has an opening")
    opening = allocation.details.get("opening", line_of(instance).usual_opening)
    if opening is None:
        return
    if setting.turned(opening) != opening:
        raise Rejected("the opening is not on the pie")
    # A piece that would start in closed time starts after it, or if it is empty, at either end.
    starts = {opening, *map(setting.turned, closed_at(setting, opening))}
    if not any(portion.start in starts for portion in allocation):
        raise Rejected("no piece starts at the opening")
    separator = Piece(opening - setting.separation, opening)
    pieces = [portion.piece for portion in allocation if portion.start < portion.end]
    if setting.is_pie and any(distance(setting, piece, separator) < 0 for piece in pieces):
        raise Rejected("a piece lies in the separator before the opening")


def _values(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """Each stated value is the true one, and is at least the stated guarantee."""

    def check(portion: Portion) -> None:
        who = quoted(portion.agent)
        error = portion.value - instance[portion.agent].cumulative.value(portion.piece)
        if error:
            raise Rejected(f"{who}: the stated value is off by {brief(error)}")
        if portion.value < portion.guarantee:
            raise Rejected(f"{who} gets less than the guarantee")

    audit.each(check, allocation)
    audit.checked.append("each value is right and meets its guarantee")


def _maximin(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """Each guarantee is the share that Theorems 3.1, 4.1 and D.1 promise, for any entitlements."""
    setting = instance.setting
    names = [portion.agent for portion in allocation]
    kinds = [setting.guaranteed_share(len(names), portion.lowest) for portion in allocation]
    if "entitlements" in allocation.details:
        kinds = setting.entitled_shares(names, allocation.details["entitlements"])
    _guarantees_are(kinds, audit, instance, allocation)


def _ordinal_maximin(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """Each guarantee is the share that 2n - 1 agents could all have (Theorems B.1 and B.2)."""
    n = len(allocation)
    _guarantees_are([instance.setting.guaranteed_share(2 * n - 1)] * n, audit, instance, allocation)


def _guarantees_are(
    kinds: list[ShareKind], audit: Audit, instance: Instance, allocation: Allocation
) -> None:
    line = line_of(instance)
    numbers = {name: i for i, name in enumerate(instance.names)}

    def check(j: int) -> None:
        portion = allocation.portions[j]
        witness = portion.witness or None
        share = StatedShare(quoted(portion.agent), kinds[j], portion.guarantee, witness)
        check_share(audit, line, numbers[portion.agent], share)
        check_allowed(audit, instance, numbers[portion.agent], portion.witness)

    audit.each(check, ticking(range(len(kinds)), "checking the guarantees"))


def _entitled(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """Any entitlements are positive, and there is one for each portion."""
    entitlements = allocation.details.get("entitlements", [ONE] * len(allocation))
    if len(entitlements) != len(allocation) or min(entitlements) <= 0:
        raise Rejected("there is not one positive entitlement for each agent")
    if "entitlements" in allocation.details and allocation.details.get("fair") == "envy-free":
        raise Rejected("an envy-free optimum has no entitlements")


def _near_maximin(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """No guarantee is more than epsilon below the share that n agents could all have."""
    line = line_of(instance)
    parts = instance.setting.guaranteed_share(len(allocation)).parts
    epsilon = allocation.epsilon
    if epsilon is None or epsilon <= 0:
        raise Rejected(f"{allocation.rule} needs a positive epsilon")

    def check(portion: Portion) -> None:
        who = quoted(portion.agent)
        if portion.guarantee < 0:
            raise Rejected(f"{who}: the guarantee is negative")
        higher = Demand(instance.index(portion.agent), portion.guarantee + epsilon, strict=True)
        if line.can_repeat(higher, parts):
            raise Rejected(f"{who}: the guarantee is more than epsilon below the share")

    audit.each(check, allocation)
    audit.checked.append("no guarantee is more than epsilon below the share")


def _envy_free(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """The matrix of values is right, and nobody prefers another agent's piece to her own."""
    pieces = [portion.piece for portion in allocation]
    valuations = [instance[portion.agent].cumulative for portion in allocation]
    matrix = tuple(tuple(map(v.value, pieces)) for v in valuations)
    if allocation.matrix != matrix:
        raise Rejected("the matrix of values is wrong")
    for portion, row in zip(allocation, matrix):
        envy = max(row) - portion.value
        if envy:
            raise Rejected(f"{quoted(portion.agent)} envies another piece by {brief(envy)}")
    audit.checked.append("the matrix of values is right, and nobody envies anybody")


def _equitable(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """All agents have one value, which is their guarantee, and their pieces lie in order."""
    if len({portion.value for portion in allocation}) > 1:
        raise Rejected("the values are not all equal")
    if any(portion.guarantee != portion.value for portion in allocation):
        raise Rejected("a guarantee is not the common value")
    audit.checked.append("all values are equal")
    pieces = {portion.agent: portion.piece for portion in allocation}
    check_order(audit, instance, pieces, allocation.order or instance.names)


def _query_count(audit: Audit, instance: Instance, allocation: Allocation) -> None:
    """The number of queries is a record of a run, which no instance can confirm."""
    if allocation.queries is None:
        return
    if allocation.queries < 0:
        raise Rejected("the number of queries is negative")
    audit.unchecked.append("the number of queries")


SEPARATED = Property(_separated)
EXACTLY_SEPARATED = Property(_exactly_separated)
ALLOWED = Property(_allowed)
NO_IDLE_SLOT = Property(_no_idle_slot)
FILLED = Property(_filled)
OPENED = Property(_opened, covers=("opening",))
ENTITLED = Property(_entitled, covers=("entitlements",))
VALUES = Property(_values)
MAXIMIN = Property(_maximin, covers=("witness",))
OWN_LOWEST_MAXIMIN = Property(_maximin, covers=("witness", "lowest"))
ORDINAL_MAXIMIN = Property(_ordinal_maximin, covers=("witness",))
NEAR_MAXIMIN = Property(_near_maximin, covers=("epsilon",))
ENVY_FREE = Property(_envy_free, covers=("matrix",))
EQUITABLE = Property(_equitable, covers=("order",))
QUERY_COUNT = Property(_query_count, covers=("queries",))
