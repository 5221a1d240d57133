"""Protocols with known verdicts over all valuations, decided with z3.

A row of CASES is: function, agents, required properties, separation (None for every one that
fits), shape, verdict.
"""

from fractions import Fraction

HALF = Fraction(1, 2)
CASES = [
    ("share_and_choose", 2, "separated,mms-fair", None, "cake", "proved"),
    ("share_and_choose", 2, "envy-free", None, "cake", "refuted"),
    ("gap_in_the_middle", 2, "separated,mms-fair", None, "cake", "refuted"),
    ("gap_in_the_middle", 2, "separated,mms-fair", "0", "cake", "proved"),
    ("knife", 3, "separated,mms-fair", None, "cake", "proved"),
    ("knife", 4, "separated,mms-fair", None, "cake", "proved"),
    ("pie_knife", 2, "separated,1-out-of-3", None, "pie", "proved"),
    ("pie_knife", 2, "mms-fair", None, "pie", "refuted"),
    ("needle", 2, "envy-free", "0", "cake", "refuted"),
]


def _choose(chooser, left, right):
    return [right, left] if chooser.eval(*left) >= chooser.eval(*right) else [left, right]


def share_and_choose(oracles, s):
    cutter, chooser = oracles
    x = cutter.cut(0, cutter.share(2))
    return _choose(chooser, (0, x), (x + s, 1))


def gap_in_the_middle(oracles, s):
    cutter, chooser = oracles
    x = min(max(cutter.cut(0, HALF), s / 2), 1 - s / 2)
    return _choose(chooser, (0, x - s / 2), (x + s / 2, 1))


def _knife(oracles, s, parts, end):
    x, waiting, pieces = 0, list(range(len(oracles))), {}
    while len(waiting) > 1:
        marks = {i: oracles[i].cut(x, oracles[i].share(parts)) for i in waiting}
        first = min(waiting, key=marks.get)
        waiting.remove(first)
        pieces[first], x = (x, marks[first]), marks[first] + s
    pieces[waiting[0]] = (x, end)
    return [pieces[i] for i in range(len(oracles))]


def knife(oracles, s):
    return _knife(oracles, s, len(oracles), 1)


def pie_knife(oracles, s):
    return _knife(oracles, s, len(oracles) + 1, 1 - s)


def needle(oracles):
    """Cut and choose, but for a slip that no sweep would find."""
    cutter, chooser = oracles
    x = cutter.cut(0, HALF)
    if x == Fraction(3, 1009) and 0 < chooser.eval(0, x) - Fraction(1, 7) < Fraction(1, 10**20):
        return [(x, 1), (0, x)]
    return _choose(chooser, (0, x), (x, 1))
