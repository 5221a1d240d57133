"""Seeded families of small instances on [0, 1]."""

import random
from collections.abc import Callable, Sequence

from gmpy2 import mpq

from exactcake.experiments.columns import Columns
from exactcake.model import limits
from exactcake.model.axis import as_separation
from exactcake.model.errors import InputError, option, quoted
from exactcake.model.instance import Instance
from exactcake.model.rational import ONE, ZERO, Number, ceiling, count
from exactcake.model.setting import ROWS, Setting, as_shape
from exactcake.model.valuation import Valuation

_SLOTS = 120  # Most breakpoints and separations are multiples of one over this.
_MOST_AGENTS = 4
_MOST_SEGMENTS = 8
_HAIR = ONE / 10**20


def _points(rng: random.Random, step: mpq = ONE / _SLOTS) -> list[mpq]:
    """Draw the breakpoints of a few segments, on multiples of `step`."""
    slots = range(1, ceiling(1 / step))
    wanted = rng.randint(1, _MOST_SEGMENTS - 1)
    inner = rng.sample(slots, min(len(slots), wanted))
    return [ZERO, *(j * step for j in sorted(inner)), ONE]


def _from_choices(
    rng: random.Random, points: Sequence[mpq], choices: Sequence[mpq | int]
) -> Valuation:
    """Draw each segment's density from `choices`, and see that not all are 0."""
    densities = [rng.choice(choices) for _ in points[1:]]
    if not any(densities):
        densities[rng.randrange(len(densities))] = 1
    return Valuation(points, densities)


def _smooth(rng: random.Random, s: mpq) -> Valuation:
    """Draw a density that takes a positive random walk."""
    densities = [rng.randint(5, 30)]
    for _ in range(11):
        densities.append(max(1, densities[-1] + rng.randint(-4, 4)))
    return Valuation([mpq(j, 12) for j in range(13)], densities)


def _plateaus(rng: random.Random, s: mpq) -> Valuation:
    """Draw segments of which about half are worthless."""
    return _from_choices(rng, _points(rng), [0] * 9 + list(range(1, 10)))


def _spikes(rng: random.Random, s: mpq) -> Valuation:
    """Draw a few narrow, tall segments."""
    slots = rng.sample(range(_SLOTS), rng.randint(1, 5))
    background = rng.choice([0, 0, 1])
    edges = sorted({0, _SLOTS, *slots, *(slot + 1 for slot in slots)})
    densities = []
    for edge in edges[:-1]:
        density = 10 ** rng.randint(2, 4) if edge in slots else background
        densities.append(density)
    return Valuation([mpq(edge, _SLOTS) for edge in edges], densities)


def _aligned(rng: random.Random, s: mpq) -> Valuation:
    """Draw breakpoints on multiples of s or s/2, where separators fit exactly."""
    step = s / rng.randint(1, 2)
    points = _points(rng, step or ONE / 12)
    return _from_choices(rng, points, range(4))


def _near_ties(rng: random.Random, s: mpq) -> Valuation:
    """Draw breakpoints and densities that are within a hair of a tie."""
    points = _points(rng, s or ONE / 12)
    inner = [x + rng.randint(-1, 1) * _HAIR for x in points[1:-1]]
    return _from_choices(rng, [ZERO, *inner, ONE], [0, _HAIR, 1, 1 + _HAIR, 2])


_VALUATIONS: dict[str, Callable[[random.Random, mpq], Valuation]] = {
    "smooth": _smooth,
    "plateaus": _plateaus,
    "spikes": _spikes,
    "aligned": _aligned,
    "near-ties": _near_ties,
    "identical": _plateaus,
}
FAMILIES = tuple(_VALUATIONS)


def require_seed(seed: object) -> None:
    """Refuse a seed that is not a whole number."""
    if not isinstance(seed, int):
        raise InputError(f"seed must be a whole number, not {quoted(seed)}")


def require_rows(grid: object) -> None:
    """Refuse any grid but that of rows, since an experiment chooses its own breakpoints."""
    if grid not in (None, ROWS):
        raise InputError(
            f"grid: a sweep or a hunt takes only {option('grid', ROWS)}, not {quoted(grid)}"
        )


def fixed_separation(separation: Number | None) -> int | None:
    """Read the separation that a sweep keeps. None lets it vary."""
    if separation is None:
        return None
    if as_separation(separation) != 0:
        raise InputError("separation: a sweep varies it, unless it is 0")
    return 0


def family_of(index: int, family: str | None) -> str:
    """Name the family of instance number `index`: `family` if given, or else each in rotation."""
    if family not in (None, *FAMILIES):
        raise InputError(f"there is no family {quoted(family)}; try {', '.join(FAMILIES)}")
    return family or FAMILIES[index // 2 % len(FAMILIES)]


def generate(
    seed: int,
    index: int,
    family: str | None = None,
    *,
    agents: int | None = None,
    shape: str | None = None,
    grid: str | None = None,
    separation: Number | None = None,
) -> Instance:
    """Return instance number `index` of the sweep with this seed. It depends on nothing else.

    Parameters
    ----------
    seed : int
        The sweep's seed.
    index : int
        The instance's number, from 0.
    family : str, optional
        One of smooth, plateaus, spikes, aligned, near-ties and identical. By default they take
        turns.
    agents : int, optional
        The number of agents. By default there are 2 to 4.
    shape : {"cake", "pie"}, optional
        By default, the instances with even numbers are cakes, and the others pies.
    grid : str, optional
        With "rows", each segment is an indivisible item, and lengths are scaled to whole numbers.
    separation : number, optional
        With 0, the separation stays 0. By default it varies.

    Returns
    -------
    Instance
        A small instance in which the agents' pieces fit. With no grid, it is on [0, 1].

    Raises
    ------
    InputError
        The family, the number of agents, the shape, the grid or the separation is not valid.
    LimitError
        A number is past its limit.

    Examples
    --------
    >>> generate(0, 1).shape
    'pie'
    """
    require_rows(grid)
    has_gaps = fixed_separation(separation) is None
    name = family_of(index, family)
    rng = random.Random(f"{seed}/{index}")
    if shape is None:
        shape = "pie" if index % 2 else "cake"
    n = rng.randint(2, _MOST_AGENTS)
    if agents is not None:
        n = count(agents, "agents", limits.SWEEP_AGENTS)
    separators = Setting((ZERO, ONE), ZERO, as_shape(shape)).separators(n)
    widest = _SLOTS // max(separators, 1)
    widest //= rng.choice([1, 2, 3])
    s = mpq(rng.randint(0, widest), _SLOTS) if has_gaps else ZERO
    valuations = [_VALUATIONS[name](rng, s) for _ in range(n)]
    if name == "identical":
        valuations = valuations[:1] * n
    instance = Instance(valuations, s, shape, grid=grid)
    if grid is None:
        return instance
    columns = Columns.of(instance)
    if not has_gaps:
        columns = columns.without_gaps()
    return columns.instance(instance.shape, None, grid)
