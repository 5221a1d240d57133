"""Close in on envy-free cuts with Merrill's restart algorithm, in integers.

A grid point y has the pieces 0 to j take up y[j] of the `size` equal steps that the separators
leave. Its label counts, for each j, how many more than j + 1 agents like one of those pieces
best. A simplex whose labels surround 0 holds a doubly stochastic matrix of favourites, and so a
matching. Each restart halves the step.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate

from gmpy2 import mpq

from exactcake.model.geometry import Partition
from exactcake.solvers.envy.cells import Cake, Cell, matching
from exactcake.solvers.envy.lexicographic import pivot

Point = tuple[int, ...]


def refine(cake: Cake) -> Iterator[Partition | None]:
    """Yield None for each pivot, and envy-free pieces once a simplex lands in a cell with them."""
    n = len(cake.agents)
    room = cake.setting.room(n)
    size, origin = 2 * n, tuple(range(2, 2 * n, 2))
    tried = set()
    while True:
        favourites = _favourites(cake, size, room / size)
        face: list[Point] = []
        yield from _follow_path(origin, favourites, face)
        centre = [mpq(sum(ys), len(face)) for ys in zip(*face)]
        steps = sorted(min(max(y, mpq(0)), mpq(size)) for y in centre)
        start, s = cake.setting.start, cake.setting.separation
        cell = Cell(cake, [start + j * s + y * room / size for j, y in enumerate(steps)])
        assignment = matching([sorted(set(liked)) for liked in zip(*map(favourites, face))])
        assert assignment is not None
        if (attempt := (cell.variables, *assignment)) not in tried:
            tried.add(attempt)
            yield cell.solve(assignment)
        size, origin = 2 * size, tuple(int(2 * y) for y in steps)


def _favourites(cake: Cake, size: int, step: mpq) -> Callable[[Point], list[int]]:
    """The function from a grid point to each agent's favourite piece of positive length."""
    n, start, s = len(cake.agents), cake.setting.start, cake.setting.separation

    @cache
    def levels(piece: int, y: int) -> list[mpq]:
        return cake.levels(start + y * step + piece * s)

    def favourites(point: Point) -> list[int]:
        ends = enumerate(zip((0, *point), (*point, size)))
        pieces = [(j, levels(j, a), levels(j, b)) for j, (a, b) in ends if a < b]
        # Each agent breaks ties her own way, which spreads out those who are indifferent.
        best = [max((b[i] - a[i], (j - i) % n, j) for j, a, b in pieces) for i in range(n)]
        return [j for _, _, j in best]

    return favourites


def _follow_path(
    origin: Point, favourites: Callable[[Point], list[int]], face: list[Point]
) -> Iterator[None]:
    """Pivot from an artificial layer to the real one, and put the face reached there in `face`.

    The slab between the layers has Freudenthal's triangulation: a simplex is a first vertex and
    an order of the axes, of which the last, m, is the layer. The artificial labels are zero only
    at the centre of the first face.
    """
    m = len(origin)

    def label(vertex: Point) -> list[int]:
        if vertex[m] == 0:
            return [1, *((m + 1) * (vertex[j] - origin[j]) - (m - j) for j in range(m))]
        liked = favourites(vertex[:m])
        return [1, *accumulate(liked.count(j) - 1 for j in range(m))]

    def moved(vertex: Point, axis: int, by: int) -> Point:
        return (*vertex[:axis], vertex[axis] + by, *vertex[axis + 1 :])

    axes = list(range(m + 1))
    vertices = list(accumulate(axes, lambda v, axis: moved(v, axis, 1), initial=(*origin, 0)))
    # The inverse of the first face's label matrix. Rows may be scaled, so they stay integers.
    sums = [[m - j, *(1 if j == k else 0 for k in range(m))] for j in range(-1, m + 1)]
    inverse = [[a - b for a, b in zip(*sums[j : j + 2])] for j in range(m + 1)]
    basis, entering = vertices[:-1], vertices[-1]
    while True:
        row = pivot(inverse, label(entering))
        k = vertices.index(basis[row])
        basis[row] = entering
        if k == 0 and axes[0] == m:
            face += [vertex[:m] for vertex, weights in zip(basis, inverse) if weights[0]]
            return
        if k == 0:
            entering = moved(vertices[-1], axes[0], 1)
            vertices, axes = [*vertices[1:], entering], [*axes[1:], axes[0]]
        elif k == m + 1:
            entering = moved(vertices[0], axes[-1], -1)
            vertices, axes = [entering, *vertices[:-1]], [axes[-1], *axes[:-1]]
        else:
            axes[k - 1], axes[k] = axes[k], axes[k - 1]
            vertices[k] = entering = moved(vertices[k - 1], axes[k - 1], 1)
        yield None
