"""At a small prime, the steps over all subspaces, tried on many models at once.

Most kinds of model are determined by a linear system of r forms of some degree d, once the lattices
of the variables are given: the five Pfaffians, say, or the three slices of a cube. A *step* passes
from each lattice to the one over a subspace mod p. In a basis adapted to the subspaces, it
multiplies each coefficient of a form by p^w, where the *weight* w counts the variables outside
them. Saturating the system then divides it by a power of p, whose exponent is the *gain*. The level
stays the same if and only if the gain is r times the mean weight.

In degree 5 that needs a word. If the saturated Pfaffians belonged to no integral model, the proof
of Theorem 3.2 of Fisher's *5-coverings* would give a model of still smaller level, and we start
from a minimal one.

A form can be divisible by p^(w + 1) after the step only if its coefficients of weight at most w
vanish mod p. So the gain is at most the sum over w < d of the dimensions of those spaces of forms,
which is Hilbert and Mumford's weight of the reduction. That rules out nearly every step, and it is
read from tables: a set of forms mod p is held as the bits of a few words.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations, product
from math import prod
from typing import Callable, NamedTuple

import numpy as np
from sage.combinat.q_analogues import q_binomial

from ..algebra.arrays import Array
from ..algebra.representation import Representation

#: Beyond these, the geometry of the special fibre finds the steps sooner.
_LARGEST_PRIME, _MOST_STEPS = 13, 4000


class LinearSystem(NamedTuple):
    """The forms that determine a model of one kind."""

    #: That of one form. Its axes belong to the factors whose lattices are searched.
    representation: Representation
    dimension: int = 1
    #: The factor that mixes the forms if there are several, and whether by its inverse transpose.
    mixer: int | None = None
    is_dual: bool = False
    #: It gives the forms' coefficients for each row of a model's, if they are not the same.
    forms: Callable[[Array], Array] | None = None

    @property
    def sizes(self) -> dict[int, int]:
        """The number of variables for each searched factor."""
        return dict(zip(self.representation.axes, self.representation.shape))


def _lattices(n: int, p: int) -> Array:
    """Return lower triangular bases of the lattices over the non-zero subspaces, Z^n first."""
    batches = []
    for pivots in (c for k in range(n, 0, -1) for c in combinations(range(n), k)):
        free = [(i, j) for i in pivots for j in range(i) if j not in pivots]
        diagonal = np.diag([1 if i in pivots else p for i in range(n)])
        batch = np.tile(diagonal, (p ** len(free), 1, 1))
        for place, (i, j) in enumerate(free):
            batch[:, i, j] = np.arange(len(batch)) // p**place % p
        batches.append(batch)
    return np.concatenate(batches)


def _vanishing_forms(r: int, p: int) -> Array:
    """Return, for each vector in F_p^r, the set of the points of the dual projective space that
    vanish on it. A vector's number has its entries as digits, and a set is a row of words."""
    vectors = np.arange(p**r)[:, None] // p ** np.arange(r) % p
    points = np.concatenate([vectors[p**i : 2 * p**i] for i in range(r)])
    bits = np.pad(vectors @ points.T % p == 0, [(0, 0), (0, -len(points) % 64)])
    return np.packbits(bits, axis=1).view(np.uint64)


def _count_bits(words: Array) -> Array:
    """Return the number of bits that are set in each word, by adding them in pairs, then fours."""
    ones, one, two, four, top = map(np.uint64, (0x0101010101010101, 1, 2, 4, 56))
    pairs, fours, eights = (ones * np.uint64(mask) for mask in (0x55, 0x33, 0x0F))
    words = words - (words >> one & pairs)
    words = (words & fours) + (words >> two & fours)
    return (((words + (words >> four) & eights) * ones) >> top).view(np.int64)


class AllSteps:
    """The steps of one kind of model at one prime. They are numbered."""

    def __init__(self, system: LinearSystem, p: int) -> None:
        self.system, self.p = system, p
        representation, r = system.representation, system.dimension
        self._degree = len(representation.axes)
        #: The forms are needed modulo this.
        self.modulus = p ** (self._degree + 1)

        options = {f: _lattices(n, p) for f, n in system.sizes.items()}
        choices = np.array(list(product(*(range(len(x)) for x in options.values())))[1:])
        #: For each searched factor, the lattice of each step.
        self.lattices = {f: x[column] for (f, x), column in zip(options.items(), choices.T)}

        # The image of a monomial is a product of linear forms, which are rows of the adapted bases.
        images = np.ones((len(choices), len(representation), 1), dtype=np.int64)
        weights = np.zeros(images.shape[:2], dtype=np.int64)
        means = np.zeros(len(choices), dtype=np.int64)
        for f, variables in zip(representation.axes, np.array(representation.indices).T):
            lattices, n = self.lattices[f], system.sizes[f]
            is_outside = lattices.diagonal(axis1=1, axis2=2) == p
            linear = np.where(lattices == p, 1, lattices).swapaxes(1, 2)[:, variables]
            images = (images[..., None] * linear[:, :, None]).reshape(*images.shape[:2], -1)
            weights += is_outside[:, variables]
            means += is_outside.sum(axis=1) * prod(representation.shape) // n
        images = representation.collect(images.reshape(*images.shape[:2], *representation.shape))
        self._matrices = images * p ** weights[:, None] % self.modulus
        self._needed = r * means // prod(representation.shape)
        self._tabulate(images % p, weights)

    def _tabulate(self, images: Array, weights: Array) -> None:
        """List the coefficients in the adapted bases, as functionals mod p without repetition, and
        for each weight those that each step has. The first functional is 0, and pads the lists."""
        p, r, powers = self.p, self.system.dimension, self.p ** np.arange(images.shape[1])
        codes = powers @ images * (weights < self._degree)
        distinct, numbers = np.unique(np.append(codes, 0), return_inverse=True)
        numbers = numbers[:-1].reshape(codes.shape)
        self._functionals = (distinct[:, None] // powers % p).astype(np.float32)
        self._of_weight = []
        for w in range(self._degree):
            lists = np.sort(numbers * (weights == w), axis=1)
            self._of_weight.append(np.ascontiguousarray(lists.T[lists.any(axis=0)]))
        self._vanishing = _vanishing_forms(r, p)
        # A projective space of k points has this dimension, as a vector space.
        counts = [(p**k - 1) // (p - 1) for k in range(r + 1)]
        self._of_count = np.searchsorted(counts, range(counts[-1] + 1))

    def possible(self, forms: Array) -> tuple[Array, Array]:
        """Return the pairs of a model and a step that the reduction mod p does not rule out."""
        p, r = self.p, self.system.dimension
        # Products of residues are small integers, on which floating point is exact and quick.
        values = self._functionals @ (forms % p).transpose(1, 2, 0).astype(np.float32)
        values -= p * np.floor((values + 0.5) * (1 / p))
        codes = sum((values[i] * p**i for i in range(1, r)), values[0])
        sets = self._vanishing.take(codes.astype(np.intp), axis=0)
        first, *later = self._of_weight
        common = sets.take(first[-1], axis=0)
        for functionals in first[:-1]:
            end = np.flatnonzero(functionals)[-1] + 1  # the steps with long lists come first
            common[:end] &= sets.take(functionals[:end], axis=0)
        bounds = self._dimensions(common)
        # The dimensions fall as the weight rises, so the first settles most pairs.
        pairs = np.flatnonzero(bounds * self._degree >= self._needed[:, None])
        steps, models = np.divmod(pairs, len(forms))
        sets, common = (x.reshape(-1, x.shape[-1]) for x in (sets, common))
        common, bounds = common.take(pairs, axis=0), bounds.take(pairs)
        for lists in later:
            for functionals in lists:
                common &= sets.take(functionals[steps] * len(forms) + models, axis=0)
            bounds += self._dimensions(common)
        is_possible = bounds >= self._needed[steps]
        return models[is_possible], steps[is_possible]

    def _dimensions(self, sets: Array) -> Array:
        """Return the dimensions of some spaces of forms, whose words lie along the last axis."""
        return self._of_count.take(sum(np.moveaxis(_count_bits(sets), -1, 0)))

    def take(self, forms: Array, steps: Array) -> tuple[Array, Array]:
        """Take a step from each model. Return whether the level has stayed the same, and a lower
        triangular basis of the new lattice of the mixer."""
        p, r, is_dual = self.p, self.system.dimension, self.system.is_dual
        rows = forms @ self._matrices[steps]
        rows = rows[:, ::-1] if is_dual else rows  # so that the transposes are lower triangular
        gains, unit = 0, np.eye(r, dtype=np.int64)
        lattices = np.tile(unit, (len(rows), 1, 1))
        for _ in range(self._degree):
            relations, is_dependent = _relations(rows, p)
            if not is_dependent.any():
                break
            gains += is_dependent.sum(axis=1)
            divisors = np.where(is_dependent, p, 1)[..., None]
            rows = relations @ rows // divisors
            if is_dual:
                lattices = lattices @ (unit * (divisors + 1) - relations)
            else:
                lattices = relations * (p // divisors) @ lattices
        if is_dual:
            lattices = lattices.swapaxes(1, 2)[:, ::-1, ::-1]
        return gains == self._needed[steps], lattices


def _mod(values: Array, p: int) -> Array:
    """Return remainders by way of quotients, which NumPy finds several times sooner."""
    return values - values // p * p


def _relations(rows: Array, p: int) -> tuple[Array, Array]:
    """For a batch of matrices, find the rows that depend mod p on those before.

    Return unit lower triangular matrices, and which rows those are. The matrix has for each such
    row its relation with the independent ones, and is otherwise the identity.
    """
    count, r, length = rows.shape
    unit, each = np.eye(r, dtype=np.int16), np.arange(count)
    inverses = np.array([0, *(pow(x, -1, p) for x in range(1, p))], np.int16)
    work = np.concatenate([_mod(rows, p).astype(np.int16), np.tile(unit, (count, 1, 1))], axis=2)
    for i in range(r - 1):
        column = work[each, :, work[:, i, :length].argmax(axis=1)]
        multiples = column[:, i + 1 :] * inverses[column[:, i, None]]
        work[:, i + 1 :] = _mod(work[:, i + 1 :] - multiples[..., None] * work[:, i, None], p)
    is_dependent = ~work[..., :length].any(axis=2)
    return np.where(is_dependent[..., None], work[..., length:], unit), is_dependent


@lru_cache(maxsize=None)
def _all_steps(system: LinearSystem, p: int) -> AllSteps | None:
    count = prod(sum(q_binomial(n, k, p) for k in range(n)) for n in system.sizes.values())
    return AllSteps(system, p) if count <= _MOST_STEPS else None


def all_steps(system: LinearSystem | None, p: int) -> AllSteps | None:
    """Return the steps at a prime, unless they are too many."""
    return _all_steps(system, p) if system is not None and p <= _LARGEST_PRIME else None
