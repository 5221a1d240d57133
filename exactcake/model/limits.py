"""Limits on input. docs/limits.rst gives the reason for each."""

from collections.abc import Iterable
from itertools import islice

from gmpy2 import mpq

from exactcake.model.errors import LimitError

FILE_BYTES = 256 * 2**20
NESTING = 32
DIGITS = 1_000_000
EXPONENT = 10_000
SEGMENTS = 5_000_000
TITLE_ROWS = 100
NUMBERS = 20_000_000
JSON_CONTAINERS = 6_000_000
JSON_AGENTS = 1_000_000
CALENDAR_LINES = 200_000
EXACT_BYTES = 2**30
PARTS = 20_000
APPENDIX_A_PARTS = 300
SEARCH_PARTS = 300
QUERIES = 5_000_000
EPSILON_EXPONENT = 1_000
BALANCED_AGENTS = 16
OPTIMUM_AGENTS_CAKE = 14
OPTIMUM_AGENTS_PIE = 10
OPTIMUM_AGENTS_GRID = 16
ENVY_FREE_OPTIMUM_AGENTS = 7
ENVY_FREE_OPTIMUM_AGENTS_IN_ORDER = 20
PARETO_AGENTS = 24
BUNDLE_PIECES = 16
SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
PAGE_SEPARATIONS = 500
GRID_SLOTS = 1_000_000
GRID_ENTRIES = 30_000_000
SWEEP_INSTANCES = 10**9
SWEEP_AGENTS = 100
JOBS = 256
HUNT_AGENTS = 8
HUNT_SEGMENTS = 100
NETWORK_EDGES = 1_000_000
NETWORK_EDGES_WITH_CYCLES = 20_000
NETWORK_KNIFE_STEPS = 100_000_000
PROOF_AGENTS = 8
PROOF_PARTS = 20
PROPERTY_PATHS = 500
ENUMERATED_ALLOCATIONS = 20_000_000
FORMULA_ITEMS = 1_000
FORMULA_ALLOCATIONS = 200_000
PATH_POINTS = 60
PATH_STEPS = 1_000
PATH_COMPARISONS = 20_000
PATH_INSTRUCTIONS = 1_000_000


# One number in so many is measured, and stands for its neighbours.
_BATCH = 64


def size(number: mpq) -> int:
    """Return the bytes that the digits of a number take."""
    return (number.numerator.bit_length() + number.denominator.bit_length()) // 8


def bounded(numbers: Iterable[mpq], expected: int) -> tuple[mpq, ...]:
    """Collect about `expected` numbers, unless their digits are heading past the limit."""
    source = iter(numbers)
    found: list[mpq] = []
    used = 0
    while batch := list(islice(source, _BATCH)):
        found += batch
        each = size(batch[-1])
        used += each * len(batch)
        # A forecast from the first few numbers could refuse a column that would fit.
        if used > EXACT_BYTES // 8:
            remaining = expected - len(found)
            require_room(used + each * remaining)
    return tuple(found)


def require_room(needed: int) -> None:
    """Raise `LimitError` if so many bytes of digits are past the limit."""
    if needed > EXACT_BYTES:
        raise LimitError(
            f"the exact numbers would pass the limit of {EXACT_BYTES >> 20:,} MiB; sums of "
            "fractions with unrelated denominators grow very long, so round them to decimals"
        )
