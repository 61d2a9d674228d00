"""A minimisation told step by step."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.rings.padics.precision_error import PrecisionError

from ..algebra import linear
from ..algebra.arrays import Array
from ..groups.transformation import Transformation
from ..groups.walk import Walk
from ..interfaces import NotSentAsPrinted
from ..minimisation.driver import falls
from ..minimisation.elliptic import RawElliptic
from ..minimisation.raw import RawModel
from ..places import Place
from .model import Model

_SPACES = ["nothing", "the point", "the line through", "the plane through", "the 3-space through"]


class Step(NamedTuple):
    """One step: what was seen modulo p, the move, and the model and level that it led to."""

    observation: str
    transformation: Transformation
    model: Model
    level: int


def _subspace(rows: Array) -> str:
    points = ["(" + " : ".join(map(str, row)) + ")" for row in linear.echelon(rows)[0]]
    return f"{_SPACES[len(points)]} {', '.join(points)}"


def _source_if_critical(raw: RawModel, walk: Walk, place: Place) -> str | None:
    """Return where the model at the end of a walk is shown to be minimal, if it is critical."""
    try:
        if isinstance(raw, RawElliptic) and raw.critical_form(walk, place) is not None:
            return raw.critical_source
    except PrecisionError:  # the steps need fewer digits, and have their own reason
        pass
    return None


class Explanation(NotSentAsPrinted):
    """The steps of a minimisation at one place. It prints as an account of them.

    ``steps`` lists them, ``levels`` has the level before the first and after each, and
    ``reason`` says why the last model is minimal, or why that is in doubt.
    """

    _verdict = "is minimal"

    def __init__(self, model: Model, raw: RawModel, place: Place, level: int) -> None:
        self.steps: list[Step] = []
        self.levels = [level]
        self._moves: list[str] = []
        self._model, self._place, self._measure = model, place, raw.measure
        walk = start = model._walk()
        if not place.divides(0, walk.coefficients):
            walk = walk.primitive(place)
            self._record(start, walk.noting("the model is not integral"))
        tried: list[Walk | None] = []

        def observe(before: Walk, after: Walk | None) -> None:
            tried.append(after)
            if after is not None:
                self._record(before, after)

        lowest, lower = self.levels[-1], walk
        for lower in falls(raw, walk, place, observe):
            tried, lowest = [], level + lower.rise(place)
        same_level = (w for w in tried if w is not None and level + w.rise(place) == lowest)
        onward = (_source_if_critical(raw, w, place) for w in same_level)
        if not tried:
            self.reason = "its invariants allow no smaller value"
        elif judged := raw.judgement(lower, place):
            self._verdict = "is taken to be minimal" if judged[0] else "may not be minimal"
            self.reason = judged[1]
        elif source := _source_if_critical(raw, lower, place):
            self.reason = f"it is critical ({source})"
        elif source := next(filter(None, onward), None):
            self.reason = f"its steps lead to a critical model of the same level ({source})"
        elif tried[-1] is None:
            self.reason = "its reduction has none of the shapes that a non-minimal model must have"
        elif self.levels[-1] > lowest:
            self.reason = "the last step went up, which never happens from a non-minimal model"
        else:
            self.reason = f"a non-minimal model would have gone down within {raw.step_bound} steps"
        self._lowest = lowest

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Version 0.1 did not save the name of the measure."""
        self.__dict__.update({"_measure": state["_model"]._raw.measure, **state})

    def _record(self, before: Walk, after: Walk) -> None:
        action, place = before.action, self._place
        parts = action.complete(action.product(after.moves[len(before.moves) :]), before.field)
        notes = after.notes[len(before.notes) :]
        seen = "; ".join(
            label if rows is None else f"{label} {_subspace(rows)}" for label, rows in notes
        )
        sizes = (
            f"v({'det ' * bool(factor.shape)}{factor.name}) = "
            f"{place.valuation(linear.determinant(action.basis(parts, i)))}"
            for i, factor in enumerate(action.factors)
            if len(factor.shape) != 1
        )
        self._moves.append(", ".join(sizes))
        self.levels.append(self.levels[0] + after.rise(place))
        move = Transformation(action, before.field, parts)
        self.steps.append(Step(seen, move, self._model._at(after), self.levels[-1]))

    def _repr_(self) -> str:
        measure = self._measure
        lines = [f"At {self._place}, the {measure} is {self.levels[0]}."]
        for k, (step, move) in enumerate(zip(self.steps, self._moves), start=1):
            lines += [
                f"{k}. Seen: {step.observation}.",
                f"   Move: {move}. The {measure} is {step.level}.",
            ]
        return "\n".join(
            [*lines, f"The model of {measure} {self._lowest} {self._verdict}: {self.reason}."]
        )
