"""Seeded valuations to time."""

import math
import random
from itertools import accumulate
from pathlib import Path

from gmpy2 import mpq

from exactcake import Valuation

KINDS = ("random", "smooth", "near-tied", "identical")


def random_valuation(seed: object, segments: int, plateaus: bool = False) -> Valuation:
    """Draw widths from 1 to 9 and densities from 1 to 100, and scale the cake to [0, 1].

    With `plateaus`, about half of the densities are 0.
    """
    rng = random.Random(f"{seed}/{segments}")
    edges = list(accumulate(rng.choices(range(1, 10), k=segments), initial=0))
    densities = rng.choices(range(1, 101), k=segments)
    if plateaus:
        densities[1:] = [density * rng.getrandbits(1) for density in densities[1:]]
    return Valuation([mpq(edge, edges[-1]) for edge in edges], densities)


def random_agents(seed: object, agents: int, segments: int) -> list[Valuation]:
    """Draw a `random_valuation` for each agent."""
    return [random_valuation(f"{seed}/{i}", segments) for i in range(agents)]


def sine_wave(segments: int, phase: float = 0) -> Valuation:
    """Return one period on unit segments. All starts nearly tie, which is a pie's worst case."""
    angles = (math.tau * (j / segments + phase) for j in range(segments))
    return Valuation.from_values([round(1e6 * (1.5 + math.sin(angle))) for angle in angles])


def family(kind: str, seed: object, agents: int, segments: int) -> list[Valuation]:
    """Draw agents of one of the `KINDS`, on unit segments."""
    rng = random.Random(f"{seed}/{kind}")

    def rough() -> list[int]:
        return rng.choices(range(1, 101), k=segments)

    def nearly_uniform() -> list[mpq]:
        return [1 + mpq(noise, 10**32) for noise in rough()]

    if kind == "smooth":
        return [sine_wave(segments, rng.random()) for _ in range(agents)]
    if kind == "identical":
        return [Valuation.from_values(rough())] * agents
    worths = nearly_uniform if kind == "near-tied" else rough
    return [Valuation.from_values(worths()) for _ in range(agents)]


def separation(parts: int) -> mpq:
    """Return a separation whose gaps take about a quarter of [0, 1]."""
    return mpq(1, 4 * parts + 1)


def write_table(path: Path, seed: object, agents: int, segments: int) -> mpq:
    """Write a CSV of whole numbers from 1 to 1,000, and return the cake's length."""
    rng = random.Random(f"{seed}/{agents}/{segments}")
    with path.open("w") as file:
        print("start", "end", *(f"agent {i}" for i in range(agents)), sep=",", file=file)
        for j in range(segments):
            print(j, j + 1, *rng.choices(range(1, 1001), k=agents), sep=",", file=file)
    return mpq(segments)
