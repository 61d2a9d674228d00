"""Keeping printed text away from other systems."""

from __future__ import annotations

from typing import Any

from sage.all import SageObject


class NotSentAsPrinted(SageObject):
    """Where an object has no conversion, Sage has PARI, Magma or another system evaluate its
    ``repr``. Ours are English, in which PARI finds variables. This base class refuses instead."""

    def _interface_init_(self, interface: Any = None) -> str:
        raise NotImplementedError(
            f"this {type(self).__name__} cannot be sent to that system: "
            f"only models can, to PARI, GP and Magma"
        )

    def _magma_init_(self, magma: Any) -> str:
        return self._interface_init_(magma)
