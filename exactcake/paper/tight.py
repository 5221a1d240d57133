"""Instances on which the results leave nothing to spare, with shares derived directly.

The shares that are listed here come from no solver. The tight cases serve every claim. The boundary
cases lie on either side of a line at which one claim's answer changes, and serve only that claim.
"""

from itertools import product

from gmpy2 import mpq

from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import ShareKind
from exactcake.model.valuation import Valuation
from exactcake.paper.claims import Case
from exactcake.paper.claims.case import TINY, Known


def _spikes(number: int, agents: int, shape: str, opening: int = 0) -> Case:
    """Make spikes of width 1 that lie just a separation of 4 apart, so each can be a piece."""
    row = [1, 0, 0, 0, 0] * number
    # A cake needs no gap after its last spike.
    row = row[opening:] + row[:opening] if shape == "pie" else row[:-4]
    known = {ShareKind(number, lowest): [mpq(lowest, number)] * agents for lowest in (1, 2)}
    return Case(Instance([row] * agents, 4, shape), number, known)


def _uniform(agents: int, shape: str, s: mpq, exhaustive: bool = False) -> Case:
    """Make uniform agents, for whom equal lengths are best and the separators take the rest."""
    known: Known = {}
    for parts in range(1, 4 * agents):
        separators = parts if shape == "pie" else parts - 1
        room = max(1 - s * separators, ZERO)
        for lowest in range(1, 4):
            known[ShareKind(parts, lowest)] = [room * lowest / parts] * agents
    return Case(Instance([[1]] * agents, s, shape), None, known, exhaustive)


def _opposite(shape: str) -> Case:
    """Make two agents, of whom the first wants only the right half and the other only the left.

    Each has 6 units to cut, and s = 1: two pieces have 5/2 each, and three have 4/3.
    """
    halves = [[0] * 6 + [1] * 6, [1] * 6 + [0] * 6]
    known = {ShareKind(2): [mpq(5, 12)] * 2, ShareKind(3): [mpq(2, 9)] * 2}
    return Case(Instance(halves, 1, shape), None, known)


def _narrow(row: list[mpq | int], share: mpq) -> Case:
    """Make a pie with s = 1/(2k), the widest that Theorem 4.8 allows."""
    return Case(Instance([row] * 2, 2, "pie"), None, {ShareKind(2): [share] * 2})


def tight_cases() -> dict[str, Case]:
    """Return the cases on which `reproduce` runs every claim, by name."""
    return {
        "opposite halves": _opposite("cake"),
        "opposite halves of a pie": _opposite("pie"),
        "three spikes": _spikes(3, 2, "cake"),
        "three spikes, three agents": _spikes(3, 3, "cake"),
        "five spikes": _spikes(5, 3, "cake"),
        "three spikes on a pie": _spikes(3, 2, "pie"),
        "three spikes, one at the pie's end": _spikes(3, 2, "pie", opening=1),
        "four spikes on a pie": _spikes(4, 2, "pie"),
        "five spikes on a pie": _spikes(5, 2, "pie", opening=1),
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


def boundary_cases(id: str) -> dict[str, Case]:
    """Return the further cases for the claim with this id, by name. Most claims have none."""
    match id:
        case "2.2" | "3.5" | "3.6" | "3.8" | "3.9" | "3.10" | "3.1" | "3.7":
            return _extreme_separations("cake") | {"a speck at each end": _specks_at_the_ends()}
        case "4.1" | "4.10" | "4.11":
            return _extreme_separations("pie")
        case "4.4":
            return _one_gap_cases()
        case "4.6":
            return _two_gap_cases()
        case "4.8":
            return _lump_cases()
        # In these two, a step of the knife falls just short of the share.
        case "B.1":
            return {"a uniform cake, s just under 1/8": _uniform(2, "cake", mpq(1, 8) - TINY)}
        case "B.2":
            return {"a spike at the opening": _spike_at_the_opening()}
    return {}


def _extreme_separations(shape: str) -> dict[str, Case]:
    """Make cases with no gaps at all, and with gaps that leave the pieces just single points."""
    widest = ONE / 2 if shape == "pie" else ONE
    return {
        f"a {shape} with no gaps": _uniform(2, shape, ZERO),
        f"a {shape} with no room to spare": _uniform(2, shape, widest),
    }


def _specks_at_the_ends() -> Case:
    """Make a cake whose separator leaves just a speck at each end, worth 1/2."""
    v = Valuation([ZERO, TINY, 1 - TINY, ONE], [1, 0, 1])
    return Case(Instance([v, v], 1 - 2 * TINY), None, {ShareKind(2): [ONE / 2] * 2})


def _spike_at_the_opening() -> Case:
    """Make a pie whose opening spoils a whole piece, a spike. Three more share a plateau of 8."""
    v = Valuation.from_values([4, 0, 8, 0], [0, ONE / 2, 2, 10, 11])
    s = 1 - TINY
    share = (8 - 2 * s) / 3 / v.total
    return Case(Instance([v, v], s, "pie"), None, {ShareKind(4): [share] * 2})


def _pie_without(gaps: list[tuple[mpq, mpq]], s: mpq, parts: int, share: mpq) -> Case:
    """Make a pie of length 1 that is uniform but for `gaps`, each a start and a length."""

    def is_worthless(x: mpq) -> bool:
        return any((x - start) % 1 < length for start, length in gaps)

    edges = {ZERO, ONE}
    for start, length in gaps:
        edges |= {start % 1, (start + length) % 1}
    points = sorted(edges)
    densities = [0 if is_worthless(x) else 1 for x in points[:-1]]
    instance = Instance([Valuation(points, densities)], s, "pie")
    return Case(instance, parts, {ShareKind(parts): [share]})


# The searches of 4.4 and 4.6 look at arcs that start on multiples of s/2 = 1/10, or of a little
# less. A gap may start on such a point, between two, or so late that it crosses the pie's end.
_GAP_SEPARATIONS = (mpq(1, 5), mpq(3, 14))
_GAP_STARTS = (ZERO, mpq(1, 100), mpq(7, 20), mpq(81, 100), mpq(19, 20))


def _one_gap_cases() -> dict[str, Case]:
    """Make pies whose one worthless gap is as long as s, or longer, or shorter (Remark 4.4).

    The best single piece leaves out the gap, and as much more as the separator needs.
    """
    cases = {}
    for s, start in product(_GAP_SEPARATIONS, _GAP_STARTS):
        lengths = {"3s/4": 3 * s / 4, "just under s": s - TINY, "s": s, "just over s": s + TINY}
        for words, length in lengths.items():
            share = 1 - max(s - length, ZERO) / (1 - length)
            name = f"a gap of {words} at {start}, with s = {s}"
            cases[name] = _pie_without([(start, length)], s, 1, share)
    return cases


def _two_gap_cases() -> dict[str, Case]:
    """Make pies with two opposite gaps of length s, and pies that just miss that (Theorem 4.6)."""
    cases = {}
    for s, start in product(_GAP_SEPARATIONS, _GAP_STARTS):
        opposite = start + ONE / 2
        place = f"at {start}, with s = {s}"
        gap = (start, s)
        cases[f"opposite gaps {place}"] = _pie_without([gap, (opposite, s)], s, 2, ONE / 2)
        # The gaps halve the value, but one separator takes TINY / 2 from each piece.
        share = (ONE / 2 - s) / (1 - 2 * s + TINY)
        gaps = [gap, (opposite + TINY / 2, s - TINY)]
        cases[f"opposite gaps, one too short, {place}"] = _pie_without(gaps, s, 2, share)
        # Moving a separator out of its gap gains nothing for the smaller piece.
        share = (ONE / 2 - s - TINY) / (1 - 2 * s)
        gaps = [gap, (opposite + TINY, s)]
        cases[f"gaps that are not quite opposite {place}"] = _pie_without(gaps, s, 2, share)
    return cases


def _lump_cases() -> dict[str, Case]:
    """Make pies whose value is all in one lump, as wide as s or just wider (Theorem 4.8).

    Two pieces share what a separator leaves of the lump.
    """
    cases = {}
    for s, end in product((mpq(1, 4), mpq(1, 5)), _GAP_STARTS):
        for words, width in {"s": s, "just over s": s + TINY}.items():
            share = (width - s) / width / 2
            name = f"a lump of {words} up to {end}, with s = {s}"
            cases[name] = _pie_without([(end, 1 - width)], s, 2, share)
    # No separator can split this lump, so the second piece has only the speck.
    cases["a lump and a speck"] = _narrow([TINY, 0, 0, 0, 1, 0, 0, 0], TINY / (1 + TINY))
    return cases
