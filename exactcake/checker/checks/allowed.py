"""Check that pieces are allowed, and that none leaves a slot idle that it could take in.

Whether a piece is allowed is decided from the constraints as they are stated, in positions, and not
from the lists of `model.slots`, on which the solvers and the lemmas rest.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from gmpy2 import mpq

from exactcake.checker.checks.pieces import distance, is_in_order
from exactcake.checker.report import Audit, Rejected
from exactcake.model.closed import closed_at, is_inside_closed, open_length
from exactcake.model.geometry import Piece, Span
from exactcake.model.instance import Instance
from exactcake.model.setting import Setting


def not_allowed(instance: Instance, agent: int, piece: Piece) -> str | None:
    """Say why the agent may not have this piece of the cake; None if she may."""
    setting = instance.setting
    constraints = setting.constraints
    if not setting.is_constrained:
        return None
    write = instance.axis.length
    for verb, x in zip(("starts", "ends"), piece):
        if is_inside_closed(setting, x):
            return f"{verb} in closed time"
        if setting.has_grid and not _is_on_grid(instance, x):
            return f"{verb} off the grid"
    length = open_length(setting, piece)
    if constraints.unbroken and length < piece.end - piece.start:
        return "takes in closed time, and so is not unbroken"
    own = constraints.own(agent)
    if length < own.shortest:
        return f"is shorter than {write(own.shortest)}"
    if own.longest is not None and length > own.longest:
        return f"is longer than {write(own.longest)}"
    for pin in constraints.pin:
        if pin.agent == agent and not _contains(setting, piece, pin.piece):
            return "does not contain her pin"
        if pin.agent != agent and distance(setting, piece, pin.piece) < setting.separation:
            return f"comes too near the pin of {pin.name}"
    return None


def _contains(setting: Setting, piece: Piece, part: Piece) -> bool:
    """Whether a piece contains a part, which on a pie may be on its next lap."""
    piece = setting.place(piece)
    lap = setting.length if setting.is_pie and part.start < piece.start else 0
    return piece.start <= part.start + lap and part.end + lap <= piece.end


def _is_on_grid(instance: Instance, x: mpq) -> bool:
    setting = instance.setting
    step = setting.constraints.grid
    x = setting.turned(x)
    closes, opens = closed_at(setting, x)
    if x in setting.span or closes < opens:
        return True
    if isinstance(step, mpq):
        return (x - setting.start) % step == 0
    return x in instance.row_ends


def check_allowed(audit: Audit, instance: Instance, agent: int, pieces: Iterable[Piece]) -> None:
    """The agent may have each of these pieces, which lie on the cake."""
    if not instance.setting.is_constrained:
        return
    for piece in pieces:
        fault = not_allowed(instance, agent, piece)
        if fault is not None:
            start, end = map(instance.axis.brief, piece)
            raise Rejected(f"{instance.names[agent]}'s piece [{start}, {end}] {fault}")
    audit.checked.append("every piece is allowed")


def check_no_idle_slot(
    audit: Audit, instance: Instance, pieces: Mapping[str, Piece], order: Sequence[str] | None
) -> None:
    """No piece could take in the next open slot on either side, and still be allowed and apart.

    The pieces are allowed and separated. If they have a stated `order`, it must be kept too.
    """
    room = _room_for(set(pieces.values()), instance.setting)
    for agent, name in enumerate(instance.names):
        low, high = room[pieces[name]]
        for larger in _with_one_more_slot(instance, pieces[name]):
            if larger.start < low or larger.end > high or not_allowed(instance, agent, larger):
                continue
            grown = {**pieces, name: instance.setting.place(larger)}
            if order is None or is_in_order(instance.setting, grown, order):
                raise Rejected(f"{name}'s piece could take in an idle slot")
    audit.checked.append("no open slot is idle that a neighbouring piece could take in")


def _room_for(pieces: set[Piece], setting: Setting) -> dict[Piece, Span]:
    """How far each piece could reach. Empty pieces at one point do not hinder each other."""
    s = setting.separation
    ordered = sorted(pieces)
    first_start = ordered[-1].end + s - setting.length if setting.is_pie else setting.start
    last_end = ordered[0].start - s + setting.length if setting.is_pie else setting.end
    earliest = [first_start, *(piece.end + s for piece in ordered[:-1])]
    latest = [*(piece.start - s for piece in ordered[1:]), last_end]
    return dict(zip(ordered, zip(earliest, latest)))


def _with_one_more_slot(instance: Instance, piece: Piece) -> Iterator[Piece]:
    """The piece up to the end of the next open slot, and from the start of the one before."""
    slots = instance.slots
    setting = instance.setting
    _, opens = closed_at(setting, piece.end)
    closes, _ = closed_at(setting, piece.start)
    after = slots.neighbour(opens, 1)
    before = slots.neighbour(closes, -1)
    if after is not None:
        yield Piece(piece.start, after)
    if before is not None:
        yield Piece(before, piece.end)
