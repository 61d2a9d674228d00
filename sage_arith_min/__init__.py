r"""
Minimisation and reduction of the models that arise in descent.

The names in ``__all__`` are the public interface. The modules behind them are private.

EXAMPLES::

    sage: from sage_arith_min import examples
    sage: m = examples.wuthrich()
    sage: small = m.simplify()
    sage: small.discriminant() == m.jacobian().minimal_model().discriminant()
    True
"""

try:
    import sage.all  # noqa: F401  (some versions of Sage must be imported whole, and first)
except ModuleNotFoundError as error:
    if error.name not in ("sage", "sage.all"):
        raise
    raise ImportError(
        "sage_arith_min needs SageMath. Install it with the Python that has your Sage, "
        "or get a Sage for this Python with 'pip install passagemath-standard'."
    ) from error

from . import examples
from . import old_names as _old_names  # noqa: F401
from .congruences.sha import sha_coverings
from .congruences.visible import congruent_family, visible_coverings
from .core.collector import guard_ipython as _guard_ipython
from .core.groups.transformation import Transformation
from .core.models.model import Model
from .curves.binary_quartic import BinaryQuartic
from .curves.model import GenusOneModel
from .curves.normal_curve import NormalCurve
from .curves.pfaffian_model import PfaffianModel
from .curves.quadric_intersection import QuadricIntersection
from .curves.ternary_cubic import TernaryCubic
from .elliptic.composite import composite_coverings
from .elliptic.coverings import two_coverings
from .elliptic.generators import find_generators
from .elliptic.pairing import cassels_tate_pairing
from .elliptic.rank import independent_points, rank_bounds
from .elliptic.selmer import selmer_group
from .elliptic.selmer_group import SelmerGroup
from .equations.model_of_curve import model_of_curve
from .equations.solutions import rational_solutions
from .genus_two.covering import Genus2Covering
from .klein.matrix import KleinMatrix
from .klein.secants import secant_ideal
from .marked.cube import RubiksCube
from .marked.hypercube import Hypercube
from .marked.two_two import TwoTwoForm
from .text.batch import simplify_all
from .text.reading import read_model, read_models

_guard_ipython()

__version__ = "0.2.0"

__all__ = [
    "BinaryQuartic",
    "Genus2Covering",
    "GenusOneModel",
    "Hypercube",
    "KleinMatrix",
    "Model",
    "NormalCurve",
    "PfaffianModel",
    "QuadricIntersection",
    "RubiksCube",
    "SelmerGroup",
    "TernaryCubic",
    "Transformation",
    "TwoTwoForm",
    "cassels_tate_pairing",
    "composite_coverings",
    "congruent_family",
    "examples",
    "find_generators",
    "independent_points",
    "model_of_curve",
    "rank_bounds",
    "rational_solutions",
    "read_model",
    "read_models",
    "secant_ideal",
    "selmer_group",
    "sha_coverings",
    "simplify_all",
    "two_coverings",
    "visible_coverings",
]
