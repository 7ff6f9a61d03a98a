"""Values that an earlier release read correctly, and names that can be read in two ways."""

import warnings
from decimal import Decimal
from fractions import Fraction

import fapkc_keygen as fk
import galois
import mpmath
import numpy as np
import pytest
import sympy as sp
from sage.all__sagemath_flint import AA
from sage.all__sagemath_modules import (
    CC,
    GF,
    QQ,
    RDF,
    RR,
    ZZ,
    FunctionField,
    LaurentPolynomialRing,
    LaurentSeriesRing,
    PowerSeriesRing,
    matrix,
    vector,
)

T = fk.TransferFunction
z, a, x, D = sp.symbols("z a x D")
sage_a = ZZ["a"].gen()


def read(*arguments, **keywords):
    """The function, and the warnings about it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        H = T(*arguments, **keywords)
    assert all(warning.filename == __file__ for warning in caught)
    return H, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("number", [ZZ, QQ, RR, GF(3), Fraction, Decimal, mpmath.mpf])
def test_coefficient_matrices_may_be_lists_of_any_numbers(number):
    H = [[[number(1), number(2)]], [[number(0), number(1)]]]
    assert read(H, q=3) == (T([["1", "2 + z"]], q=3), "")


def test_their_rows_may_be_sage_vectors_or_ranges():
    expected = T([["1", "2 + z"]], q=3)
    assert T([matrix(GF(3), [[1, 2]]).rows(), [vector(ZZ, [0, 1])]]) == expected
    assert T([[[1, 2]], [range(2)]], q=3) == expected
    assert T([[[ZZ(1), ZZ(0)]]]) == T([["1", "0"]])


@pytest.mark.parametrize(
    "ring", [ZZ, QQ, RR, RDF, CC, AA, ZZ["a"], ZZ["x"], QQ["a"].fraction_field()]
)
def test_a_sage_polynomial_may_be_over_any_ring_of_numbers(ring):
    for one_plus_z in (
        ring["z"]([1, 1]),
        ring["z,y"].gen() + 1,
        ring["a,D"].gen(1) + 1,
        LaurentPolynomialRing(ring, "z").gen() + 1,
        PowerSeriesRing(ring, "z").gen() + 1,
        PowerSeriesRing(ring, "z,y").gen() + 1,
    ):
        assert read([[one_plus_z]], q=3) == (T("1 + z", q=3), "")


@pytest.mark.parametrize(
    ("entry", "q", "text"),
    [
        (sp.Poly(1 + a * z, z), 4, "1 + a z"),
        (sp.Poly(1 + a * z), 4, "1 + a z"),
        (sp.Poly(1 + a * x, x), 4, "1 + a z"),
        (sp.Poly(1 + z / a, z), 4, "1 + z/a"),
        (sp.Poly(a * z - 1, z, domain=sp.GF(3)[a]), 9, "a z - 1"),
        (sp.Poly(1.0 + z, z), None, "1 + z"),
        (sp.Poly(1 + z, z, domain="EX"), None, "1 + z"),
        (sp.Poly(1 + z, z, x), None, "1 + z"),
        (sp.Poly(1 / (1 + z)), None, "1/(1 + z)"),
        (sp.UnevaluatedExpr(z) + 1, None, "1 + z"),
        (mpmath.mpf(1), None, "1"),
        (ZZ["a"]["z"]([1, sage_a]), 4, "1 + a z"),
        (ZZ["a"]["z"]([sage_a]), 4, "a"),
        (sp.Poly(a, z), 4, "a"),
        (ZZ["z,a"].gen(0) * ZZ["z,a"].gen(1) + 1, 4, "1 + a z"),
        (1 / (QQ["z,a"].gen(0) + QQ["z,a"].gen(1)), 4, "1/(z + a)"),
        (LaurentPolynomialRing(ZZ, "z").gen() + 1, None, "1 + z"),
        (LaurentSeriesRing(QQ, "z").gen() / 2, 3, "z/2"),
        (1 / (FunctionField(QQ, "z").gen() + 1), None, "1/(1 + z)"),
        (AA(1) / 2, 5, "3"),
    ],
)
def test_an_entry_is_read_without_a_word(entry, q, text):
    assert read([[entry]], q=q) == (T(text, q=q), "")
    if text != "z/2":
        assert read([[1]], entry, q=q) == (T(1, text, q=q), "")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([[RR["z"]([1, 0.5])]], None, 3), "fraction"),
        (([[sp.Poly(z + 0.5, z)]], None, 3), "fraction"),
        (([[CC["z"]([1, CC.gen()])]], None, 5), "ComplexNumber"),
        (([[1 / (PowerSeriesRing(ZZ, "z").gen() + 1)]], None, 2), "PowerSeries"),
        (([[LaurentPolynomialRing(ZZ, "z").gen() ** -1]],), "z is a delay"),
        (([[ZZ["x"]["z"]([1, ZZ["x"].gen()])]],), "the symbol x"),
        (([[ZZ["z"]["D"]([1, ZZ["z"].gen()])]], None, 4), "write a for"),
        (([[sp.Poly(z**3 * D + 1)]], None, 8), "write a for"),
        (([[sp.Poly(z + x)]],), "the symbol x"),
        (([[sp.Poly(z - 1, z, domain=sp.GF(3)[a])]], None, 4), "modulo 3"),
        (([[sp.Poly(a * z + 1, z)]],), "prime field"),
        (([["1"]], [sp.Integer(1), sp.Integer(1), sp.Integer(0)]), "highest power"),
        (([sp.Matrix([[1, 0]]).tolist(), sp.Matrix([[1, 1]]).tolist()],), "highest power"),
        (([list(np.eye(2, dtype=int)), list(np.eye(2, dtype=int))],), "highest power"),
    ],
)
def test_no_misread_comes_back(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        T(*arguments)


@pytest.mark.parametrize(
    ("arguments", "texts", "words"),
    [
        (([["z^3*D + 1"]],), ["1 + z^4"], "write a for the field's generator"),
        (([[z, D]],), ["z", "z"], "write a for the field's generator"),
        (([["z"]], GF(4, "a")["D"]([1, 1])), ["z/(1 + z)"], "this is D"),
        (([[GF(4, "a")["x"].gen(), z]],), ["z", "z"], "two variables, x and z"),
        (([[sage_a]],), ["z"], "read as the delay"),
        (([[sp.Poly(a), "z"]],), ["z", "z"], "read as the delay"),
        (([[GF(4, "b")["a"].gen()]],), ["z"], "read as the delay"),
        (([[sage_a, ZZ["z"].gen()]],), ["a", "z"], "read as the field's generator"),
        (([[sp.Poly(a), GF(4, "b")["x"].gen()]],), ["a", "z"], "read as the field's generator"),
        (([["D"]], [1, 1]), ["z/(1 + z)"], ""),
        (([["D", galois.Poly([1, 0], galois.GF(4)), sp.Poly(x)]],), ["z", "z", "z"], ""),
        (([[a, ZZ["a"](1), sp.Poly(1, x), z]],), ["a", "1", "1", "z"], ""),
    ],
)
def test_a_name_that_may_mean_something_else_draws_a_warning(arguments, texts, words):
    H, said = read(*arguments, q=4)
    assert H == T([texts], q=4)
    assert words in said and bool(said) == bool(words)


def test_over_a_prime_field_a_can_only_be_the_delay():
    assert read([[sage_a]], q=3) == (T("z", q=3), "")
