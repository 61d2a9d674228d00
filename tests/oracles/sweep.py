"""A call of every public method, on a random model of any kind over any field."""

import inspect
import traceback
from functools import partial
from pathlib import Path

from sage.all import (
    GF,
    QQ,
    EllipticCurve,
    FunctionField,
    LaurentSeriesRing,
    NumberField,
    Qp,
    QuadraticField,
    SageObject,
    dumps,
    identity_matrix,
    latex,
    loads,
    next_prime,
    pari,
    sage_input,
)
from sage.rings.padics.precision_error import PrecisionError

import sage_arith_min
from oracles.fields import SETTINGS, Setting, function_field, local_field, number_field, x
from oracles.helpers import GENUS_ONE, LARGE_PRIME, LENGTHS, MARKED, smooth_model, with_matrices
from sage_arith_min import (
    Genus2Covering,
    KleinMatrix,
    PfaffianModel,
    RubiksCube,
    TernaryCubic,
    read_model,
)
from sage_arith_min.core.algebra.fields import require_schemes

KINDS = [*GENUS_ONE, *MARKED, Genus2Covering, KleinMatrix]


def finite_field(field):
    generators = [field.gen() ** i for i in range(field.degree())]
    return Setting(field, None, field.one(), None, generators)


def relative_field():
    field = NumberField([x**2 + 1, x**2 - 3], "a,b")
    prime = field.primes_above(5)[0]
    return Setting(field, prime, field(5), None, [field(1), *map(field, field.gens())])


BEYOND_SINGULAR = next_prime(2**29)
FIELDS = {
    "Q": Setting(QQ, 5, QQ(5), None, [QQ(1)]),
    **{f"F{q}": finite_field(GF(q)) for q in (2, 3, 8, 49, 101)},
    "F(2^20)": finite_field(GF(2**20)),
    "F(p), 30 bits": finite_field(GF(BEYOND_SINGULAR)),
    "F(p^2), 30 bits": finite_field(GF(BEYOND_SINGULAR**2)),
    "F(p), 301 bits": finite_field(GF(LARGE_PRIME, proof=False)),
    "relative": relative_field(),
    "not monic": number_field(NumberField(3 * x**2 - 2, "a"), 5),
    "Q(i)(t)": function_field(FunctionField(QuadraticField(-1), "t"), lambda t: t),
    "F(p)(t), 30 bits": function_field(GF(BEYOND_SINGULAR)["t"].fraction_field(), lambda t: t),
    "F(p)(t), 32 bits": function_field(GF(next_prime(2**31))["t"].fraction_field(), lambda t: t),
    "F(p)(t), 41 bits": function_field(FunctionField(GF(next_prime(2**40)), "t"), lambda t: t),
    "F7(t)": function_field(FunctionField(GF(7), "t"), lambda t: t),
    "Q7": local_field(Qp(7, 40)),
    "F7((t))": local_field(LaurentSeriesRing(GF(7), "t")),
    **SETTINGS,
}

#: For each kind, a point and the coefficients that vanish if it is on the curve.
POINTS = {
    "BinaryQuartic": ((1, 0, 0), [3]),
    "TernaryCubic": ((1, 0, 0), [0]),
    "QuadricIntersection": ((1, 0, 0, 0), [0, 10]),
    "PfaffianModel": ((1, 0, 0, 0, 0), range(5, 50, 5)),
    "TwoTwoForm": (((1, 0), (1, 0)), [0]),
    "RubiksCube": ((1, 0, 0), [0, 1, 2, 9, 18]),
    "Hypercube": (((1, 0), (1, 0)), [0, 1]),
}


def element(setting, rng):
    return setting.integer(rng) + (rng.random() < 0.2) * setting.pi


def elliptic_curve(setting, rng):
    """A curve through (0, 0) and (1, 0)."""
    while True:
        a1, a2, a3 = (element(setting, rng) for _ in range(3))
        try:
            return EllipticCurve(setting.field, [a1, a2, a3, -1 - a2, 0])
        except ArithmeticError:
            continue


def covering(setting, rng):
    while True:
        draws = [element(setting, rng) for _ in range(LENGTHS[Genus2Covering])]
        try:
            return read_model([1, *draws], setting.field)
        except (ValueError, PrecisionError) as error:
            if "repeated root" not in str(error) and "discriminant" not in str(error):
                raise


def pointed_model(kind, setting, rng):
    if kind is KleinMatrix:
        model, point = pointed_model(PfaffianModel, setting, rng)
        return kind(model), point
    if kind is Genus2Covering:
        return covering(setting, rng), None
    point, zeros = POINTS[kind.__name__]
    while True:
        draws = [element(setting, rng) * (i not in zeros) for i in range(LENGTHS[kind])]
        try:
            if (model := smooth_model(kind, draws)) is not None:
                return model, point
        except PrecisionError:
            continue


def public_methods(value):
    """A map hides those that it inherits from Sage's isogenies."""
    names = (name for name in dir(type(value)) if name[0] != "_" and hasattr(value, name))
    return [name for name in names if not hasattr(SageObject, name)]


class Sweep:
    """Iterating gives names and calls. Each call must be made before the next is asked for."""

    def __init__(self, kind, setting, rng):
        self.kind, self.setting, self.rng = kind, setting, rng
        self.results = {}

    def arguments(self, name, method):
        """A value for each argument that needs one, chosen by its name."""
        model, field = self.model, self.setting.field
        curve = partial(elliptic_curve, self.setting, self.rng)
        makers = {
            "point": lambda: (0, 0) if name == "from_elliptic_curve" else self.point,
            "second": lambda: (1, 0),
            "E": curve,
            "P": lambda: (0, 1, 0) if name == "preimages" else curve()(0, 0),
            "bound": lambda: None if field.is_finite() else 10,
            "first": lambda: field.cardinality() > 10 if name == "rational_points" else (0, 0),
            "p": lambda: self.setting.p,
            "ring": lambda: field,
            "base_ring": lambda: field,
            "other": lambda: model,
            "equations": model.equations,
            "cubic": lambda: pointed_model(TernaryCubic, self.setting, self.rng)[0],
            "n": lambda: 5,
            "r": lambda: 1,
            "a": lambda: 1,
            "b": lambda: 2,
            "origin": lambda: [0, 1, 2, -2, -1],
            "lam": lambda: 3,
            "taus": lambda: [1, 1, 1, 1, 3] if name == "mu5" else [1, 1, 3, 3, 3, 3, 2],
            "f": lambda: model.sextic(),
            "xi": lambda: 1,
            "m": lambda: 1,
        }
        return {
            key: makers[key]()
            for key, parameter in inspect.signature(method).parameters.items()
            if key in ("p", "base_ring", "n")
            or (key, name) == ("bound", "rational_points")
            or (key == "first" and field.is_finite())
            or (key, name) == ("point", "weierstrass_isomorphism")
            or (parameter.default is parameter.empty and key != "options")
        }

    def call(self, owner, name):
        method = getattr(owner, name)
        if name in ("from_elliptic_curve", "from_point"):
            require_schemes(self.setting.field)  # or there is no curve to give them
        if name == "transformation":
            result = with_matrices(owner, self.matrix)
        elif name in ("from_quartic", "from_cubic") and self.kind in MARKED:
            require_schemes(self.setting.field)
            curve, lower = elliptic_curve(self.setting, self.rng), GENUS_ONE[name == "from_cubic"]
            origin = (0, 1, 0) if lower is TernaryCubic else (1, 0, 0)
            result = method(lower.from_elliptic_curve(curve), curve(0, 0), origin)
        elif name == "from_point" and self.kind is Genus2Covering:
            t = self.setting.field["x"].gen()
            result = method(t**5 - t + 1, (t, 1))
        elif name == "project" and self.kind is RubiksCube:
            result = method((self.point, self.point))
        else:
            result = method(**self.arguments(name, method))
        self.results[name] = result
        return repr(result)

    def matrix(self, n):
        result = identity_matrix(self.setting.field, n)
        result[0, 1], result[n - 1, 0] = self.setting.integer(self.rng), n > 2
        return result

    def build(self):
        self.model, self.point = pointed_model(self.kind, self.setting, self.rng)
        self.results["model"] = self.model

    def of_object(self, label, value):
        for name in public_methods(value):
            yield f"{label}.{name}", partial(self.call, value, name)
        for name, function in [("repr", repr), ("latex", latex)]:
            yield f"{name}({label})", partial(function, value)
        yield f"load({label})", lambda: loads(dumps(value))

    def __iter__(self):
        yield "build", self.build
        if "model" not in self.results:
            return
        model, point = self.model, self.point
        yield from self.of_object("m", model)
        yield "hash(m)", lambda: hash(model)
        yield "sage_input(m)", lambda: sage_input(model)
        yield "point in m", lambda: (point or (1, 0, 0, 0, 0, 0)) in model
        yield "pari(m)", lambda: pari(model)
        if hasattr(model, "minimise"):
            yield "m.is_minimal()", model.is_minimal
        if hasattr(model, "weierstrass_isomorphism"):
            yield "m.weierstrass_isomorphism()", model.weierstrass_isomorphism
        g = self.results["transformation"]
        yield from self.of_object("g", g)
        yield "hash(g)", lambda: hash(g)
        yield "g * m", lambda: (g * ~g) * (g * model)
        if point is not None:
            yield "g(point)", lambda: g(point)
        for name in ("two_covering_map", "covering_map", "weierstrass_isomorphism"):
            if (f := self.results.get(name)) is not None:
                yield from self.of_object(name, f)
            if f is not None and point is not None:
                yield f"{name}(point)", partial(f, point)
        if f is not None:
            yield "inverse(origin)", lambda: (~f)(f(point))
        if f is not None and "covering_map" in self.results:
            yield "inverse(image)", lambda: f((~f)(self.results["covering_map"](point)))


def is_raised_by_package(error):
    """Whether an error comes from one of the package's own ``raise`` statements."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    is_inside = Path(sage_arith_min.__file__).parent in Path(frame.filename).parents
    return is_inside and frame.line.startswith("raise")
