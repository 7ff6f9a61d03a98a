"""Transfer functions, against Sage's own algebra."""

import json
import pickle
import warnings

import fapkc_keygen as fk
import galois
import numpy as np
import pytest
import sympy
from sage.all__sagemath_modules import GF, ZZ, LaurentPolynomialRing, identity_matrix, matrix

pytestmark = pytest.mark.filterwarnings("ignore:the transfer function does not show")
ENCODER = fk.Lft.from_transfer([["1"], ["(1+z^2)/(1+z+z^2)"]])


@pytest.mark.parametrize("q", [2, 7, 9, 16])
def test_it_is_sages_and_its_inverse_gives_the_delay(q):
    for key in fk.generate(
        l=2, m=3, n=5, tau=3, min_delay=1, q=q, count=4, seed="a public seed for the tests"
    ):
        A, B, C, D = key.to_sage()
        H = key.transfer().to_sage()
        z = H.base_ring().gen()
        assert H == C * (identity_matrix(key.n) - A * z).inverse() * B * z + D
        assert key.inverse().lft.transfer().to_sage() * H == z**key.delay * identity_matrix(2)

        ours, reachable = key.transfer(), key.reachable_part()
        assert (
            fk.to_sage(ours.denominator, q).list()
            == (H.denominator() / H.denominator()(0)).numerator().list()
        )
        text, names = json.loads(ours.to_json()), {"z": z, "a": A.base_ring().gen()}

        def read(entry, names=names):
            return names["z"].parent()(eval(entry.replace("^", "**"), names))

        assert (
            matrix([list(map(read, row)) for row in text["transfer"]]) / read(text["denominator"])
            == H
        )
        printed = [[str(entry) for entry in row] for row in H]
        for arguments in ([ours], [H], [printed, None, q], [ours.numerator, ours.denominator, q]):
            assert fk.Lft.from_transfer(*arguments) == reachable
        assert (reachable.fingerprint == key.fingerprint) == key.is_reachable


def test_every_spelling_gives_the_textbooks_encoder():
    x, z, poly = GF(2)["x"].gen(), sympy.Symbol("z"), galois.Poly
    for arguments in (
        [matrix([[1], [(1 + x**2) / (1 + x + x**2)]])],
        [matrix([[1 + x + x**2], [1 + x**2]]), 1 + x + x**2],
        [matrix(ZZ["z"], [[[1, 1, 1]], [[1, 0, 1]]]), [1, 1, 1]],
        [[[poly([1, 1, 1])], [poly([1, 0, 1])]], poly([1, 1, 1])],
        [sympy.Matrix([1, (1 + z**2) / (1 + z + z**2)])],
        [np.array([["1"], ["(1 + D)**2 * (1 + D + D**2)**(-1)"]])],
    ):
        assert fk.Lft.from_transfer(*arguments) == ENCODER
    assert ENCODER.n == 2 and fk.Key.from_transfer(ENCODER.transfer()) == ENCODER.to_key()
    assert fk.Lft.from_transfer([[poly([2, 0], galois.GF(4))]]) == fk.Lft.from_transfer("a z", q=4)
    assert ENCODER.to_dot().count("->") == 8


def test_what_could_be_misread_is_refused():
    w = GF(4, "w")["z"].gen()
    for arguments, cause in (
        ([[[w, 2]]], "outside the prime field"),
        ([[[w]], [1, 2]], "Sage would reduce it"),
        ([[[w]], None, 2], "GF.2. is needed"),
        ([[[1 / w]]], "z is a delay"),
        ([[[GF(8, "b", modulus=[1, 0, 1, 1])["z"].gen()]]], "Conway"),
        ([[[LaurentPolynomialRing(GF(2), "z").gen()]]], "Laurent"),
        ([[["1"]], galois.GF(2)([1, 1, 0])], "galois.Poly"),
        ([["1", "z"]], "flat list"),
        ([[["1", "z"], ["1"]]], "ragged"),
        ([[[0.5]]], "fraction"),
        ([[[None]]], "NoneType"),
        ([[]], "is 0"),
    ):
        with pytest.raises(ValueError, match=cause):
            fk.Lft.from_transfer(*arguments)


def test_it_is_kept_as_a_secret_and_warns_of_what_it_hides(key, tmp_path):
    H = key.transfer()
    H.save(tmp_path / "H")
    assert (tmp_path / "H").stat().st_mode & 0o077 == 0
    assert fk.load(tmp_path / "H") == key.reachable_part()
    assert repr(H) == "<TransferFunction q=2, l=8, m=8>" and pickle.loads(pickle.dumps(H)) == H
    form = fk.MemoryForm([[[1], [1]], [[1], [0]], [[1], [1]]], [np.eye(2)] * 2).to_lft()
    with pytest.warns(UserWarning, match="no input reaches"):
        assert fk.Lft.from_transfer(form.transfer()) == form.reachable_part() == ENCODER
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert ENCODER.transfer().to_sage(field=GF(2)).base_ring().base_ring() is GF(2)
