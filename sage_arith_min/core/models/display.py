"""Printing and typesetting for the kinds that the papers write as one matrix."""

from __future__ import annotations

from typing import Callable

from sage.all import latex

from ..algebra.arrays import Matrix
from .model import Model


class ShownAsMatrix(Model):
    """A model that is shown as the value of its ``matrix`` method."""

    matrix: Callable[[], Matrix]

    def _display(self) -> str:
        return str(self.matrix().str())

    def _latex_(self) -> str:
        return str(latex(self.matrix()))
