"""Matrices as users hold them."""

from fractions import Fraction

import fapkc_keygen as fk
import galois
import numpy as np
import pytest
import sympy
from sage.all__sagemath_modules import GF, QQ, ZZ, Zmod, matrix, vector


def matrices(lft):
    return lft.A, lft.B, lft.C, lft.D


def with_d(d, q=None):
    return fk.Lft([], [], [], d, q=q)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        lambda array: np.repeat(array, 2, axis=1)[:, ::2],
        list,
        lambda array: matrix(ZZ, array.tolist()),
    ]
    + [
        lambda array, kind=kind: array.astype(kind)
        for kind in (bool, np.int8, ">i4", np.uint64, np.float16, float, object)
    ],
)
def test_every_type_and_layout_gives_the_same_transducer(key, convert):
    assert fk.Key(*map(convert, matrices(key)), tau=10) == key


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (5, "outside GF.5."),
        (256, "outside"),
        (2**64 + 1, "outside"),
        (10**400, "outside"),
        (1e300, "outside"),
        (-1, "negative"),
        (-255, "negative"),
        (0.5, "whole"),
        (float("nan"), "whole"),
        (float("inf"), "whole"),
        (Fraction(10**30 + 1, 10**30), "whole"),
        ("1", "integers"),
        (None, "integers"),
        (1j, "integers"),
        ([1], "ragged"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_nothing_wraps_around_in_silence(entry, cause):
    with pytest.raises(ValueError, match=cause):
        with_d([[0, entry]], q=5)
    if not isinstance(entry, list):
        with pytest.raises(ValueError, match=cause):
            with_d([[1]], q=5).run(np.array([[entry]]))


def test_narrow_types_are_checked_against_a_large_field():
    assert with_d(np.array([[127]], np.int8), q=256).D[0, 0] == 127
    with pytest.raises(ValueError, match="negative"):
        with_d(np.array([[-1]], np.int8), q=256)
    with pytest.raises(ValueError, match="masked"):
        with_d(np.ma.array([[1]], mask=True))


@pytest.mark.parametrize("q", [2, 7, 9, 64])
def test_sage_matrices_make_a_round_trip_and_calculate_alike(q):
    key, field = fk.generate(l=2, m=3, n=4, tau=2, q=q), GF(q, "a")
    A, B, C, D = key.to_sage()
    assert A.base_ring() is field
    assert fk.Key(A, B, C, D, tau=2) == key
    assert fk.Key(A.rows(), [list(row) for row in B], C, D, tau=2) == key
    x = [vector(field, [field.gen(), 1]), vector(field, [0, field.gen()])]
    assert fk.to_sage(key.run(x), q).rows() == [D * x[0], C * B * x[0] + D * x[1]]
    assert fk.Lft(*with_d([[1]], q).to_sage()) == with_d(
        [
            [1],
        ],
        q,
    )


@pytest.mark.parametrize("q", [7, 9])
def test_galois_arrays_make_a_round_trip_and_calculate_alike(q):
    key = fk.generate(l=2, m=3, n=4, tau=2, q=q)
    A, B, C, D = key.to_galois()
    assert fk.Key(A, list(B), C, D, tau=2) == key
    x = type(A)([q - 2, 3])
    assert np.array_equal(key.run(x)[0], (D * x).sum(axis=1))


def test_another_field_is_refused():
    for other in (
        galois.GF(8, irreducible_poly="x^3 + x^2 + 1")([[1]]),
        matrix(GF(8, "b", modulus=[1, 0, 1, 1]), [[1]]),
    ):
        for value in (other, list(other), [[other[0, 0]]]):
            with pytest.raises(ValueError, match=r"Conway's, x\^3 \+ x \+ 1"):
                with_d(value)
    with pytest.raises(ValueError, match=r"over GF\(7\), but GF\(5\)"):
        with_d(matrix(GF(7), [[1]]), q=5)
    with pytest.raises(ValueError, match="no finite field"):
        with_d(matrix(Zmod(4), [[1]]))
    with pytest.raises(ValueError, match="whole"):
        with_d(matrix(QQ, [[QQ(1) / 2]]))
    assert fk.generate(l=ZZ(2), m=np.int8(2), n=ZZ(3), tau=ZZ(1), q=ZZ(4)).q == 4


def test_an_integer_beside_sage_elements_never_changes_its_meaning():
    field = GF(4, "w")
    W, plain = matrix([[field.gen()]]), fk.Lft([[2]], [[2]], [[2]], [[1]], q=4)
    for two in (matrix(ZZ, [[2]]), [[2]], [[ZZ(2)]], np.array([[2]])):
        for arguments in ([W, W, W, two], [two, W, W, W]):
            with pytest.raises(ValueError, match="Sage would reduce it"):
                fk.Lft(*arguments)
        assert with_d(two, q=4).D[0, 0] == 2
    for data, state in (([field.gen(), 2], None), ([2], W), ([field.gen()], [2])):
        with pytest.raises(ValueError, match="Sage would reduce it"):
            plain.run(data, state)
    assert fk.Lft(W, W, galois.GF(4)([[2]]), matrix(ZZ, [[1]])) == plain


def test_what_has_a_field_of_its_own_is_read_truly_or_refused():
    x = GF(2)["x"].gen()
    root = x.parent().quotient(x**2 + x + 1).gen()
    assert with_d(matrix([[root, root + 1]])) == with_d([[2, 3]], q=4)
    y = GF(4, "w")["y"].gen()
    tower = y.parent().quotient(y**2 + y + y.base_ring().gen()).gen()
    for entry, cause in [
        (galois.Poly([1, 1, 1]), "Poly"),
        (sympy.GF(5)(3), "Mod|nmod"),
        (sympy.Symbol("x"), "Symbol"),
        (x, "no finite field"),
        (ZZ["x"](1), "Polynomial"),
        (tower, "tower"),
        (GF(8), "FiniteField"),
    ]:
        with pytest.raises(ValueError, match=cause):
            with_d([[entry]], q=8)
    for size in (GF(5)(3), galois.GF(5)(3), galois.Poly([1, 1])):
        with pytest.raises(ValueError, match="give an integer"):
            fk.generate(l=1, m=1, n=size, tau=1)


def test_sympy_matrices_load():
    assert with_d(sympy.eye(2).evalf()) == with_d(sympy.eye(2)) == with_d(np.eye(2))
    with pytest.raises(ValueError, match="whole"):
        with_d(sympy.eye(2).evalf() / 2)


def test_to_sage_takes_the_users_field():
    G = matrix([[GF(9).gen()]])
    assert fk.Lft(G, G, G, G).to_sage(field=GF(9)) == (G,) * 4
    assert fk.to_sage(range(9), field=GF(9)).list() == [GF(9).from_integer(i) for i in range(9)]
    for field, cause in ((GF(3), "needed"), (GF(9, "b", modulus=[1, 0, 1]), "Conway"), (9, "int")):
        with pytest.raises(ValueError, match=cause):
            fk.to_sage([1], 9, field=field)
