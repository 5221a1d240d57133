"""What a page, a picture or a calendar says first to the people who receive it."""

import re
from typing import TypeGuard

from exactcake.display.notation import printable
from exactcake.model.clock import DAY
from exactcake.model.errors import InputError, quoted
from exactcake.model.rational import ceiling
from exactcake.results.assessment import ALLOWED, Assessment
from exactcake.results.rota import Dividing

_NEEDED = ("separated", ALLOWED)


def is_rota(result: object) -> TypeGuard[Dividing]:
    """Whether the result books times, or places under constraints, and so is for handing out."""
    if not isinstance(result, Dividing):
        return False
    is_practical = result.axis.kind != "number" or result.setting.is_constrained
    return is_practical and bool(result.bookings())


def heading_of(rota: Dividing) -> str:
    """Return the heading of a rota that has been given no title."""
    axis = rota.axis
    if not axis.is_calendar:
        return "Who goes where" if axis.kind == "number" else "Rota for the day"
    if axis.kind == "week":
        return "Rota for the week"
    pieces = [booking.piece for booking in rota.bookings()]
    start = axis.local_minutes(min(piece.start for piece in pieces))
    end = axis.local_minutes(max(piece.end for piece in pieces))
    first = axis.day_name(int(start // DAY))
    last = axis.day_name(ceiling(end / DAY) - 1)
    return f"Rota for {first}" if first == last else f"Rota for {first} to {last}"


def as_title(title: object) -> str:
    """Check a title that the user has given, and make it printable."""
    if not isinstance(title, str) or not title.strip():
        raise InputError(f"title must be some text, not {quoted(title)}")
    return printable(title.strip())


def faults_of(result: object) -> list[str]:
    """Say why an assessed plan cannot be used, and what it lacks of all that was required."""
    if not isinstance(result, Assessment):
        return []
    broken = [name for name in _NEEDED if result.properties.get(name) is False]
    reasons = "; ".join(result.witnesses[name] for name in broken)
    # Those who receive a rota know of no cake.
    reasons = re.sub(r"\] leaves the (cake|pie)", "] goes beyond what is on offer", reasons)
    faults = [f"This plan cannot be used: {reasons}."] if broken else []
    for name in result.required:
        if name in result.witnesses and name not in broken:
            faults.append(f"Required, but not shown to be {name}: {result.witnesses[name]}.")
    return faults
