"""The names under which files saved with earlier versions refer to classes and functions.

Models and transformations were always saved through :mod:`.core.storage`. But a saved map,
explanation, class or function names the modules of its version, and ``load`` imports them. So each
is given a stand-in here, inside this package's own namespace.
"""

from __future__ import annotations

import sys
from types import ModuleType

from .congruences.visible import congruent_family, visible_coverings
from .core.algebra.weierstrass import Weierstrass
from .core.groups.action import Factor, Shear
from .core.groups.transformation import Transformation
from .core.models.explanation import Explanation, Step
from .core.models.model import Model
from .core.running.jobs import OutOfReach
from .curves.binary_quartic import BinaryQuartic
from .curves.curve_model import CurveModel
from .curves.model import GenusOneModel
from .curves.pfaffian_model import PfaffianModel
from .curves.quadric_intersection import QuadricIntersection
from .curves.ternary_cubic import TernaryCubic
from .elliptic.coverings import two_coverings
from .elliptic.generators import find_generators
from .genus_one.morphisms.covering import CoveringMap
from .genus_one.morphisms.isomorphism import Isomorphism


class _Remains:
    """Holds the attributes of a private object, from which a map is then built afresh."""

    def _shear_parts(self) -> None:
        """A saved action refers to this method, and nothing calls it."""

    _shift_parts = _shear_parts


_NAMES: dict[str, dict[str, object]] = {
    # Version 0.2.
    "descent.coverings": {"two_coverings": two_coverings},
    "descent.generators": {"find_generators": find_generators},
    "descent.visible": {
        "congruent_family": congruent_family,
        "visible_coverings": visible_coverings,
    },
    "genus_one.binary_quartic": {"BinaryQuartic": BinaryQuartic},
    "genus_one.curve_model": {"CurveModel": CurveModel},
    "genus_one.model": {"GenusOneModel": GenusOneModel},
    "genus_one.pfaffian_model": {"PfaffianModel": PfaffianModel},
    "genus_one.quadric_intersection": {"QuadricIntersection": QuadricIntersection},
    "genus_one.selmer.jobs": {"OutOfReach": OutOfReach},
    "genus_one.ternary_cubic": {"TernaryCubic": TernaryCubic},
    # Version 0.1.
    "core.action": {"Factor": Factor, "Shear": Shear},
    "core.explanation": {"Explanation": Explanation, "Step": Step},
    "core.model": {"Model": Model},
    "core.representation": {"Representation": _Remains},
    "core.transformation": {"Transformation": Transformation},
    "core.weierstrass": {"Weierstrass": Weierstrass},
    "genus_one.cubic": {"TernaryCubic": TernaryCubic},
    "genus_one.isomorphism": {"Chart": _Remains, "_QuarticChart": _Remains},
    "genus_one.links": {"Link": _Remains},
    "genus_one.maps": {"CoveringMap": CoveringMap, "Isomorphism": Isomorphism},
    "genus_one.pfaffian": {"PfaffianModel": PfaffianModel},
    "genus_one.quadrics": {"QuadricIntersection": QuadricIntersection},
    "genus_one.quartic": {"BinaryQuartic": BinaryQuartic},
    "genus_one.quartic_algebra": {"QuarticAction": _Remains},
}

_NAMES["genus_one.selmer"] = {}  # importing a module imports its folder first

for _old, _members in _NAMES.items():
    _name = f"{__package__}.{_old}"
    vars(sys.modules.setdefault(_name, ModuleType(_name))).update(_members)
