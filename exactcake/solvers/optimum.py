"""What a solver returns."""

from collections.abc import Hashable, Mapping
from types import MappingProxyType
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from gmpy2 import mpq

from exactcake.checker.certificates import Certificate
from exactcake.model.geometry import Partition

T = TypeVar("T")

Certificates: TypeAlias = Mapping[Hashable, Certificate]
"""The certificates that a solver made on its way, each under the problem that it solved."""

NO_CERTIFICATES: Certificates = MappingProxyType({})


class Optimum(NamedTuple):
    """The best value, and pieces that reach it."""

    value: mpq
    pieces: Partition


class Solved(NamedTuple, Generic[T]):
    """An answer, with the certificates that the checker will ask for. Many answers need none."""

    answer: T
    certificates: Certificates = NO_CERTIFICATES
