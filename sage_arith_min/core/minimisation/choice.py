"""Choosing the minimal models over Q that are worth a search.

Where they are few, all are scored. Where they are many, a best-first walk changes one prime at a
time. That starts from a *central* model, so that where it ends does not depend on the input.
"""

from __future__ import annotations

import heapq
from functools import cmp_to_key
from itertools import count, groupby, islice, product
from math import ceil, prod
from typing import Any, Callable, Hashable, Iterable, NamedTuple, Sequence, Tuple, TypeVar

import numpy as np

from ..algebra.arrays import Array
from ..reduction.lattices import Sublattices
from ..reduction.shape import Shape
from ..running.deadline import checkpoint
from .centre import distance_from_centre, groups_by_type, most_connected, sum_of_lattices
from .graph import LocalModels, Vertex
from .minimal_models import meet

Node = TypeVar("Node", bound=Hashable)
Choice = Tuple[Vertex, ...]

# Each of these is multiplied by the effort.
#: The models at a prime are all listed if there are at most this many; the second number is for the
#: small primes at which that is quick.
_LISTED = 50, 500
#: The models are few if those at each prime are listed, and there are at most this many in all.
_FEW = 3000
#: The sizes are found for this many of the roundest lattices, and this many models are searched.
#: The second numbers are for a walk among forms. The scores foretell their sizes less well, and
#: their searches cost little beside the walk.
_ROUNDEST, _SHORTLIST = (40, 600), (5, 40)
#: A walk follows at most this many steps from one vertex.
_STEPS = 30
#: The walk ends when this many models in a row have led to no better one, or fewer if they have
#: the second number of changes among them. In any case it ends after scoring this many.
_PATIENCE, _MOST_SCORED = (31, 2000), 8000
#: The climb to the centre ends when this many vertices in a row have led to no more central one.
_CLIMB = 2

#: Costs that are this close are equal, as symmetry often makes them.
_TIE = 1e-6
_MOST_TIED = 16
#: Likewise for the logarithms of sizes, which on a lopsided lattice vary a little with the basis.
_SIZE_TIE = 5e-4


class Candidate(NamedTuple):
    """A minimal model, with the logarithm of its size before any search."""

    size: float
    lattices: Sublattices
    choice: Choice


def _cheapest(heap: list[tuple[float, int, Node]]) -> list[Node]:
    """Take from a heap its cheapest node and those that tie with it."""
    ceiling = heap[0][0] + _TIE if heap else 0
    tied: list[Node] = []
    while heap and heap[0][0] <= ceiling and len(tied) < _MOST_TIED:
        tied.append(heapq.heappop(heap)[2])
    return tied


def _best_first(
    start: Node,
    neighbours: Callable[[Node], Iterable[Node]],
    costs_of: Callable[[list[Node]], Iterable[float]],
    patience: int,
    most: int,
) -> dict[Node, float]:
    """Return the costs of the nodes that a walk sees, until ``patience`` of them in a row have led
    to no equal or cheaper one.

    Each round goes on from the cheapest node that has not been left; or, after a round without
    gain, from twice as many as before, since costs are cheaper in batches. Nodes that tie are taken
    together and count as one, so that the order in which neighbours are listed does not matter.
    The walk also ends once it has seen ``most`` nodes.
    """
    (best,) = costs_of([start])
    costs, ages, idle = {start: best}, count(), 0
    frontier = [(best, next(ages), start)]
    while frontier and idle < patience and len(costs) < most:
        checkpoint()
        width = min(idle + 1, patience - idle)
        left = [node for _ in range(width) for node in _cheapest(frontier)]
        new = list(dict.fromkeys(x for node in left for x in neighbours(node) if x not in costs))
        costs.update(zip(new, costs_of(new) if new else []))
        for node in new:
            heapq.heappush(frontier, (costs[node], next(ages), node))
        least = min(map(costs.__getitem__, new), default=best)
        best, idle = min(best, least), 0 if new and least < best + _TIE else idle + width
    return costs


def _in_groups(keys: Sequence[tuple[float, float]]) -> list[list[int]]:
    """Return the positions of some pairs of a size and a score in increasing order, with those
    that tie together."""

    def compare(i: int, j: int) -> int:
        gaps = zip(keys[i], keys[j], (_SIZE_TIE, _TIE))
        return next((1 if a > b else -1 for a, b, tie in gaps if abs(a - b) > tie), 0)

    order = cmp_to_key(compare)
    return [list(group) for _, group in groupby(sorted(range(len(keys)), key=order), order)]


def _stacked(lattices: Sequence[Sublattices]) -> Sublattices:
    return {f: np.array([each[f] for each in lattices]) for f in lattices[0]}


def _batch(choices: list[Choice]) -> Sublattices:
    """Return the lattices of some choices. Choices often agree at half of the primes, and that
    half is glued once."""
    if len(choices[0]) == 1:
        return _stacked([vertex.sublattices for (vertex,) in choices])
    middle, halves = len(choices[0]) // 2, []
    for half in (slice(middle), slice(middle, None)):
        distinct: dict[Choice, int] = {}
        positions = [distinct.setdefault(choice[half], len(distinct)) for choice in choices]
        halves.append({f: x[positions] for f, x in _batch(list(distinct)).items()})
    return meet(halves)


def _all_meets(options: Sequence[Sequence[Sublattices]]) -> Sublattices:
    """Return the batch with a lattice for each choice, in the order of ``itertools.product``."""
    batches = [
        {
            f: x.reshape(-1, *[1] * (len(options) - 1 - i), *x.shape[1:])
            for f, x in _stacked(option).items()
        }
        for i, option in enumerate(options)
    ]
    return {f: x.reshape(-1, *x.shape[-2:]) for f, x in meet(batches).items()}


class Chooser:
    """The minimal models at some primes, and the shape by which they are judged."""

    def __init__(self, shape: Shape, graphs: Sequence[LocalModels], effort: int) -> None:
        self._shape, self._effort = shape, effort
        self._graphs = [graph for graph in graphs if any(True for _ in graph.start.neighbours)]
        #: Whether the answer is expected not to depend on which minimal model was given.
        self.is_canonical = True
        self._distances: dict[Vertex, int] = {}
        #: For each graph, all its vertices, or none if they are too many.
        self._options = [self._listed(graph) for graph in self._graphs]
        #: Where each climb to the centre has ended.
        self._summits: dict[int, list[Vertex]] = {}

    def ranked(self) -> list[Candidate]:
        """Return the models that are worth a search, smallest first."""
        if not self._graphs:
            return [Candidate(0.0, {}, ())]
        is_few = 0 < prod(map(len, self._options)) <= _FEW * self._effort
        scores = self._all_scores() if is_few else self._walk()
        ordered = sorted(scores.values())
        is_wide = not is_few and self._shape.depends_on_rotation
        near, far = (ordered[: k * self._effort][-1] + _TIE for k in _ROUNDEST)
        roundest = [x for x, score in scores.items() if score < (far if is_wide else near)]
        batch = _batch(roundest)
        sizes = self._shape.sizes(batch, np.array([scores[x] >= near for x in roundest]))
        # Sizes are integers and often tie. What ties in both is likely to be the same model.
        keys = [(a, scores[choice]) for a, choice in zip(sizes, roundest)]
        groups = _in_groups(keys)[: _SHORTLIST[is_wide] * self._effort]
        return [
            Candidate(sizes[i], {f: x[i] for f, x in batch.items()}, roundest[i])
            for group in groups
            for i in group
        ]

    def _all_scores(self) -> dict[Choice, float]:
        batch = _all_meets([[vertex.sublattices for vertex in option] for option in self._options])
        return dict(zip(product(*self._options), self._shape.scores(batch)))

    def _walk(self) -> dict[Choice, float]:
        """Return the scores of the models that a walk from the centre sees."""
        changes = sum(len(option) or _STEPS for option in self._options)
        patience = min(_PATIENCE[0], ceil(_PATIENCE[1] / changes)) * self._effort
        most = _MOST_SCORED * self._effort
        return _best_first(self._centre(), self._changes, self._scores, patience, most)

    def _scores(self, choices: list[Choice]) -> Array:
        return self._shape.scores(_batch(choices))

    def _listed(self, graph: LocalModels) -> list[Vertex]:
        """Return all the models at a prime, or none if they are too many."""
        limit = _LISTED[graph.is_quick] * self._effort
        vertices = list(islice(graph, limit + 1))
        return vertices if len(vertices) <= limit else []

    def _steps(self, vertex: Vertex) -> list[Vertex]:
        limit = _STEPS * self._effort
        steps = list(islice(vertex.neighbours, limit + 1))
        self.is_canonical &= len(steps) <= limit
        return steps

    def _changes(self, choice: Choice) -> Iterable[Choice]:
        for i, vertex in enumerate(choice):
            others = self._options[i] or self._steps(vertex)
            yield from ((*choice[:i], other, *choice[i + 1 :]) for other in others)

    def _centre(self) -> Choice:
        """Return a choice that depends on the curve alone.

        Symmetry at a prime can leave several central vertices, which nothing there tells apart. The
        sum of their lattices is still canonical. Glued together those sums give a global lattice,
        against which the vertices are told apart by their scores.
        """
        self._summits = {
            i: self._central(graph, graph.start)
            for i, graph in enumerate(self._graphs)
            if not self._options[i]
        }
        centrals = (self._summits.get(i) or most_connected(x) for i, x in enumerate(self._options))
        groups = [groups_by_type(vertices) for vertices in centrals]
        while prod(map(len, groups)) > _FEW * self._effort:
            max(groups, key=len).pop()
            self.is_canonical = False
        chosen = self._best(
            groups, [[sum_of_lattices(group) for group in option] for option in groups]
        )
        lattices = [sum_of_lattices(group) for group in chosen]
        centre: list[Vertex] = []
        for i, group in enumerate(chosen):
            options = [[lattice] for lattice in lattices]
            options[i] = [vertex.sublattices for vertex in group]
            centre += self._best([group], options)
            lattices[i] = centre[-1].sublattices
        return tuple(centre)

    def _best(self, names: list[list[Any]], options: list[list[Sublattices]]) -> tuple[Any, ...]:
        """Return the choice of names for which the same choice of lattices has the best score."""
        choices = list(product(*names))
        return choices[self._shape.scores(_all_meets(options)).argmin() if len(choices) > 1 else 0]

    def _central(self, graph: LocalModels, start: Vertex) -> list[Vertex]:
        """Return the most degenerate vertices that a climb finds."""

        def distances(vertices: list[Vertex]) -> list[int]:
            for vertex in set(vertices) - self._distances.keys():
                self._distances[vertex] = distance_from_centre(graph.depth + 8, vertex)
            return [self._distances[vertex] for vertex in vertices]

        def steps(vertex: Vertex) -> list[Vertex]:
            """Beside a huge family no answer is canonical, so it does not pay to look around."""
            is_record = all(self._distances[vertex] < self._distances[v] for v in visited)
            if not (self.is_canonical or is_record):
                return []
            visited.append(vertex)
            return self._steps(vertex)

        visited: list[Vertex] = []
        most = (50 + 8 * graph.depth) * self._effort
        costs = _best_first(start, steps, distances, _CLIMB * self._effort, most)
        self.is_canonical &= len(costs) < most
        least = min(costs.values())
        return [vertex for vertex, cost in costs.items() if cost == least]

    def leads_back(self, choice: Choice) -> bool:
        """Return whether, given this model, a chooser would start its walk from the same one."""
        return self.is_canonical and all(
            set(self._central(self._graphs[i], choice[i])) == set(summit)
            for i, summit in self._summits.items()
        )
