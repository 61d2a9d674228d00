"""Bad input gets an error that names the cause."""

import subprocess
import sys
from pathlib import Path

import pytest
from sage.all import GF, QQ, RR, SR, ZZ, PolynomialRing, QpER, Qq, QQbar, Zmod, matrix, sin

from sage_arith_min import PfaffianModel

a, b, c, d, e = PolynomialRing(QQ, "a,b,c,d,e").gens()
FORMS = [a, b, c, d, e, a, b, c, d, e]
GOOD = PfaffianModel.hesse(1, 2)
ONE = matrix.identity(5)


@pytest.mark.parametrize(
    "data, error, words",
    [
        ([1] * 49, ValueError, "50 coefficients.*got 49"),
        ([], ValueError, "got 0"),
        ([1] * 10, ValueError, "50 coefficients"),
        (7, TypeError, "got 7"),
        (None, TypeError, "got None"),
        ([None] * 50, TypeError, "got None"),
        ([1.5] * 50, TypeError, "floating-point value 1.5"),
        ([RR(2)] * 50, TypeError, "floating-point"),
        ([1j] * 50, TypeError, "floating-point"),
        ([f.change_ring(RR) for f in FORMS], TypeError, "floating-point"),
        ([SR.var("u") * 0.5] * 10, TypeError, "floating-point"),
        ([sin(SR.var("u"))] * 10, ValueError, "polynomial.*sin"),
        (["__import__('os').getpid()"] * 50, ValueError, "__import__"),
        ([a * b, *FORMS[1:]], ValueError, r"degree 1, got degree 2: a\*b"),
        ([a + 1, *FORMS[1:]], ValueError, r"homogeneous.*a \+ 1"),
        (PolynomialRing(QQ, 2, "u,v").gens() * 5, ValueError, "5 variables.*u, v"),
        (matrix(5, lambda i, j: FORMS[i + j]), ValueError, r"alternating.*\(1, 1\) is a"),
        (matrix(5, lambda i, j: (i != j) * FORMS[i + j]), ValueError, "alternating.*are b and b"),
        (matrix(4, 4), ValueError, "5 x 5"),
        ([GF(3)(1), GF(5)(1)] * 25, TypeError, "one ring"),
    ],
)
def test_bad_data(data, error, words):
    with pytest.raises(error, match=words):
        PfaffianModel(data)


@pytest.mark.parametrize("ring", [RR, Zmod(6), 5, "QQ"], ids=str)
def test_bad_base_ring(ring):
    with pytest.raises(TypeError, match="base ring must be"):
        PfaffianModel([1] * 50, ring)
    with pytest.raises(TypeError, match="base ring must be"):
        GOOD.change_ring(ring)


def test_padic_fields_that_sage_cannot_serve():
    with pytest.raises(NotImplementedError, match="relaxed"):
        GOOD.change_ring(QpER(5))
    with pytest.raises(NotImplementedError, match="must use FLINT"):
        GOOD.change_ring(Qq(ZZ(4), names="a", implementation="NTL"))


def test_coefficient_outside_the_base_ring():
    with pytest.raises(ValueError, match="must lie in Finite Field of size 2, got 1/2"):
        PfaffianModel.hesse(1, QQ(1) / 2).change_ring(GF(2))


@pytest.mark.parametrize("method", ["level", "minimise", "is_minimal", "is_integral"])
@pytest.mark.parametrize("p", [6, 1, 0, -3, 2.0, QQ(1) / 2, "two", GF(5)(2)], ids=str)
def test_p_must_be_prime(method, p):
    with pytest.raises((TypeError, ValueError), match="p must be a prime number, got"):
        getattr(GOOD, method)(p)


def test_ways_to_name_a_prime():
    m = PfaffianModel.hesse(3, 6)
    assert m.level(3) == m.level(ZZ(3)) == m.level(QQ(3)) == m.level(ZZ.ideal(3)) == 5
    with pytest.raises(TypeError, match="p must be a prime number, got None"):
        m.level()
    with pytest.raises(TypeError, match="True or False, got 3"):
        m.simplify(3)
    with pytest.raises(ValueError, match="not both"):
        m.minimise(2, primes=[3])
    with pytest.raises(TypeError, match="list of primes"):
        m.minimise(primes=3)


@pytest.mark.parametrize("scale", [0, 1, 10**100])
@pytest.mark.parametrize(
    "method",
    [
        "minimise",
        "reduce",
        "simplify",
        "is_minimal",
        "jacobian",
        "double",
        "reduction_covariant",
        "syzygetic_tuples",
    ],
)
def test_singular_models_are_refused(method, scale):
    with pytest.raises(ValueError, match="must be non-singular"):
        getattr(PfaffianModel.hesse(scale, 0), method)()


def test_bad_transformations():
    with pytest.raises(TypeError, match=r"parts \(A, B\), got 1 part"):
        GOOD.transformation(ONE)
    with pytest.raises(ValueError, match="B must be invertible"):
        GOOD.transformation(ONE, 0 * ONE)
    with pytest.raises(ValueError, match="A must be a 5 x 5 matrix"):
        GOOD.transformation(matrix.identity(4), ONE)
    with pytest.raises(TypeError, match="floating-point"):
        GOOD.transformation(ONE, ONE.change_ring(RR))
    with pytest.raises(TypeError, match="same base field"):
        GOOD.transformation(ONE, ONE) * GOOD.change_ring(GF(7))
    with pytest.raises(TypeError):
        GOOD.transformation(ONE, ONE) * 3


def test_bad_precision():
    with pytest.raises(ValueError, match="at least 2"):
        GOOD.reduction_covariant(0)
    with pytest.raises(TypeError, match="number of bits"):
        GOOD.syzygetic_tuples(1e-9)
    with pytest.raises(ValueError, match="algorithm must be"):
        GOOD.reduction_covariant(algorithm="fast")


@pytest.mark.parametrize("field", [GF(7), QQbar], ids=str)
@pytest.mark.parametrize("method", ["minimise", "reduce", "simplify"])
def test_unsupported_fields_are_named(method, field):
    with pytest.raises(NotImplementedError, match=f"implemented over Q.*not over {field}"):
        getattr(GOOD.change_ring(field), method)()


def test_import_without_sage_says_how_to_get_it():
    root = Path(__file__).parent.parent
    code = "import sys; sys.path.insert(0, sys.argv[1]); import sage_arith_min"
    run = subprocess.run(
        [sys.executable, "-I", "-S", "-c", code, str(root)], capture_output=True, text=True
    )
    assert "ImportError: sage_arith_min needs SageMath" in run.stderr
