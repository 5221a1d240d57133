"""What the pins leave to an agent: the *rooms* in which her piece can lie.

A piece keeps at least s away from the other agents' pins, so it lies between two of them. If its
agent has a pin herself, it also contains that.
"""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.setting import Setting


class Room(NamedTuple):
    """A piece lies in this room if its start and its end are within these bounds."""

    first_start: mpq
    last_start: mpq
    first_end: mpq
    last_end: mpq


def rooms(setting: Setting, agent: int) -> list[Room]:
    """The agent's rooms from left to right. On a pie, they cover two laps and more."""
    s = setting.separation
    low, high = setting.span
    shifts = [0 * s]
    if setting.is_pie:
        shifts = [lap * setting.length for lap in (-1, 0, 1, 2)]
        low += 2 * shifts[0]
        high += 2 * shifts[-1]
    own = []
    firsts = [low]
    lasts: list[mpq] = []
    for shift in shifts:
        for pin in setting.constraints.pin:
            start, end = (x + shift for x in pin.piece)
            if pin.agent == agent:
                own.append((start, end, len(lasts)))
            else:
                lasts.append(start - s)
                firsts.append(end + s)
    lasts.append(high)
    if own:
        return [Room(firsts[j], start, end, lasts[j]) for start, end, j in own]
    return [Room(first, last, first, last) for first, last in zip(firsts, lasts) if first <= last]
