"""Seeded valuations to time."""

import math
import random
from itertools import accumulate
from pathlib import Path

from gmpy2 import mpq

from exactcake import Valuation


def random_valuation(seed: object, segments: int, plateaus: bool = False) -> Valuation:
    """Widths from 1 to 9 and densities from 1 to 100, on [0, 1]. With `plateaus`, half are 0."""
    rng = random.Random(f"{seed}/{segments}")
    edges = list(accumulate(rng.choices(range(1, 10), k=segments), initial=0))
    densities = rng.choices(range(1, 101), k=segments)
    if plateaus:
        densities[1:] = [density * rng.getrandbits(1) for density in densities[1:]]
    return Valuation([mpq(edge, edges[-1]) for edge in edges], densities)


def smooth_valuation(segments: int) -> Valuation:
    """One period of a sine. All starts on it nearly tie, which is a pie's worst case."""
    densities = [int(1000 + 500 * math.sin(math.tau * j / segments)) for j in range(segments)]
    return Valuation([mpq(j, segments) for j in range(segments + 1)], densities)


def separation(parts: int) -> mpq:
    """The separators take about a quarter of the cake."""
    return mpq(1, 4 * parts + 1)


def write_table(path: Path, seed: object, agents: int, segments: int) -> mpq:
    """Write a CSV of whole numbers from 1 to 1,000, and return the cake's length."""
    rng = random.Random(f"{seed}/{agents}/{segments}")
    with path.open("w") as file:
        print("start", "end", *(f"agent {i}" for i in range(agents)), sep=",", file=file)
        for j in range(segments):
            print(j, j + 1, *rng.choices(range(1, 1001), k=agents), sep=",", file=file)
    return mpq(segments)
