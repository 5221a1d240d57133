"""Instances on which the results leave nothing to spare, with shares worked out by hand.

A share is listed under (parts, lowest), with one value for each agent. Those that are listed come
from no solver.
"""

from gmpy2 import mpq

from exactcake.model.instance import Instance
from exactcake.paper.claims import Case
from exactcake.paper.claims.case import Known


def _spikes(number: int, agents: int, shape: str, turn: int = 0) -> Case:
    """Spikes of width 1 that lie just a separation of 4 apart, so each can be a piece."""
    row = [1, 0, 0, 0, 0] * number
    row = row[turn:] + row[:turn] if shape == "pie" else row[:-4]
    known = {(number, 1): [mpq(1, number)] * agents, (number, 2): [mpq(2, number)] * agents}
    return Case(Instance([row] * agents, 4, shape), number, known)


def _uniform(agents: int, shape: str, s: mpq, exhaustive: bool = False) -> Case:
    """Equal lengths are best, and the separators take the rest."""
    known: Known = {}
    for parts in range(1, 4 * agents):
        room = 1 - s * (parts if shape == "pie" else parts - 1)
        for lowest in range(1, 4):
            known[parts, lowest] = [max(room, mpq(0)) * lowest / parts] * agents
    return Case(Instance([[1]] * agents, s, shape), None, known, exhaustive)


def _opposite(shape: str) -> Case:
    """The agent who is listed first wants only the right half, and the other only the left.

    Each has 6 units to cut, and s = 1: two pieces have 5/2 each, and three have 4/3.
    """
    halves = [[0] * 6 + [1] * 6, [1] * 6 + [0] * 6]
    return Case(
        Instance(halves, 1, shape), None, {(2, 1): [mpq(5, 12)] * 2, (3, 1): [mpq(2, 9)] * 2}
    )


def _narrow(row: list[int], share: mpq) -> Case:
    """A pie with s = 1/(2k), the widest that Theorem 4.8 allows."""
    return Case(Instance([row] * 2, 2, "pie"), None, {(2, 1): [share] * 2})


def tight_cases() -> dict[str, Case]:
    return {
        "opposite halves": _opposite("cake"),
        "opposite halves of a pie": _opposite("pie"),
        "three spikes": _spikes(3, 2, "cake"),
        "three spikes, three agents": _spikes(3, 3, "cake"),
        "five spikes": _spikes(5, 3, "cake"),
        "three spikes on a pie": _spikes(3, 2, "pie"),
        "three spikes, one at the pie's end": _spikes(3, 2, "pie", turn=1),
        "four spikes on a pie": _spikes(4, 2, "pie"),
        "five spikes on a pie": _spikes(5, 2, "pie", turn=1),
        "a uniform cake": _uniform(2, "cake", mpq(1, 4), exhaustive=True),
        "a uniform cake for four": _uniform(4, "cake", mpq(1, 20)),
        "a uniform pie": _uniform(2, "pie", mpq(1, 8), exhaustive=True),
        "a uniform pie with narrow gaps": _uniform(3, "pie", mpq(1, 50)),
        # All the value lies within one separation, so only one piece can have any.
        "a pie with share 0": _narrow([1, 0, 0, 0, 0, 0, 0, 0], mpq(0)),
        "a lump across the middle": _narrow([0, 0, 0, 1, 1, 0, 0, 0], mpq(0)),
        "a lump across the pie's end": _narrow([1, 0, 0, 0, 0, 0, 0, 1], mpq(0)),
        "a lump just wider than s": _narrow([0, 0, 0, 1, 1, 1, 0, 0], mpq(1, 6)),
        "two lumps, one across the end": _narrow([1, 0, 0, 1, 1, 0, 0, 1], mpq(1, 2)),
    }
