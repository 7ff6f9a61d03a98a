"""What other packages' objects mean. Nothing is taken for a number only because it converts."""

import numbers
import operator
import sys
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from . import _native
from ._errors import WrongType


@dataclass
class Elements:
    """Entries that know their field, in our encoding."""

    q: int
    codes: list[int]


def is_instance(value: object, kind: Any) -> bool:
    """`isinstance`, where a class may be given by its full name. Its module is never imported."""
    if isinstance(kind, tuple):
        return any(is_instance(value, each) for each in kind)
    if isinstance(kind, str):
        module, _, name = kind.rpartition(".")
        kind = getattr(sys.modules.get(module), name, ())
    return isinstance(value, kind)


def is_sage(value: object) -> bool:
    """Whether this is one of Sage's elements, vectors or matrices."""
    return (
        hasattr(value, "base_ring")
        and hasattr(value, "parent")
        and not hasattr(value, "an_element")
    )


def galois_order(name: str, field: Any) -> int:
    """The order of a galois field, if that is ours."""
    return _order(name, field.order, field.irreducible_poly.coeffs.tolist()[::-1])


def sage_elements(name: str, ring: Any, items: list[Any]) -> Elements:
    """Elements of a Sage ring, which must be one of our fields, however it was built."""
    try:
        p = int(ring.characteristic())
        if not (ring.is_field() and ring.is_finite()):
            raise ValueError(f"{name} is over {ring}, which is no finite field; use GF(q)")
        q = int(ring.cardinality())
        if q == p:
            return Elements(_order(name, q, []), [int(item) for item in items])
        if ring.base_ring().cardinality() != p:
            raise ValueError(f"{name} is over a tower of fields; convert it to GF({q})")
        _order(name, q, [int(term) for term in ring.modulus().list()])
        polynomial = "polynomial" if hasattr(ring.one(), "polynomial") else "lift"
        codes = {
            item: sum(int(c) * p**i for i, c in enumerate(getattr(item, polynomial)().list()))
            for item in set(items)
        }
        return Elements(q, [codes[item] for item in items])
    except (AttributeError, NotImplementedError, TypeError):
        kind = type(ring).__name__
        raise WrongType(f"{name} is over a {kind}, which we cannot read; use GF(q)") from None


def sympy_order(name: str, ring: Any, p: int) -> int:
    """The order of a SymPy FiniteExtension modulo p, if that is one of our fields."""
    coefficients = ring.modulus.all_coeffs()[::-1]
    is_plain = not hasattr(ring.domain, "modulus") and all(it.is_Integer for it in coefficients)
    if not is_plain or _native.Field(p).p != p:
        raise ValueError(
            f"{name} is over a FiniteExtension that is not of a prime field; use GF(p) and "
            "Conway's polynomial"
        )
    return _order(name, p**ring.rank, [int(it) % p for it in coefficients])


def _order(name: str, q: int, polynomial: list[int]) -> int:
    field = _native.Field(q)
    if field.polynomial and polynomial != list(field.polynomial):
        raise ValueError(
            f"{name} is over a GF({q}) with another polynomial than Conway's, "
            f"{field.polynomial_text}, which we use; convert it to that field"
        )
    return q


def has_characteristic_zero(ring: Any) -> bool:
    """Whether a Sage parent's elements may be ordinary numbers."""
    try:
        return bool(ring.characteristic() == 0)
    except (AttributeError, NotImplementedError, TypeError):
        return False


def has_finite_parent(element: Any) -> bool:
    """Whether Sage knows the ring of this element to be finite."""
    try:
        return bool(element.parent().is_finite())
    except (AttributeError, NotImplementedError, TypeError):
        return False


def sage_rational(element: Any) -> tuple[int, int] | None:
    """The fraction that a number is exactly, if it is one. A float is only if it is whole."""
    ring, rationals = element.parent(), sys.modules["sage.rings.rational_field"].QQ
    # A p-adic number converts too, but is something else.
    if not has_characteristic_zero(ring) or hasattr(element, "precision_absolute"):
        return None
    try:
        if hasattr(element, "imag") and element.imag() == 0:
            element = element.real()
        value = (rationals if ring.is_exact() else rationals.ring_of_integers())(element)
    except (ArithmeticError, NotImplementedError, TypeError, ValueError):
        return None
    return int(value.numerator()), int(value.denominator())


def is_number(value: Any) -> bool:
    """Whether this is an ordinary real number, from whichever package."""
    if is_sage(value):
        # A constant polynomial or a p-adic number converts too, but is something else.
        is_symbolic = hasattr(value, "is_numeric") and value.is_numeric()
        is_real = isinstance(value, numbers.Real) or is_symbolic
        return is_real and has_characteristic_zero(value.parent())
    is_sympy = getattr(value, "is_Number", False) is True
    return is_sympy or isinstance(value, numbers.Real | Decimal | np.bool_)


def small_number(name: str, value: Any) -> float:
    """A float with the same fault as `value`, if it has one, however large or precise it is."""
    if not is_number(value):
        raise WrongType(
            f"{name} must hold integers or elements of GF(q), but holds a {type(value).__name__}"
        )
    try:
        whole = int(value)
    except (ValueError, OverflowError, TypeError):
        return 0.5
    # To SymPy, 1.0 does not equal 1.
    return float(min(max(whole, -1), 256)) if not value - whole else 0.5


def integer(name: str, value: Any) -> int:
    """A parameter. An element of a field has an index too, but counts nothing."""
    plain = value[()] if type(value) is np.ndarray else value
    if is_number(plain) and hasattr(plain, "__index__"):
        try:
            return operator.index(plain)
        except TypeError:
            pass
    raise WrongType(f"{name} is of type {type(value).__name__}; give an integer")


def as_bytes(value: Any) -> bytes | None:
    """The contents of any buffer of bytes. An array is none, whatever its entries."""
    if isinstance(value, bytes):
        return value
    return bytes(memoryview(value)) if is_bytes(value) else None


def is_bytes(value: Any) -> bool:
    """Whether `as_bytes` takes this."""
    if isinstance(value, bytes | bytearray | memoryview):
        return True
    try:
        return not hasattr(value, "__array__") and memoryview(value).format[-1] in "Bbc"
    except TypeError:
        return False
