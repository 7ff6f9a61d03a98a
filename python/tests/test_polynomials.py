"""Each foreign type is read through its own ring, variable and order, or refused by name."""

import collections
import warnings

import fapkc_keygen as fk
import galois
import numpy as np
import pytest
import sympy as sp
from sage.all__sagemath_modules import (
    GF,
    QQ,
    ZZ,
    LaurentSeriesRing,
    PowerSeriesRing,
    Zmod,
    matrix,
    vector,
)

T = fk.TransferFunction
z, a, x, D = sp.symbols("z a x D")
p = galois.Poly([1, 0, 1, 1])
w = QQ["w"].gen()


def case(*arguments, expected=None, cause=None):
    return pytest.param(arguments, expected or cause, id=str(expected or cause))


# Each result is (q, the numerator's coefficients, the denominator's), from the constant up.
@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        case([[p]], expected=(2, [1, 1, 0, 1], [1])),
        case([[ZZ["a"]([1, 0, 1])]], None, 4, expected=(4, [1, 0, 1], [1])),
        case([[GF(4, "z2")["a"]([GF(4, "z2").gen(), 1])]], expected=(4, [2, 1], [1])),
        case([[(w / 2 - 1) / (1 + w)]], None, 5, expected=(5, [4, 3], [1, 1])),
        case([[sp.Poly(1 + x, x, modulus=2)]], expected=(2, [1, 1], [1])),
        case([[sp.Poly(1 + 2 * z**2, z, modulus=3)]], expected=(3, [1, 0, 2], [1])),
        case([[sp.Poly(1 + a**2, a)]], None, 4, expected=(4, [1, 0, 1], [1])),
        case([[a * z + a**2]], None, 4, expected=(4, [3, 2], [1])),
        case([[(1.0 - D / 2) / (1 + D) ** 2]], None, 7, expected=(7, [1, 3], [1, 2, 1])),
        case([["α·z\u00a0+ 1 − z²"]], None, 4, expected=(4, [1, 2, 1], [1])),
        case(np.ones((1, 1)).view(np.matrix), vector(GF(3), [1, 2]), expected=(3, [1], [1, 2])),
        case([matrix(GF(3), [[2]]), matrix(GF(3), [[1]])], expected=(3, [2, 1], [1])),
        case(galois.GF(3)([[[2]], [[1]]]), expected=(3, [2, 1], [1])),
    ],
)
@pytest.mark.filterwarnings("ignore:a is a polynomial's only variable")
def test_a_known_type_is_read_in_its_own_terms(arguments, expected):
    with warnings.catch_warnings():
        warnings.simplefilter("error", fk.ReadingWarning)
        H = T(*arguments)
    assert (H.q, H.numerator.ravel().tolist(), H.denominator.tolist()) == expected


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        case([[sp.Poly(1 + 3 * z, z, modulus=4)]], cause="no field"),
        case([[Zmod(4)["z"]([1, 3])]], cause="no finite field"),
        case([[sp.Poly(z - 1, z, domain=sp.GF(3)[a])]], cause="Poly over a PolynomialRing"),
        case([[sp.Poly(z + a)]], cause="not in one variable"),
        case([[z + D]], cause="two variables"),
        case([[ZZ["x"].gen(), ZZ["y"].gen()]], cause="two variables"),
        case([[1 + x]], cause="the symbol x"),
        case([[sp.sin(z)]], cause="type sin"),
        case([[z**z]], cause="exponent"),
        case([[1 / z]], cause="z is a delay"),
        case([["1"]], list(p.coeffs), cause="galois.Poly"),
        case([["1"]], sp.Poly(1 + z**2 + z**3).all_coeffs(), cause="highest power"),
        case([[p.coeffs], [p.coeffs]], cause="galois.Poly"),
        case([[list(p.coeffs)]], cause="galois.Poly"),
        case([[GF(2)["z"]([1, 1]).list()]], cause="polynomial itself"),
        case([[np.poly1d([1, 0])]], cause="poly1d"),
        case([[LaurentSeriesRing(GF(2), "z").gen() + 1]], cause="LaurentSeries"),
        case([[PowerSeriesRing(ZZ, "z").gen()]], cause="PowerSeries"),
        case([[ZZ["z, a"].gen()]], cause="MPolynomial"),
        case(sp.Identity(2), cause="Identity"),
        case(sp.Matrix([[1, z], [0, 1]]) ** 2, cause="reduce it modulo 2"),
        case([["z2*z + 1"]], None, 4, cause="Sage's name"),
        case([[561], [753]], cause="octal"),
    ],
)
def test_anything_else_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        T(*arguments)


def test_a_minus_with_no_field_and_a_gap_draw_warnings():
    # SymPy drops the modulus in a ratio of two polynomials.
    with pytest.warns(fk.ReadingWarning, match="no q is given"):
        T([[sp.Poly(1 + 2 * z, z, modulus=3) / sp.Poly(1 + z, z, modulus=3)]])
    with pytest.warns(fk.ReadingWarning, match="another entry"):
        T([["1+D  D"]])


def test_a_dict_or_a_set_is_refused_where_it_would_lose_something():
    def half(terms):
        return fk.PublicKey([np.eye(2)], [[[0], [1]]], terms=terms, q=5)

    term = ((0, 0), (0, 1))
    for terms in ([{(0, 0): 2, (0, 1): 1}], {term: 3}, {term}, [[(0, 0), {1, 0}]]):
        with pytest.raises(ValueError, match="this (dict|set) does not fit"):
            half(terms)
    assert half([set(term)]).terms == [[[0, 0], [0, 1]]]
    with pytest.raises(ValueError, match="list of l integers"):
        fk.generate(l=2, m=2, n=4, exponents=collections.Counter([0, 0, 1]))
