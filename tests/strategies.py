"""Hypothesis strategies for valuations, separations and instances.

A failing example shrinks towards one agent, one unit segment, a density of 1 and no separation.
Positions and separations are often round, so that cuts fall on breakpoints and ties are common.
"""

from itertools import accumulate

from gmpy2 import mpq
from hypothesis import strategies as st

from exactcake import Instance, Valuation

HAIR = mpq(1, 10**20)
"""Floats cannot see a difference as small as this."""

shapes = st.sampled_from(["cake", "pie"])


def fractions(most=1):
    """Rationals from 0 to `most`, in twelfths or in 120ths of it."""
    twelfths = st.integers(0, 12).map(lambda j: mpq(j, 12))
    finer = st.integers(0, 120).map(lambda j: mpq(j, 120))
    return (twelfths | finer).map(lambda fraction: fraction * most)


@st.composite
def spans(draw):
    """The start and the end of a cake."""
    start = draw(st.sampled_from([0, 1, -45, mpq(1, 3)]))
    length = draw(st.sampled_from([1, 2, 360, mpq(1, 7)]))
    return mpq(start), mpq(start + length)


def _lists(elements, size):
    return st.lists(elements, min_size=size, max_size=size)


def _plain(size):
    return _lists(st.integers(1, 99), size)


def _plateaus(size):
    return _lists(st.sampled_from([1, 0, 2, 0, 3, 0]), size)


def _wide_range(size):
    return _lists(st.integers(-20, 20).map(lambda power: mpq(10) ** power), size)


def _near_tied(size):
    return _lists(st.integers(0, 3).map(lambda hairs: 1 + hairs * HAIR), size)


def _smooth(size):
    """A shallow parabola, on which neighbouring cuts are almost equally good."""
    return st.integers(0, size).map(lambda low: [100 + (j - low) ** 2 for j in range(size)])


_DENSITIES = {
    "plain": _plain,
    "plateaus": _plateaus,
    "wide-range": _wide_range,
    "near-tied": _near_tied,
    "smooth": _smooth,
}
KINDS = list(_DENSITIES)


@st.composite
def valuations(draw, span=None, segments=6, kind=None):
    """A valuation with up to so many segments. The span and the kind are drawn unless given."""
    start, end = span or draw(spans())
    kind = kind or draw(st.sampled_from(KINDS))
    widths = draw(st.lists(st.integers(1, 4), min_size=1, max_size=segments))
    if kind == "near-tied":
        widths = [width + draw(st.integers(-1, 1)) * HAIR for width in widths]
    unit = (end - start) / sum(widths)
    breakpoints = [start + unit * edge for edge in accumulate(widths, initial=0)]
    densities = draw(_DENSITIES[kind](len(widths)))
    if not any(densities):
        densities[0] = 1
    return Valuation(breakpoints, densities)


def positions(v):
    """Points on the valuation's cake, of which many are its breakpoints."""
    start, _ = v.span
    return st.sampled_from(v.breakpoints) | fractions(v.length).map(lambda x: start + x)


def separations(length, parts, shape="cake"):
    """Separations with which so many parts fit. The largest leaves them only single points."""
    gaps = parts if shape == "pie" else parts - 1
    return fractions(length / max(gaps, 1))


@st.composite
def instances(draw, shape=None, agents=4, segments=6, kind=None):
    """Up to so many agents, who are sometimes identical, and a separation with which they fit."""
    shape = shape or draw(shapes)
    start, end = draw(spans())
    n = draw(st.integers(1, agents))
    one_agent = valuations((start, end), segments, kind)
    are_identical = draw(st.sampled_from([False, False, False, True]))
    everyone = [draw(one_agent)] * n if are_identical else draw(_lists(one_agent, n))
    return Instance(everyone, draw(separations(end - start, n, shape)), shape)
