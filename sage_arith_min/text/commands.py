"""What the command line does with one model."""

from __future__ import annotations

import json
from concurrent.futures import Executor
from typing import Any, NamedTuple

from sage.all import ZZ
from sage.structure.element import Matrix

from ..core.models.elliptic import EllipticModel
from ..core.models.minimisable import MinimisableModel
from ..core.models.model import Model
from ..core.places import Place, places_of
from ..core.reading.scalars import bracketed
from ..core.running.deadline import Deadline
from ..descent import generators
from ..genus_one.curve_model import CurveModel
from ..genus_one.search.driver import Interrupted, checked_bound
from ..genus_two.covering import Genus2Covering
from .curves import read_elliptic_curve
from .reading import read_model
from .records import Record


class Request(NamedTuple):
    """A command and its options."""

    command: str
    as_json: bool
    primes: list[int] | None
    effort: int
    bound: int | None
    timeout: float | None


class Outcome(NamedTuple):
    """A line of output, and the reason if there is none or it is incomplete."""

    output: str | None
    problem: str = ""
    is_interrupted: bool = False


def _strings(value: Any) -> Any:
    """Write numbers as strings, which no reader of JSON rounds."""
    if isinstance(value, (list, tuple, Matrix)):
        return [_strings(list(x) if isinstance(value, Matrix) else x) for x in value]
    return str(value)


def _levels(model: EllipticModel, primes: list[int] | None) -> dict[str, int]:
    """Return the levels that are not zero, at these primes or at all."""
    places, found = places_of(model.base_ring()), set(map(ZZ, primes or []))
    if primes is None:
        raw = model._raw
        denominator = places.denominator(raw.vector)
        invariants = raw.invariants_at(raw.walk().scale(denominator))

        def note(place: Place) -> None:
            if place.characteristic.is_prime(proof=False):
                found.add(place.characteristic)

        places.sweep(lambda: invariants, note, raw.vector)
        found.update(denominator.support())
    return {str(p): int(level) for p in sorted(found) if (level := model.level(p))}


def _listed(model: Any) -> list[Any]:
    """Return the list that describes a model in full."""
    if isinstance(model, Genus2Covering) and not model.sextic().is_monic():
        return [model.sextic().list(), model.scale(), model.coefficients()[1:]]
    return model.coefficients()


def minimisable(model: Model) -> MinimisableModel:
    """Return a model, unless it is of the one kind that has no minimisation."""
    if not isinstance(model, MinimisableModel):
        raise NotImplementedError("a Klein matrix can only be reduced")
    return model


def _heading(record: Record, model: Model) -> dict[str, Any]:
    return {
        "line": record.line,
        "kind": type(model).__name__,
        "coefficients": _strings(model.coefficients()),
    }


def _as_lists(value: Any) -> Any:
    return [_as_lists(x) for x in value] if isinstance(value, (list, tuple)) else value


def _points(request: Request, record: Record, executor: Executor | None) -> Outcome:
    model, is_interrupted = read_model(record.checked_text()), False
    if not isinstance(model, CurveModel):
        raise NotImplementedError(f"there is no search for points on a {type(model).__name__}")
    try:
        found = model._search(request.bound, deadline=Deadline(request.timeout), executor=executor)
    except Interrupted as interrupt:
        found, is_interrupted = interrupt.found, True
    details = {"points": _strings(found.points), "searched": str(found.searched)}
    if request.as_json:
        output = json.dumps({**_heading(record, model), **details})
    else:
        output = bracketed(_as_lists(found.points))
    return Outcome(output, "" if found.is_complete else found.shortfall(), is_interrupted)


def _generators(request: Request, record: Record) -> Outcome:
    curve = read_elliptic_curve(record.checked_text())
    bound = checked_bound(request.bound or generators.BOUND, 4)
    found = generators.search(curve, [], bound, Deadline(request.timeout))
    points = [list(P)[:2] for P in found.points]
    details = {
        "line": record.line,
        "curve": _strings(curve.a_invariants()),
        "points": _strings(points),
        "rank": [len(points), found.rank_bound],
        "saturated": found.is_saturated,
    }
    output = json.dumps(details) if request.as_json else bracketed(points)
    return Outcome(output, found.shortfall() or "", found.is_interrupted)


def _answer(request: Request, record: Record) -> str:
    model: Any = read_model(record.checked_text())
    if request.command != "reduce":
        minimisable(model)
    details: dict[str, Any] = {}
    if request.command == "invariants":
        invariants = [value for value, _ in model._raw.invariants]
        shown = invariants[:3] if isinstance(model, EllipticModel) else invariants
        details["invariants"] = _strings(shown)
    else:
        options: dict[str, Any] = {} if request.command == "reduce" else {"primes": request.primes}
        if request.command in ("simplify", "reduce"):
            options["effort"] = request.effort
        model, g = getattr(model, request.command)(transformation=True, **options)
        shown = _listed(model)
        details["transformation"] = _strings(g.parts())
    if not request.as_json:
        return bracketed(shown)
    smooth = isinstance(model, EllipticModel) and not model.is_singular()
    details["levels"] = _levels(model, request.primes) if smooth else None
    has_jacobian = smooth or not isinstance(model, MinimisableModel)
    details["jacobian"] = _strings(model.jacobian().a_invariants()) if has_jacobian else None
    if isinstance(model, Genus2Covering):
        details["sextic"] = _strings(model.sextic().list())
    return json.dumps({**_heading(record, model), **details})


def carry_out(request: Request, record: Record, executor: Executor | None = None) -> Outcome:
    """Work on one model. No fault of it stops the others."""
    try:
        if request.command == "points":
            return _points(request, record, executor)
        if request.command == "generators":
            return _generators(request, record)
        return Outcome(_answer(request, record))
    except (TypeError, ValueError, NotImplementedError) as error:
        return Outcome(None, str(error))
    except Exception as error:
        return Outcome(None, f"internal error, {type(error).__name__}: {error}")
