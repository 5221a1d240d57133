"""What the query algorithms return."""

from dataclasses import dataclass

from gmpy2 import mpq

from exactcake.model.geometry import Partition


@dataclass(frozen=True)
class Decision:
    """An answer that is yes or no under `bool`.

    Parameters
    ----------
    answer : bool
        Whether the answer is yes.
    witness : tuple of Piece, optional
        The pieces that show a yes. For Theorem 3.8 these are all worth r, except that the leftmost
        is worth more.
    """

    answer: bool
    witness: Partition | None = None

    def __bool__(self) -> bool:
        return self.answer


NO = Decision(False)


@dataclass(frozen=True)
class Estimate:
    """An approximate share.

    Parameters
    ----------
    value : mpq
        A value at most epsilon below the share.
    partition : tuple of Piece
        Separated pieces that are each worth at least that.
    """

    value: mpq
    partition: Partition


@dataclass(frozen=True)
class Division:
    """The outcome of a protocol.

    Parameters
    ----------
    pieces : tuple of Piece
        Each agent's piece, in the order of the oracles.
    promised : tuple of mpq, or None
        The value that each was promised. It is None where the protocol never learns the shares that
        it guarantees.
    """

    pieces: Partition
    promised: tuple[mpq, ...] | None
