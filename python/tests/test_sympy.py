"""What must work with an older SymPy too, and so needs neither Sage nor galois."""

import fapkc_keygen as fk
import pytest
import sympy as sp
from sympy.polys.agca.extensions import FiniteExtension

T = fk.TransferFunction
z, a = sp.symbols("z a")


@pytest.mark.parametrize("domain", [None, sp.QQ[a], sp.ZZ.frac_field(a), sp.GF(3)[a], sp.EX])
def test_the_generator_may_be_a_coefficient(domain):
    polynomial = sp.Poly(a * z + 1, z, domain=domain)
    assert T([[polynomial]], q=9) == T([["a*z + 1"]], q=9)


def test_a_poly_knows_its_modulus_and_a_ratio_of_two_needs_q():
    above, below = sp.Poly(z + 1, z, modulus=3), sp.Poly(z**2 + 1, z, modulus=3)
    assert T([[above]]).q == 3
    assert T([[above]], below) == T([["(z + 1)/(z^2 + 1)"]], q=3)
    assert T([[above / below]]).q == 2
    assert T([[above / below]], q=3) == T([[above]], below)


def over(modulus, p, expression, generator=a):
    ring = FiniteExtension(sp.Poly(modulus, generator, **({"modulus": p} if p else {})))
    # SymPy cannot always convert an expression to such a domain by itself.
    coefficients = sp.Poly(expression, z).all_coeffs()
    return sp.Poly.from_list([ring.from_sympy(it) for it in coefficients], z, domain=ring)


CONWAY_9 = a**2 + 2 * a + 2


@pytest.mark.parametrize("q", [None, 9])
@pytest.mark.parametrize("name", ["a", "b", "D"])
def test_a_finite_extension_is_its_own_field(q, name):
    root = sp.Symbol(name)
    polynomial = over(CONWAY_9.subs(a, root), 3, root**2 * z + 2, root)
    assert T([[polynomial]], q=q) == T([["(a + 1)*z + 2"]], q=9)


@pytest.mark.parametrize(
    ("modulus", "p", "q", "cause"),
    [
        (CONWAY_9, 3, 2, "characteristic 3"),
        (CONWAY_9, 3, 4, "characteristic 3"),
        (CONWAY_9, 3, 27, r"GF\(9\)"),
        (a**2 + 1, 3, 9, "Conway"),
        (a**2 + 1, 3, None, "Conway"),
        (a**2 + 1, 0, 9, "Conway"),
        (a**2 + a + 1, 4, None, "prime field"),
    ],
)
def test_a_finite_extension_that_is_not_our_field_is_refused(modulus, p, q, cause):
    with pytest.raises(ValueError, match=cause):
        T([[over(modulus, p, a * z + 1)]], q=q)


def test_coefficients_in_the_prime_field_need_only_its_characteristic():
    for modulus, q in [(a**2 + 1, 9), (CONWAY_9, 3), (CONWAY_9, 27)]:
        assert T([[over(modulus, 3, 2 * z + 1)]], q=q) == T([["2*z + 1"]], q=q)
    assert T([[over(CONWAY_9, 3, 2 * z + 1)]]).q == 9
    assert T([[over(CONWAY_9, 0, a * z + 1)]], q=9) == T([["a*z + 1"]], q=9)
    with pytest.raises(ValueError, match="characteristic 3"):
        T([[over(CONWAY_9, 3, z + 1)]], q=5)
