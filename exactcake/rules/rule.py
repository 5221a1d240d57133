"""What a rule consists of. Help, option checks, JSON and notes all follow from this."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import Any, ClassVar, NamedTuple, TypeAlias

from gmpy2 import mpq

from exactcake.display.table import Table
from exactcake.model.geometry import Partition, Piece
from exactcake.model.instance import Instance
from exactcake.results.allocation import Allocation
from exactcake.solvers.optimum import NO_CERTIFICATES, Certificates

Options: TypeAlias = Mapping[str, Any]
"""The options that the user set, by name, just as she gave them. The rule validates them.

Only an opening has been read already, as a position on the pie.
"""


class Option(NamedTuple):
    """The flag ``--name METAVAR``, which is also a keyword of `allocate`.

    From the command line its value is text, or with `is_list` that text split at commas.
    """

    name: str
    metavar: str
    help: str
    is_list: bool = False


class DetailType(Enum):
    """What a detail holds."""

    NUMBER = auto()  # an mpq
    NUMBERS = auto()  # a tuple of mpq
    COUNT = auto()  # an int
    TEXT = auto()  # a str
    NAMES = auto()  # a tuple of str
    MATRIX = auto()  # a tuple of tuples of mpq


class Detail(NamedTuple):
    """Something that a rule adds to its result: an attribute in Python, and a key in JSON.

    `choices`, if any, are the only texts allowed.
    """

    name: str
    type: DetailType
    choices: tuple[str, ...] = ()


class Guarantee(NamedTuple):
    """The least value that an agent gets.

    If that is her `lowest`-out-of-k share, `witness` may be a partition that reaches the share.
    """

    value: mpq
    lowest: int = 1
    witness: Partition = ()
    certificates: Certificates = NO_CERTIFICATES


class Outcome(NamedTuple):
    """Each agent's piece and guarantee, in the instance's order, and the rule's details.

    `certificates` are those that its solvers returned.
    """

    pieces: Sequence[Piece]
    guarantees: Sequence[Guarantee]
    details: Mapping[str, object] = {}
    certificates: Certificates = NO_CERTIFICATES


class Rule(ABC):
    """A way to give each agent one piece. `name` is what ``--rule`` takes."""

    name: ClassVar[str]
    summary: ClassVar[str]
    """A sentence for ``--help``."""
    options: ClassVar[tuple[Option, ...]] = ()
    details: ClassVar[tuple[Detail, ...]] = ()
    narrates: ClassVar[bool] = False
    """Whether the rule is a protocol that ``--explain`` can follow step by step."""

    @abstractmethod
    def solve(self, instance: Instance, options: Options) -> Outcome:
        """Divide the instance. The caller has made sure that n allowed pieces fit.

        The caller also trims closed time off the ends of the pieces.
        """

    @abstractmethod
    def notes(self, allocation: Allocation) -> list[str]:
        """The sentences under the allocation's table. They say what its guarantees are."""

    def tables(self, allocation: Allocation) -> list[Table]:
        """Any further tables."""
        return []
