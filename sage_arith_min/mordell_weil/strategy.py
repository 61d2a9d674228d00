"""Which sources the search for generators is given. A new method is entered here.

See :mod:`.generators` for an example.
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
    """Return the sources for a search. The height 0 leaves out Heegner points, and the 6- and
    12-coverings."""
    curves, budget = search.curves, search.budget
    even = DescentsOfClass(curves, budget, search.progress)
    cubics = CubicsOfClass(curves, budget, search.progress)
    return [
        FourCoveringSource(even, bound),
        SmallPoints(curves, budget),
        Prediction(curves),
        HeegnerPoints(curves, height, budget),
        CubicSource(cubics),
        *(CompositeSource(n, way, cubics, even, height) for n in (12, 6) for way in (False, True)),
    ]
