"""Time the share against its certificate."""

import random
from timeit import repeat

from gmpy2 import mpq

from benchmarks.floor import Floor
from exactcake import Valuation, maximin_share


def report(parts: int, segments: int, method: str) -> None:
    rng = random.Random(0)
    v = Valuation.from_values([rng.randint(1, 100) for _ in range(segments)])
    s, floor = mpq(segments, 4 * parts) + mpq(1, 7), Floor(v)
    share = maximin_share(v, parts, s, method=method).value
    if not floor.certifies(parts, s, share):
        raise SystemExit("wrong answer")
    ours = min(repeat(lambda: maximin_share(v, parts, s, method=method), number=1))
    least = min(repeat(lambda: floor.certifies(parts, s, share), number=1))
    print(f"{method}, {parts} parts, {segments} segments: {ours:.4f} s, {ours / least:.1f} floors")


report(100, 10_000, "auto")
report(10, 100, "appendix-a")
