"""What the command line does with one model."""

from __future__ import annotations

import json
from concurrent.futures import Executor
from typing import Any, Callable, NamedTuple

from sage.all import QQ, ZZ
from sage.structure.element import Matrix

from ..core.algebra.elliptic_curves import WeierstrassCurve
from ..core.models.elliptic import EllipticModel
from ..core.models.minimisable import MinimisableModel
from ..core.models.model import Model
from ..core.places import Place, places_of
from ..core.reading.scalars import bracketed
from ..core.running import advice
from ..core.running.deadline import Deadline
from ..elliptic import generators, rank
from ..elliptic.reading import any_curve_of, any_curves_in, curve_of, curves_in, looks_like_curve
from ..genus_one.search.driver import Interrupted, checked_bound, largest_bound
from ..genus_two import sieve
from ..genus_two.covering import Genus2Covering
from ..genus_two.curve import Genus2Curve
from ..klein.matrix import KleinMatrix
from ..mordell_weil.strategy import BOUND, HEIGHT
from .reading import model_of, models_in
from .records import Record
from .solving import COUNT, first_solutions

#: The commands whose files hold curves or equations, and not models.
_READERS: dict[str, Callable[[str], list[Any]]] = {
    "generators": curves_in,
    "rank": any_curves_in,
    "solve": lambda text: [text],
}


class Request(NamedTuple):
    """A command and its options."""

    command: str
    as_json: bool
    primes: list[int] | None
    effort: int
    bound: int | None
    timeout: float | None
    height: float = HEIGHT
    solutions: int = COUNT


class Outcome(NamedTuple):
    """A line of output, and the reason if there is none or it is incomplete."""

    output: str | None
    problem: str = ""
    is_interrupted: bool = False
    #: A remark that is no failure.
    note: str = ""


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
    if isinstance(model, Genus2Covering) and not model._curve.is_monic_sextic():
        return [model._curve.polynomial.list(), model.scale(), model.coefficients()[1:]]
    return model.coefficients()


def _curve_of(model: Any) -> Any:
    """Return the model that has the invariants and the points."""
    return model.normal_curve() if isinstance(model, KleinMatrix) else model


def _heading(record: Record, model: Model) -> dict[str, Any]:
    return {
        "line": record.line,
        "kind": type(model).__name__,
        "coefficients": _strings(model.coefficients()),
    }


def _as_lists(value: Any) -> Any:
    return [_as_lists(x) for x in value] if isinstance(value, (list, tuple)) else value


def _points(request: Request, record: Record, model: Model, executor: Executor | None) -> Outcome:
    is_interrupted = False
    try:
        found = _curve_of(model)._search(
            request.bound or 0, deadline=Deadline(request.timeout), executor=executor
        )
    except Interrupted as interrupt:
        found, is_interrupted = interrupt.found, True
    details = {"points": _strings(found.points), "searched": str(found.searched)}
    if request.as_json:
        output = json.dumps({**_heading(record, model), **details})
    else:
        output = bracketed(_as_lists(found.points))
    return Outcome(output, "" if found.is_complete else found.shortfall(), is_interrupted)


def _generators(request: Request, record: Record, curve: Any) -> Outcome:
    bound = checked_bound(request.bound or BOUND, largest_bound(4))
    found = generators.search(curve, [], bound, Deadline(request.timeout), height=request.height)
    points = [list(P)[:2] for P in found.points]
    details = {
        "line": record.line,
        "curve": _strings(curve.a_invariants()),
        "points": _strings(points),
        "rank": [len(points), found.rank_bound],
        "saturated": found.is_saturated,
    }
    if not found.is_saturated:
        details["saturated_to"] = found.saturated_to
    output = json.dumps(details) if request.as_json else bracketed(points)
    return Outcome(output, found.shortfall() or "", found.is_interrupted)


def _rank(request: Request, record: Record, curve: WeierstrassCurve | Genus2Curve) -> Outcome:
    deadline = Deadline(request.timeout)
    if isinstance(curve, Genus2Curve):
        bound = checked_bound(request.bound or rank.BOUND, sieve.LARGEST_BOUND)
        found, written = rank.search(curve, bound, deadline), [curve.g.list(), curve.h.list()]
        points = [[u.list(), v.list()] for u, v in found.points]
    else:
        bound = checked_bound(request.bound or BOUND, largest_bound(4))
        found = rank.of_elliptic_curve(curve, bound, deadline, request.height)
        written = curve.a_invariants()
        points = [list(P)[:2] for P in found.points]
    bounds = [len(points), found.rank_bound]
    details = {
        "line": record.line,
        "curve": _strings(written),
        "rank": bounds,
        "points": _strings(points),
    }
    plain = bracketed([len(points), "oo" if found.rank_bound is None else found.rank_bound])
    output = json.dumps(details) if request.as_json else plain
    return Outcome(output, found.shortfall() or "", found.is_interrupted)


def _solve(request: Request, record: Record, equations: str) -> Outcome:
    solutions = first_solutions(equations, request.solutions, request.timeout)
    details = {
        "line": record.line,
        "solutions": solutions.found,
        "complete": len(solutions.found) < request.solutions and not solutions.shortfall,
    }
    output = json.dumps(details) if request.as_json else solutions.written()
    return Outcome(output, solutions.shortfall, solutions.is_interrupted)


@advice.offering("name the primes that you know, by --primes", overrides=True)
def _answer(request: Request, record: Record, model: Any) -> str:
    details: dict[str, Any] = {}
    if request.command == "invariants":
        invariants = [value for value, _ in _curve_of(model)._raw.invariants]
        shown = invariants if isinstance(model, Genus2Covering) else invariants[:3]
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
    curve = _curve_of(model)
    smooth = isinstance(curve, EllipticModel) and not curve.is_singular()
    details["levels"] = _levels(curve, request.primes) if smooth else None
    if isinstance(model, MinimisableModel):
        jacobian = model.jacobian() if smooth else None
    else:
        jacobian = model.jacobian(minimal=request.primes is None)
    details["jacobian"] = None if jacobian is None else _strings(jacobian.a_invariants())
    if isinstance(model, Genus2Covering):
        details["sextic"] = _strings(model.sextic().list())
    return json.dumps({**_heading(record, model), **details})


def _failure(error: Exception) -> Outcome:
    if isinstance(error, (TypeError, ValueError, NotImplementedError)):
        return Outcome(None, str(error))
    return Outcome(None, f"internal error, {type(error).__name__}: {error}")


def _outcome(request: Request, record: Record, data: Any, executor: Executor | None) -> Outcome:
    try:
        if request.command == "generators":
            return _generators(request, record, curve_of(data))
        if request.command == "rank":
            return _rank(request, record, any_curve_of(data))
        if request.command == "solve":
            return _solve(request, record, data)
        if request.command == "points":
            return _points(request, record, model_of(data, QQ), executor)
        return Outcome(_answer(request, record, model_of(data, QQ)))
    except Exception as error:
        return _failure(error)


def _note(request: Request, record: Record, data: Any) -> str:
    is_explicit = request.command in _READERS or "GenusOneModel" in record.text
    if is_explicit or not looks_like_curve(data):
        return ""
    return (
        "note: five numbers are read as a quartic; for the elliptic curve with these "
        "a-invariants, write EllipticCurve([...])"
    )


def _labelled(request: Request, output: str, label: str) -> str:
    if request.as_json:
        return json.dumps({"label": label, **json.loads(output)})
    return f"{label}\t{output}"


@advice.offering("set a limit, by --timeout")
def carry_out(request: Request, record: Record, executor: Executor | None = None) -> list[Outcome]:
    """Work on each model of a record. No fault of one stops the others."""
    try:
        items = _READERS.get(request.command, models_in)(record.checked_text())
    except Exception as error:
        return [_failure(error)]
    outcomes = []
    labels = record.labels * len(items) if len(record.labels) == 1 else record.labels
    for number, data in enumerate(items, 1):
        outcome = _outcome(request, record, data, executor)
        label = labels[number - 1] if len(labels) == len(items) else ""
        if label and outcome.output is not None:
            outcome = outcome._replace(output=_labelled(request, outcome.output, label))
        if outcome.problem and len(items) > 1:
            place = f"model {number} of {len(items)}"
            place += f" ({label})" if label and len(record.labels) > 1 else ""
            outcome = outcome._replace(problem=f"{place}: {outcome.problem}")
        outcomes.append(outcome._replace(note=_note(request, record, data)))
        if outcome.is_interrupted:
            break
    return outcomes
