"""Which sources the search for generators is given. A new method is entered here.

EXAMPLES::

    sage: from sage_arith_min.core.running.progress import Progress
    sage: from sage_arith_min.descent.curves import Curve
    sage: from sage_arith_min.mordell_weil.generators import GeneratorSearch
    sage: from sage_arith_min.mordell_weil.strategy import sources_for
    sage: [s.name for s in sources_for(GeneratorSearch(Curve([0, 17]), Progress("")))][:2]
    ['the 4-coverings', 'ellrank']
"""

from __future__ import annotations

from .analytic import HeegnerPoints, Prediction
from .composites import HEIGHT as HEIGHT
from .composites import CompositeSource
from .cubics import CubicsOfClass, CubicSource
from .four_coverings import BOUND as BOUND
from .four_coverings import DescentsOfClass, FourCoveringSource
from .generators import GeneratorSearch
from .small_points import SmallPoints
from .sources import Source


def sources_for(
    search: GeneratorSearch, bound: int = BOUND, height: float = HEIGHT
) -> list[Source]:
    """Return the sources for a search. The bound is for the 4-coverings, and the height for
    the others."""
    curves, budget = search.curves, search.budget
    even = DescentsOfClass(curves, budget, search.progress)
    cubics = CubicsOfClass(curves, budget, search.progress)
    return [
        FourCoveringSource(even, bound),
        SmallPoints(curves, height, budget),
        Prediction(curves),
        HeegnerPoints(curves, height, budget),
        CubicSource(cubics, height),
        *(CompositeSource(n, way, cubics, even, height) for n in (12, 6) for way in (False, True)),
    ]
