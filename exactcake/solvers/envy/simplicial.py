"""Close in on envy-free cuts with Merrill's restart algorithm, in integers.

A *mesh* divides the length that the separators leave into equal steps. At its vertex y, the pieces
0 to j take up y[j] of those steps. The *label* of a vertex counts, for each j, how many more than
j + 1 agents like one of those pieces best. If a mix of the labels of a simplex is 0, then the same
mix of the agents' favourites is a doubly stochastic matrix, which by Birkhoff's theorem holds a
matching. That matching is tried in the cell around the simplex.

If it fails, the step is halved, and the search restarts from there. The envy at these simplices
tends to 0, while each of the finitely many failing pairs of a cell and a matching has a positive
least envy. So some pair succeeds.
"""

from collections.abc import Generator, Iterator
from itertools import accumulate, pairwise
from operator import sub
from typing import TypeAlias

from gmpy2 import mpq

from exactcake.model.geometry import Partition
from exactcake.model.rational import ZERO
from exactcake.solvers.envy.cells import Cake, Cell, matching
from exactcake.solvers.envy.lexicographic import pivot

_Vertex: TypeAlias = tuple[int, ...]


def refine(cake: Cake) -> Iterator[Partition | None]:
    """Yield None for each pivot, and envy-free pieces once a simplex lands in a cell with them."""
    n = len(cake.agents)
    # The search starts from equally long pieces, of two steps each.
    mesh = _Mesh(cake, 2 * n)
    origin = tuple(range(2, 2 * n, 2))
    tried = set()
    while True:
        face = yield from _balanced_face(mesh, origin)
        # The face's centre is moved so that its cuts are in order and on the cake.
        means = [mpq(sum(ys), len(face)) for ys in zip(*face)]
        centre = sorted(min(max(y, ZERO), mpq(mesh.size)) for y in means)
        cell = Cell(cake, [mesh.position(j, y) for j, y in enumerate(centre)])
        # Each agent gets a different piece that is her favourite at some vertex of the face.
        by_agent = zip(*map(mesh.favourites, face))
        assignment = matching([sorted(set(liked)) for liked in by_agent])
        assert assignment is not None
        attempt = cell.variables, tuple(assignment)
        if attempt not in tried:
            tried.add(attempt)
            yield cell.solve(assignment)
        mesh = _Mesh(cake, 2 * mesh.size)
        origin = tuple(int(2 * y) for y in centre)


class _Mesh:
    """The cuts at which every piece is a whole number of steps long, out of `size` in all.

    A path may stray to vertices whose cuts are out of order, or off the cake. Nobody likes a piece
    that has no positive length there, which turns the path back.
    """

    def __init__(self, cake: Cake, size: int) -> None:
        self.size = size
        self._cake = cake
        self._step = cake.setting.room(len(cake.agents)) / size
        self._known_levels: dict[tuple[int, int], list[mpq]] = {}

    def position(self, piece: int, y: int | mpq) -> mpq:
        """Return the point of the cake in this piece that has y steps of pieces to its left."""
        setting = self._cake.setting
        return setting.start + piece * setting.separation + y * self._step

    def favourites(self, vertex: _Vertex) -> list[int]:
        """Return each agent's favourite among the pieces of positive length."""
        n = len(self._cake.agents)
        pieces = [
            (j, self._levels(j, start), self._levels(j, end))
            for j, (start, end) in enumerate(pairwise((0, *vertex, self.size)))
            if start < end
        ]
        favourites = []
        for i in range(n):
            # Each agent breaks ties her own way, which spreads out those who are indifferent.
            ranked = [(at_end[i] - at_start[i], (j - i) % n, j) for j, at_start, at_end in pieces]
            _, _, best = max(ranked)
            favourites.append(best)
        return favourites

    def _levels(self, piece: int, y: int) -> list[mpq]:
        """Return each agent's level at a `position`, which is first moved onto the cake."""
        levels = self._known_levels.get((piece, y))
        if levels is None:
            start, end = self._cake.setting.span
            x = min(max(self.position(piece, y), start), end)
            levels = [v.level(x) for v in self._cake.agents]
            self._known_levels[piece, y] = levels
        return levels


class _Simplex:
    """A simplex of Freudenthal's triangulation.

    From its first vertex, one step along each of the `axes` in turn leads to the other `vertices`.
    """

    def __init__(self, first: _Vertex) -> None:
        self.axes = list(range(len(first)))
        self.vertices = [first]
        for axis in self.axes:
            self.vertices.append(_moved(self.vertices[-1], axis, 1))

    def replace(self, k: int) -> _Vertex:
        """Become the neighbour across the face opposite vertex k, and return the new vertex."""
        axes = self.axes
        vertices = self.vertices
        if k == 0:
            # The first step becomes the last.
            axes.append(axes.pop(0))
            new = _moved(vertices[-1], axes[-1], 1)
            self.vertices = [*vertices[1:], new]
        elif k == len(axes):
            # The last step becomes the first.
            axes.insert(0, axes.pop())
            new = _moved(vertices[0], axes[0], -1)
            self.vertices = [new, *vertices[:-1]]
        else:
            # The steps into and out of vertex k change places.
            axes[k - 1], axes[k] = axes[k], axes[k - 1]
            new = _moved(vertices[k - 1], axes[k - 1], 1)
            vertices[k] = new
        return new


def _balanced_face(mesh: _Mesh, origin: _Vertex) -> Generator[None, None, list[_Vertex]]:
    """Yield for each pivot, and return vertices of one simplex whose labels mix to 0.

    One more axis joins two copies of the mesh. Layer 1 has the true labels. Layer 0 has artificial
    ones, which mix to 0 on just one face, at the `origin`. A simplex between the layers that has
    one such face has exactly one other, and the pivot finds it. So these faces form a path, which
    cannot return to layer 0, and ends in layer 1.
    """
    layer_axis = len(origin)
    simplex = _Simplex((*origin, 0))
    face = simplex.vertices[:-1]
    entering = simplex.vertices[-1]
    inverse = _first_inverse(len(origin))
    while True:
        # The leading 1 makes the weights of the mix add up to 1.
        row = pivot(inverse, [1, *_label(mesh, origin, entering)])
        k = simplex.vertices.index(face[row])
        face[row] = entering
        # If the first step changes the layer, all vertices but the first are in layer 1.
        if k == 0 and simplex.axes[0] == layer_axis:
            return [vertex[:-1] for vertex, (weight, *_) in zip(face, inverse) if weight]
        entering = simplex.replace(k)
        yield None


def _label(mesh: _Mesh, origin: _Vertex, vertex: _Vertex) -> list[int]:
    """Return the label of a vertex whose last coordinate is its layer."""
    cuts = len(origin)
    if vertex[-1] == 0:
        # This is the way from the centre of the first face to the vertex, scaled to integers.
        return [(cuts + 1) * (vertex[j] - origin[j]) - (cuts - j) for j in range(cuts)]
    favourites = mesh.favourites(vertex[:-1])
    surpluses = [favourites.count(j) - 1 for j in range(cuts)]
    return list(accumulate(surpluses))


def _first_inverse(cuts: int) -> list[list[int]]:
    """Return the inverse of the first face's matrix of labels, times ``cuts + 1``.

    Vertex k of that face has taken a step along each axis before k. So coordinate j of a mix tells
    the total weight of the vertices after j, and the weights are the differences of those totals.
    """
    totals = []
    for j in range(-1, cuts + 1):
        total = [cuts - j] + [0] * cuts
        if 0 <= j < cuts:
            total[1 + j] = 1
        totals.append(total)
    return [list(map(sub, from_k, after_k)) for from_k, after_k in pairwise(totals)]


def _moved(vertex: _Vertex, axis: int, by: int) -> _Vertex:
    return (*vertex[:axis], vertex[axis] + by, *vertex[axis + 1 :])
