"""The names under which files saved with version 0.1 refer to classes.

Models and transformations were always saved through :mod:`.core.storage`. But a saved map,
explanation or class names the modules of that version, and ``load`` imports them. So each is
given a stand-in here, inside this package's own namespace.
"""

from __future__ import annotations

import sys
from types import ModuleType

from .core.algebra.weierstrass import Weierstrass
from .core.groups.action import Factor, Shear
from .core.groups.transformation import Transformation
from .core.models.explanation import Explanation, Step
from .core.models.model import Model
from .curves.binary_quartic import BinaryQuartic
from .curves.pfaffian_model import PfaffianModel
from .curves.quadric_intersection import QuadricIntersection
from .curves.ternary_cubic import TernaryCubic
from .genus_one.morphisms.covering import CoveringMap
from .genus_one.morphisms.isomorphism import Isomorphism


class _Remains:
    """Holds the attributes of a private object, from which a map is then built afresh."""

    def _shear_parts(self) -> None:
        """A saved action refers to this method, and nothing calls it."""

    _shift_parts = _shear_parts


_CLASSES: dict[str, dict[str, type]] = {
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

for _old, _classes in _CLASSES.items():
    _name = f"{__package__}.{_old}"
    vars(sys.modules.setdefault(_name, ModuleType(_name))).update(_classes)
