"""The Selmer group that users hold, whichever descent has found it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from itertools import islice
from typing import Callable, Iterable, Iterator, Sequence

from sage.all import Integer, latex
from sage.modules.free_module import FreeModule_generic_field as Space
from sage.structure.element import Matrix, Vector

from ..arithmetic.linear import Span, combinations
from ..core.interfaces import NotSentAsPrinted
from ..core.models.model import Model
from ..core.models.options import checked_cross_terms
from ..core.reading import scalars
from ..core.reading.scalars import brief


class SelmerGroup(NotSentAsPrinted, ABC):
    r"""
    A Selmer group, as a vector space over `\GF{p}` with a fixed basis.

    Get one from :func:`selmer_group`. A class is a vector. :meth:`covering` leads from a class to a
    model, and :meth:`class_of` from a point or a model to a class. The basis may differ between
    versions of Sage, but a saved group keeps its own.

    EXAMPLES:

    Two coverings are added through their classes::

        sage: from sage_arith_min import selmer_group
        sage: S = selmer_group(EllipticCurve([0, -1, 1, -929, -10595]), 2)
        sage: first, second, third = S.coverings()
        sage: S.covering(S.class_of(first) + S.class_of(second)) == third
        True
    """

    #: The classes.
    _space: Space

    @abstractmethod
    def _subject(self) -> tuple[str, object]:
        """Return the name of the group, such as "2-Selmer group of", and whose it is."""

    @abstractmethod
    def _covering(self, element: Vector) -> Model:
        """Return a simplified model for a class."""

    @abstractmethod
    def _class_of_point(self, point: object) -> Vector:
        """Check a user's point, and return its class."""

    @abstractmethod
    def _class_of_model(self, model: Model) -> Vector:
        """Check a user's model, and return its class."""

    @abstractmethod
    def _rank_bound(self) -> int:
        """Return the best bound on the rank."""

    def _coverings_with(self, cross_terms: bool) -> Callable[[Vector], Model]:
        """Return the function from a class to its model, for a user's value of ``cross_terms``."""
        checked_cross_terms(cross_terms, are_quartics=False)
        return self._covering

    def _repr_(self) -> str:
        name, owner = self._subject()
        return f"{name} {owner}, of dimension {self.dimension()}"

    def _latex_(self) -> str:
        name, owner = self._subject()
        return rf"\text{{{name} }} {latex(owner)}"

    def dimension(self) -> Integer:
        r"""
        Return the dimension over `\GF{p}`. That it is no larger rests on GRH.

        EXAMPLES::

            sage: from sage_arith_min import selmer_group
            sage: selmer_group(EllipticCurve([-25, 0]), 2).dimension()
            3
        """
        return Integer(self._space.dimension())

    def rank_bound(self) -> Integer:
        r"""
        Return the upper bound on the Mordell-Weil rank that this group gives, under GRH.

        A 2-Selmer group uses its :meth:`pairing`; in genus 2, as much of it as can be computed. The
        group of an isogeny uses the dimension of that of the dual isogeny too.

        EXAMPLES::

            sage: from sage_arith_min import selmer_group
            sage: selmer_group(EllipticCurve([-25, 0]), 2).rank_bound()
            1
        """
        return Integer(self._rank_bound())

    def _pairing(self) -> Matrix:
        """Return the matrix of the Cassels-Tate pairing."""
        raise NotImplementedError("the pairing is implemented for 2-Selmer groups")

    def pairing(self) -> Matrix:
        r"""
        Return the matrix of the Cassels-Tate pairing on the basis, over `\GF{2}`.

        The classes of rational points lie in its kernel. In genus 2 it needs rational points on
        some twisted Kummer surfaces. If too few are found, an ``ArithmeticError`` says which
        entries are unknown, and its attribute ``entries`` has the rows, with ``None`` in those
        places.

        EXAMPLES::

            sage: from sage_arith_min import selmer_group
            sage: S = selmer_group("y^2 = -3x^6 - 34x^4 - 127x^2 - 156")
            sage: S.dimension(), S.pairing().rank(), S.rank_bound()
            (3, 1, 0)
            sage: selmer_group(EllipticCurve([0, -1, 1, -929, -10595]), 2).pairing()
            [0 1]
            [1 0]
        """
        return self._pairing()

    def _read(self, v: object) -> Vector:
        field, n = self._space.base_ring(), self._space.dimension()
        wanted = f"a class must be a vector of length {n} over {field}, got {brief(v)}"
        if isinstance(v, (str, bytes)) or not isinstance(v, (Iterable, Vector)):
            raise TypeError(wanted)
        entries = [scalars.scalar(x) for x in v]
        if len(entries) != n or not all(field.has_coerce_map_from(x.parent()) for x in entries):
            raise ValueError(wanted)
        return self._space(entries)

    def covering(self, v: Vector | Sequence[int], *, cross_terms: bool = True) -> Model:
        r"""
        Return a simplified model for a class. It is everywhere locally soluble.

        INPUT:

        - ``v`` -- a vector over `\GF{p}`, or a list of integers, of length :meth:`dimension`

        - ``cross_terms`` -- if ``False``, quartics have the form `y^2 = Q`, as for
          :meth:`BinaryQuartic.simplify`. Their level at 2 may then be 1.

        EXAMPLES::

            sage: from sage_arith_min import selmer_group
            sage: S = selmer_group(EllipticCurve([0, -1, 1, -929, -10595]), 2)
            sage: [S.covering(v).has_rational_point() for v in ([0, 0], [1, 0])]
            [True, False]
        """
        return self._coverings_with(cross_terms)(self._read(v))

    def class_of(self, x: object) -> Vector:
        r"""
        Return the class of a rational point or of a model, as a vector.

        INPUT:

        - ``x`` -- a point of the elliptic curve or the Jacobian; or a model for one of its
          coverings, which need not be minimal. A ``ValueError`` says if its class is not in this
          group. For an isogeny the point is on the codomain, and the model covers the domain.

        EXAMPLES::

            sage: from sage_arith_min import BinaryQuartic, selmer_group
            sage: E = EllipticCurve([0, 1, 1, -2, 0])
            sage: S, P = selmer_group(E, 2), E(0, 0)
            sage: S.class_of(2 * P)
            (0, 0)
            sage: S.class_of(P) == S.class_of(BinaryQuartic.from_elliptic_curve(E, P)) != 0
            True
        """
        element = self._class_of_model(x) if isinstance(x, Model) else self._class_of_point(x)
        element.set_immutable()
        return element

    def coverings(
        self, modulo: Iterable[object] = (), *, cross_terms: bool = True
    ) -> Iterator[Model]:
        r"""
        Return an iterator with a simplified model for each pair of opposite non-zero classes.

        INPUT:

        - ``modulo`` -- points, or models. Only one class is taken from each coset of theirs, and
          none from the subgroup itself. Torsion points count only if they are listed.

        - ``cross_terms`` -- if ``False``, quartics have the form `y^2 = Q`, as for
          :meth:`BinaryQuartic.simplify`. Their level at 2 may then be 1.

        EXAMPLES::

            sage: from sage_arith_min import selmer_group
            sage: E = EllipticCurve([-25, 0])
            sage: S = selmer_group(E, 2)
            sage: len(list(S.coverings())), len(list(S.coverings(modulo=E.torsion_points())))
            (7, 1)
        """
        is_single = isinstance(modulo, (str, Model)) or hasattr(modulo, "scheme")
        if is_single or not isinstance(modulo, Iterable):
            raise TypeError(f"modulo must be a list of points or models, got {brief(modulo)}")
        complement = Span(self._space, map(self.class_of, modulo)).extend(self._space.basis())
        classes = combinations(self._space, complement, up_to_sign=True)
        return map(self._coverings_with(cross_terms), islice(classes, 1, None))
