"""What the query algorithms return."""

from dataclasses import dataclass

from gmpy2 import mpq

from exactcake.model.geometry import Partition


@dataclass(frozen=True)
class Decision:
    """An answer that is yes or no under `bool`. A yes may come with the pieces that show it.

    For Theorem 3.8 these pieces are all worth r, except that the leftmost is worth more.
    """

    answer: bool
    witness: Partition | None = None

    def __bool__(self) -> bool:
        return self.answer


NO = Decision(False)


@dataclass(frozen=True)
class Estimate:
    """A value at most epsilon below the share, and a partition whose pieces are worth that."""

    value: mpq
    partition: Partition


@dataclass(frozen=True)
class Division:
    """Each agent's piece, in the order of the oracles, and the value that she was promised.

    `promised` is None where the protocol never learns the shares that it guarantees.
    """

    pieces: Partition
    promised: tuple[mpq, ...] | None
