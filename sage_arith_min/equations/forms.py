r"""
Linear algebra on the functions of a plane curve: equations for its images, and their maps.

An image is given by its generic point, whose coordinates are polynomials modulo the equation of the
plane curve. Its equations are the linear relations between monomials in them. A map to another
image is found in the same way, with the least degree that it can have.

EXAMPLES::

    sage: from sage_arith_min.equations.forms import Image
    sage: from sage_arith_min.equations.orders import LINE, PLANE
    sage: x, y = PLANE(LINE.gen()), PLANE.gen()
    sage: conic = Image(y^2 - x, [x, y, x^0], QQ["a,b,c"].gens())
    sage: conic.equations(2)
    [b^2 - a*c]
    sage: conic.forms_for([x^2, x^0])
    [a^2, c^2]
"""

from __future__ import annotations

from itertools import count
from typing import Sequence

from sage.all import QQ, ZZ, block_matrix, matrix, vector

from ..core.algebra.arrays import Element, Matrix
from ..core.running.deadline import checkpoint
from .orders import LINE, PLANE, combinations_of, relations


def coefficient_rows(functions: Sequence[Element]) -> Matrix:
    """Return the matrix of coefficients of some polynomials in x and y, over Q."""
    n = max(g.degree() for g in functions) + 1
    widths = [max(g[j].degree() for g in functions) + 1 for j in range(n)]
    return matrix(
        QQ, [[c for j in range(n) for c in g[j].padded_list(widths[j])] for g in functions]
    )


def _reduced_lattice(rows: Matrix) -> Matrix:
    """Return an LLL-reduced basis of the integer vectors in the span of some rows."""
    return (rows * rows.denominator()).change_ring(ZZ).saturation().LLL().change_ring(QQ)


def integral_basis(functions: Sequence[Element]) -> list[Element]:
    """Return a reduced basis of the polynomials over Z in the span of independent ones over Q.

    The one of least degree comes last.
    """
    rows = coefficient_rows(functions)
    basis = combinations_of(
        rows.solve_left(_reduced_lattice(rows.echelon_form(algorithm="flint"))), functions
    )
    basis = [g * g.lc().lc().sign() for g in basis]
    return sorted(basis, key=lambda g: (g.degree(), g.lc().degree()), reverse=True)


class Image:
    """The image of the curve f = 0 in a weighted projective space.

    The ``variables`` name the coordinates of ``point``. For an affine curve the last of them is 1.
    """

    def __init__(
        self,
        f: Element,
        point: Sequence[Element],
        variables: Sequence[Element],
        weights: Sequence[int] | None = None,
    ) -> None:
        self.f, self.point, self.variables = f, point, variables
        self._ring = variables[0].parent()
        self._weights = weights or [1] * len(point)
        self._bases: dict[int, dict[Element, Element]] = {0: {self._ring.one(): PLANE.one()}}

    def _monomials(self, degree: int) -> dict[Element, Element]:
        """Return monomials that span the forms of a degree, with their values, the least first."""
        values = {}
        for z, value, weight in zip(self.variables, self.point, self._weights):
            for monomial, g in self._basis(degree - weight).items() if weight <= degree else ():
                if z * monomial not in values:
                    values[z * monomial] = value * g % self.f
        return dict(sorted(values.items(), key=lambda item: item[0]))

    def _basis(self, degree: int) -> dict[Element, Element]:
        """Return monomials that are a basis of the forms of a degree on the curve."""
        if degree not in self._bases:
            checkpoint()
            items = list(self._monomials(degree).items())[::-1]
            redundant = relations(coefficient_rows([g for _, g in items])).pivots()
            self._bases[degree] = dict(x for i, x in enumerate(items) if i not in redundant)
        return self._bases[degree]

    def value(self, form: Element, degree: int) -> Element:
        """Return the value of a form of this degree that :meth:`forms_for` has returned."""
        basis = self._basis(degree)
        return PLANE.sum(basis[monomial] * LINE(c) for c, monomial in form)

    def equations(self, degree: int) -> list[Element]:
        """Return a reduced basis of the forms over Z of the least degree that vanish on it."""
        values = self._monomials(degree)
        lattice = _reduced_lattice(relations(coefficient_rows(list(values.values()))))
        forms = (
            self._ring.sum(c * monomial for c, monomial in zip(row, values)) for row in lattice
        )
        return [g * g.lc().sign() for g in forms]

    def forms_for(self, functions: Sequence[Element], excess: int = 0) -> list[Element]:
        """Return forms of the least degree whose values are proportional to some functions, of
        which the last is not zero. The degree of the others exceeds that of the last by ``excess``.
        """
        *others, last = functions
        for degree in count():
            upper, lower = self._basis(degree + excess), self._basis(degree)
            scaled = [-g * last % self.f for g in upper.values()]
            blocks = [[0] * len(others) for _ in range(len(others) + 1)]
            for i, function in enumerate(others):
                rows = coefficient_rows([*scaled, *(g * function % self.f for g in lower.values())])
                blocks[i][i], blocks[-1][i] = rows[: len(upper)], rows[len(upper) :]
            checkpoint()
            if (kernel := relations(block_matrix(QQ, blocks, subdivide=False))).nrows():
                break
        bases, candidates = [*[upper] * len(others), lower], []
        for row in [
            *kernel[:, ::-1].echelon_form(algorithm="flint")[:, ::-1],
            *_reduced_lattice(kernel),
        ]:
            entries = iter(vector(row) * row.denominator())
            candidates.append([self._ring.sum(next(entries) * m for m in basis) for basis in bases])
        forms = min(candidates, key=lambda forms: len(str(forms)))
        return [g * forms[-1].lc().sign() for g in forms]
