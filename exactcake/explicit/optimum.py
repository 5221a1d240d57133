"""What a solver returns."""

from typing import NamedTuple

from gmpy2 import mpq

from exactcake.model.geometry import Partition


class Optimum(NamedTuple):
    """The best value, and pieces that reach it."""

    value: mpq
    pieces: Partition
