"""What must work with an older SymPy too, and so needs neither Sage nor galois."""

import fapkc_keygen as fk
import pytest
import sympy as sp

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
