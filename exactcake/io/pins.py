"""Read the pins that a user gives, and those that keep an earlier plan."""

import os
from collections.abc import Mapping
from itertools import pairwise

from exactcake.checker.checks.allowed import not_allowed
from exactcake.checker.checks.pieces import distance
from exactcake.checker.checks.plans import joined
from exactcake.display.notation import first_few
from exactcake.io.bundles import as_piece, pairs_in, pieces_by_name
from exactcake.io.draft import Reading
from exactcake.io.positions.closed import once_or_weekly, sides_of
from exactcake.io.positions.kinds import kind_of
from exactcake.io.positions.points import on_axis
from exactcake.model.closed import bookings, trimmed
from exactcake.model.errors import InputError, located, note, option, quoted
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.names import by_name, entries_of
from exactcake.model.setting import Pin
from exactcake.results.parts import InSetting, OfInstance

_MOST_NAMED = 6
_REMEDY = "pin {} anew, or take her out of the earlier plan"


def read_pins(instance: Instance, pin: object, keep: object) -> tuple[Pin, ...]:
    """Return the pins from left to right. The instance has all its other constraints already."""
    setting = instance.setting
    write = instance.axis.brief
    with located("pin"):
        given = _given_pieces(instance, pin)
    pieces = {name: ("pin", piece) for name, piece in given.items()}
    if keep is not None:
        with located("keep"):
            kept = _kept_pieces(instance, keep, given)
        pieces |= {name: ("keep", piece) for name, piece in kept.items()}

    pins = []
    for name, (source, piece) in pieces.items():
        agent = instance.index(name)
        fault = _fault(instance, agent, piece)
        if fault is not None:
            remedy = "" if source == "pin" else "; " + _REMEDY.format("her")
            stretch = f"from {write(piece.start)} to {write(piece.end)}"
            raise InputError(f"{source}: the piece of {quoted(name)} {stretch} {fault}{remedy}")
        pins.append(Pin(name, trimmed(setting, piece), agent))
    pins.sort(key=lambda pin: pin.piece)

    for left, right in pairwise([*pins, *pins[:1]] if setting.is_pie and len(pins) > 1 else pins):
        gap = distance(setting, left.piece, right.piece)
        if gap < setting.separation:
            apart, needed = map(instance.axis.length, (max(gap, 0 * gap), setting.separation))
            clash = "overlap" if gap < 0 else f"are {apart} apart, but the separation is {needed}"
            both = f"the pieces of {quoted(left.name)} and {quoted(right.name)} {clash}"
            movable = [quoted(x.name) for x in (left, right) if x.name not in given]
            if not movable:
                raise InputError(f"pin: {both}")
            raise InputError(f"keep: {both}; {_REMEDY.format(movable[0])}")
    return tuple(pins)


def _fault(instance: Instance, agent: int, piece: Piece) -> str | None:
    """Say why a piece cannot be this agent's pin, if it cannot."""
    setting = instance.setting
    write = instance.axis.brief
    furthest = piece.start if setting.is_pie else piece.end
    if piece.start < setting.start or furthest > setting.end:
        ends = " to ".join(map(write, setting.span))
        return f"leaves the {setting.shape}, which runs from {ends}"
    if setting.is_pie and piece.end - piece.start > setting.room(1):
        return "leaves no room for a gap"
    if not bookings(setting, piece):
        return "has no open time" if piece.start < piece.end else "is empty"
    fault = not_allowed(instance, agent, setting.place(piece))
    if fault and "closed time" in fault and not setting.constraints.unbroken:
        return f"{fault}; its open part is {' to '.join(map(write, trimmed(setting, piece)))}"
    return fault


def _given_pieces(instance: Instance, given: object) -> dict[str, Piece]:
    """Read each named agent's stretch. It is written as a closed one is, but comes only once."""
    if not isinstance(given, Mapping):
        entries = entries_of(given)
        if all(isinstance(entry, Pin) for entry in entries):
            given = {pin.name: pin.piece for pin in entries}
    named = by_name(instance.names, given)
    if named is None or None in named:
        raise InputError("name the agent of each stretch, as in NAME=START-END")
    setting = instance.setting
    axis = instance.axis
    pieces = {}
    for name, entry in named.items():
        with located(quoted(name)):
            first, last = sides_of(entry, setting, axis)
            if not axis.is_calendar or kind_of(first) == "number":
                pieces[str(name)] = as_piece(instance, first, last)
                continue
            if kind_of(first) == "clock":
                raise InputError(f"say on which day, as in {axis.position(setting.start)}")
            spans = once_or_weekly(first, last, setting, axis)
            inside = [span for span in spans if setting.start <= span[0] < setting.end]
            if not inside:
                ends = " to ".join(map(axis.brief, setting.span))
                raise InputError(f"{quoted(first)} lies outside the {setting.shape}, {ends}")
            pieces[str(name)] = Piece(*inside[0])
    return pieces


def _kept_pieces(instance: Instance, plan: object, pinned: Mapping[str, Piece]) -> dict[str, Piece]:
    """Read the piece that each agent has in a plan, unless she is pinned anew or has no time."""
    from exactcake.io.pieces import PieceTable, read_pieces

    if isinstance(plan, str | os.PathLike):
        plan = read_pieces(plan, Reading())
    if isinstance(plan, PieceTable):
        plan = plan.pieces(instance, any_names=True)
    names = instance.names
    # Names are taken as they are, since some may belong to agents who have left.
    is_by_name = isinstance(plan, Mapping) and all(isinstance(key, str) for key in plan)
    listed = plan if isinstance(plan, Mapping) and is_by_name else pieces_by_name(names, plan)
    unlisted = {name.casefold().strip(): name for name in names if name not in listed}
    for name in listed:
        if meant := unlisted.get(name.casefold().strip()):
            raise InputError(f"the plan has {quoted(name)}, but the agent is {quoted(meant)}")
    if isinstance(plan, InSetting) and plan.setting.shape != instance.shape:
        shape = plan.setting.shape
        note(f"keep: the plan is of a {shape}; to divide one, use {option('shape', shape)}")
    gone = [quoted(name) for name in listed if name not in names]
    if gone and len(gone) == len(listed):
        raise InputError(f"the plan has none of the agents, only {first_few(gone, _MOST_NAMED)}")
    if gone:
        note(f"keep: passed over, as no longer among the agents: {first_few(gone, _MOST_NAMED)}")

    kept = {}
    for name in [name for name in names if name in listed and name not in pinned]:
        pairs = pairs_in(listed[name])
        if isinstance(plan, OfInstance):  # The table may now start on another date.
            pairs = [list(on_axis((a, b), plan.axis, instance.axis)) for a, b in pairs]
        with located(quoted(name)):
            parts = joined([as_piece(instance, *pair) for pair in pairs], instance.setting)
        parts = tuple(part for part in parts if part.start < part.end)
        if len(parts) > 1:
            raise InputError(
                f"{quoted(name)} has {len(parts)} pieces in the plan, but can keep only one; if "
                "they are parts of one, close the time between them"
            )
        if parts:
            kept[name] = parts[0]
    new = [quoted(name) for name in names if name not in kept and name not in pinned]
    if new:
        note(f"keep: fitted in, as having no time in the plan: {first_few(new, _MOST_NAMED)}")
    return kept
