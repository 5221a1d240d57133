"""What the query algorithms return."""

from dataclasses import dataclass

from gmpy2 import mpq

from exactcake.model.geometry import Partition


@dataclass(frozen=True)
class Decision:
    """Yes or no under `bool`. A yes comes with the pieces that show it, where there are any.

    For Theorem 3.8 these are the strict pass's pieces: all worth r, and the leftmost more.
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
