"""Making the modules that local lattices define free, at the least cost.

A module has a basis only if its Steinitz class is trivial. In order of preference:

1. Twist the modules by ideals that together act trivially.
2. Choose other minimal models at some primes, where there are several.
3. Shrink the modules at one auxiliary prime, which raises the level there.
4. Do so at a prime for each factor. That needs a class group that is not cyclic.
"""

from __future__ import annotations

from itertools import combinations, islice, product
from math import prod
from typing import Any, Iterator, List, NamedTuple, Sequence, Tuple

import numpy as np
from sage.all import ZZ, matrix, pari

from ...algebra import linear
from ...groups.action import Action
from ...groups.walk import Walk
from ...places.number_field import IdealPlace, NumberFieldPlaces
from ..graph import LocalModels, Vertex
from ..raw import RawModel

Ideal = Any
Local = List[Tuple[IdealPlace, Walk]]

#: At most this many minimal models are tried at a prime, and this many choices with each.
SEARCH_LIMIT = 500
#: At most this many models at a prime are looked at, when a small one is wanted.
_NEAR = 12


class Plan(NamedTuple):
    """For each factor, an ideal to multiply its module by, and the index of a submodule."""

    twists: list[Ideal]
    indices: list[Ideal]
    #: The places at which this raises the level.
    primes: list[IdealPlace]


def lattice_factors(action: Action) -> list[int]:
    """Return the factors that are scalars or matrices."""
    return [i for i, factor in enumerate(action.factors) if len(factor.shape) != 1]


def _exponents(place: IdealPlace, walk: Walk) -> tuple[int, ...]:
    """Return the valuation of the determinant of each factor."""
    factors = lattice_factors(walk.action)
    return tuple(place.valuation(linear.determinant(walk.basis(i))) for i in factors)


class _ClassProblem:
    """Find twists t_i and a class q with s_i + n_i t_i + e_i q = 0 and sum d_i t_i = 0."""

    def __init__(
        self, places: NumberFieldPlaces, action: Action, avoid: Sequence[IdealPlace]
    ) -> None:
        self.places, self.action, self.field = places, action, places.absolute
        self.avoid = [place.ideal for place in avoid]
        self.group = self.field.class_group(proof=False)
        factors = lattice_factors(action)
        self.sizes = [(action.factors[i].shape or (1,))[0] for i in factors]
        self.weights = [max(action.factors[i].weight, 1) for i in factors]
        self.degrees = [action.degree(i) for i in factors]

    def classes(self, local: Local) -> list[Any]:
        """Return the Steinitz classes s_i."""
        powers = [
            [self.group(place.ideal) ** e for e in _exponents(place, w)] for place, w in local
        ]
        return [prod(column, start=self.group.one()) for column in zip(*powers)]

    def _prime(self, ideal_class: Any) -> Ideal:
        """Return a prime of least norm in a class."""
        bound = 16
        while True:
            for prime in self.field.primes_of_bounded_norm(bound):
                if prime not in self.avoid and self.group(prime) == ideal_class:
                    return prime
            bound *= 4

    def solve(self, classes: list[Any], exponents: Sequence[int]) -> Plan | None:
        """Return a plan whose indices are these powers of one prime, if there is one."""
        system = matrix.diagonal(ZZ, self.sizes).augment(matrix(ZZ, list(exponents)).transpose())
        system = system.stack(matrix(ZZ, [*self.degrees, 0]))
        found = [self.group.one()] * system.ncols()
        for k, generator in enumerate(self.group.gens()):
            target = pari([*(-c.exponents()[k] for c in classes), 0]).Col()
            solution = pari(system).matsolvemod(generator.order(), target)
            if solution.type() == "t_INT":
                return None
            found = [c * generator ** ZZ(x) for c, x in zip(found, solution)]
        prime = self._prime(found[-1]) if any(exponents) else self.field.ideal(1)
        primes = [IdealPlace(self.places, prime)] if any(exponents) else []
        return Plan([c.ideal() for c in found[:-1]], [prime**e for e in exponents], primes)

    def twists(self, classes: list[Any]) -> Iterator[Plan]:
        """Yield the plans that shrink no module. In a large class group, only one."""
        trivial = [0] * len(classes)
        if self.group.order() ** len(classes) > SEARCH_LIMIT:
            yield from filter(None, [self.solve(classes, trivial)])
            return
        options = (
            [t for t in self.group if (s * t**n).is_one()] for s, n in zip(classes, self.sizes)
        )
        for twists in product(*options):
            if self.group.prod(t**d for t, d in zip(twists, self.degrees)).is_one():
                yield Plan([t.ideal() for t in twists], [self.field.ideal(1)] * len(classes), [])

    def at_one_prime(self, classes: list[Any]) -> Plan | None:
        """Return the plan with one auxiliary prime that raises the level least."""
        box = product(range(min(int(self.group.exponent()), 5) + 1), repeat=len(self.sizes))
        allowed = sorted(
            filter(self.action.stays_integral, box), key=lambda e: np.dot(self.weights, e)
        )
        return next(filter(None, (self.solve(classes, exponents) for exponents in allowed)), None)

    def at_several_primes(self, classes: list[Any]) -> Plan:
        """Return a plan that always exists."""
        one = self.field.ideal(1)
        rest = [one if c.is_one() else self._prime(~c) for c in classes[1:]]
        needed = one if self.action.stays_integral([0] + [1] * len(rest)) else prod(rest)
        remaining = classes[0] * self.group(needed)
        first = one if remaining.is_one() else self._prime(~remaining)
        primes = [IdealPlace(self.places, p) for p in dict.fromkeys([first, *rest]) if p != one]
        return Plan([one] * len(classes), [first * needed, *rest], primes)


def _other_minimal_models(model: RawModel, place: IdealPlace, walk: Walk) -> Iterator[Walk]:
    """Yield a minimal model for each other choice of the determinants, as far as they matter."""
    action = walk.action
    sizes = [(action.factors[i].shape or (1,))[0] for i in lattice_factors(action)]
    seen: set[tuple[int, ...]] = set()
    for vertex in islice(LocalModels(model, walk, place), SEARCH_LIMIT):
        key = tuple(e % n for e, n in zip(_exponents(place, vertex.walk), sizes))
        if seen and key not in seen:
            yield vertex.walk
        seen.add(key)


def _choices(model: RawModel, local: Local) -> Iterator[Local]:
    """Yield ways to choose a minimal model at each place, the given one first."""
    yield local
    options = [[pair] for pair in local]
    for i, (place, walk) in enumerate(local):
        for other in _other_minimal_models(model, place, walk):
            tuples = product(*options[:i], [(place, other)], *options[i + 1 :])
            yield from map(list, islice(tuples, SEARCH_LIMIT))
            options[i].append((place, other))


def arrange(
    places: NumberFieldPlaces,
    model: RawModel,
    local: Local,
    avoid: Sequence[IdealPlace],
    are_minimal: bool,
) -> tuple[Local, Plan]:
    """Return local models, and a plan for them that spares the places in ``avoid``.

    If the given ones are minimal, other minimal ones may take their place.
    """
    problem = _ClassProblem(places, model.action, avoid)
    # Other minimal models have the same level, so they cannot help if that is the obstacle.
    determinant = problem.group(prod(place.ideal ** walk.rise(place) for place, walk in local))
    choices = _choices(model, local) if are_minimal else [local]
    for choice in choices if determinant.is_one() else []:
        if (plan := problem.solve(problem.classes(choice), [0] * len(problem.sizes))) is not None:
            return choice, plan
    classes = problem.classes(local)
    return local, problem.at_one_prime(classes) or problem.at_several_primes(classes)


def _by_changes(options: list[list[Vertex]]) -> Iterator[tuple[Vertex, ...]]:
    """Yield the choices that leave the first option at no place, then at one, and so on."""
    for count in range(len(options) + 1):
        for changed in combinations(range(len(options)), count):
            yield from product(*(x[1:] if i in changed else x[:1] for i, x in enumerate(options)))


def free_choices(
    places: NumberFieldPlaces, model: RawModel, primes: Sequence[IdealPlace]
) -> Iterator[tuple[Local, Plan]]:
    """Yield the global models that are near a minimal one at some primes, nearest first.

    One choice of local models can give several, whose modules differ by ideals.
    """
    problem = _ClassProblem(places, model.action, [])
    graphs = [LocalModels(model, model.walk(), place) for place in primes]
    options = [list(islice(graph, _NEAR)) for graph in graphs]
    for vertices in islice(_by_changes(options), SEARCH_LIMIT):
        local = [(place, vertex.walk) for place, vertex in zip(primes, vertices)]
        yield from ((local, plan) for plan in problem.twists(problem.classes(local)))
