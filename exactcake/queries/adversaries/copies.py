"""The adversary whose pie holds copies of a cake that no finite algorithm can halve."""

from gmpy2 import mpq

from exactcake.model.errors import InputError
from exactcake.model.geometry import Piece
from exactcake.model.rational import ONE, ZERO, Number, count
from exactcake.model.valuation import Valuation
from exactcake.queries.adversaries.base import Adversary, as_pieces, strictly_between
from exactcake.queries.adversaries.evasive import CakePartitionAdversary

FEWEST_AGENTS = 5


class PieAllocationAdversary(Adversary):
    """After Question 4.12. The task: give n agents their 1-out-of-(n + 1) shares of a pie.

    All the agents have this valuation, and the answer is n separated pieces. The pie holds copies
    of `CakePartitionAdversary`, and a right answer would cut one of them into a maximin partition.
    This result is ours, and is not refereed (:doc:`lower-bounds`).

    Parameters
    ----------
    agents : int
        The number of agents, n, which is at least 5.
    separation : number
        The separation s, with 0 < s < 1/(n + 1).
    """

    def __init__(self, agents: int, separation: Number) -> None:
        super().__init__()
        n = count(agents, "agents")
        if n < FEWEST_AGENTS:
            raise InputError(f"agents must be at least {FEWEST_AGENTS}, not {n}")
        s = strictly_between(ZERO, separation, ONE / (n + 1), "separation")
        self.agents = n
        self.separation = s
        # A copy is longer than one separator by `excess`, and so is shorter than two.
        excess = min(s / 2, (1 - (n + 1) * s) / n)
        lengths = [s + excess] * ((n + 1) // 2)
        if n % 2 == 0:
            lengths.append(excess)  # The spike is a further copy, too short for a separator.
        period = 2 * s + excess
        self._copies = [Piece(j * period, j * period + length) for j, length in enumerate(lengths)]
        self._cake = CakePartitionAdversary(s / (s + excess))
        # A Cut stops where a copy ends, and not in the worthless stretch that follows.
        for copy in self._copies:
            self._level(copy.end)

    def _on_cake(self, x: mpq) -> list[mpq]:
        """Return, for each copy, the fraction of its length that lies before `x`."""
        return [min(max((x - start) / (end - start), ZERO), ONE) for start, end in self._copies]

    def _new_level(self, x: mpq, j: int) -> mpq:
        levels = [self._cake._level(point) for point in self._on_cake(x)]
        return sum(levels, ZERO) / len(self._copies)

    def _new_point(self, level: mpq, j: int) -> mpq:
        whole_copies = level * len(self._copies) // 1
        level_in_copy = level * len(self._copies) % 1
        start, end = self._copies[int(whole_copies)]
        return start + (end - start) * self._cake._point(level_in_copy)

    def refute(self, answer: object) -> Valuation:
        """Refute `agents` pieces: none will end where the cake's maximin separator starts."""
        for piece in as_pieces(answer, self.agents):
            for point in self._on_cake(piece.end % 1):
                self._cake._spoil(point)
        for start, end in self._copies:
            for point in self._cake._points:
                self._level(start + (end - start) * point)
        return self._valuation()
