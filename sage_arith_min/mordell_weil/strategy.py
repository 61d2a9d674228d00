"""Which sources of coverings the search for generators is given. A new descent is entered here.

See :mod:`.generators` for an example.
"""

from __future__ import annotations

from .four_coverings import FourCoveringSource
from .generators import GeneratorSearch
from .sources import CoveringSource

#: The default bound on the coordinates of a point on a 4-covering.
BOUND = 10**9


def sources_for(search: GeneratorSearch, bound: int = BOUND) -> list[CoveringSource]:
    """Return the sources for a search that has been started."""
    return [FourCoveringSource(search.isogenous_curves, bound, search.progress)]
