"""The types that can be an entry of a transfer function, and how each is read.

`_KNOWN` is the whole list. Each type is read through its own ring, variable and order of
coefficients, and written as the text that the library reads. No object's own printing is used, and
any other type is refused.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from . import _foreign, _native
from ._arrays import Entries
from ._errors import WrongType

# The names that a bare expression may use. It has no ring to say which symbol is its variable.
_DELAYS, _ROOT = ("z", "D"), "a"


class EntryReader:
    """Reads the entries of one transfer function, which share a field and a variable."""

    def __init__(self, entries: Entries, name: str = "H") -> None:
        self.name = name
        self._entries = entries
        self._variable: str | None = None

    def text(self, entry: Any) -> str:
        """The entry in the library's notation."""
        for kind, read in _KNOWN:
            if _foreign.is_instance(entry, kind):
                return read(self, entry)
        raise self._unknown(f"an object of type {type(entry).__name__}")

    def from_codes(self, codes: bytes) -> str:
        """The polynomial with these coefficients, from the constant up."""
        return _native.polynomial_text(self._entries.q, codes)

    def _string(self, text: str) -> str:
        return text.encode(errors="replace").decode()

    def _number(self, number: Any) -> str:
        if _foreign.small_number(self.name, number) == 0.5:
            raise ValueError(f"{self.name} holds a fraction; coefficients are integers")
        # Any integer outside every field will do for a longer one, which may not print.
        whole = max(-(10**18), min(int(number), 10**18))
        return f"({whole})" if whole < 0 else str(whole)

    def _galois_element(self, element: Any) -> str:
        if element.ndim > 0:
            raise descending(self.name)
        return self.from_codes(self._entries.vector(self.name, element))

    def _galois_polynomial(self, polynomial: Any) -> str:
        return self.from_codes(self._entries.vector(self.name, polynomial.coeffs[::-1]))

    def _sage_polynomial(self, polynomial: Any) -> str:
        ring = polynomial.base_ring()
        self._use_variable(polynomial.parent().variable_name())
        if _foreign.is_instance(ring, _SAGE_NUMBER_RINGS):
            return _sum_of_powers(map(self.text, polynomial.list()))
        return self._sage_elements(ring, polynomial.list())

    def _sage_element(self, element: Any) -> str:
        if _foreign.is_number(element):
            return self._number(element)
        if not _foreign.has_finite_parent(element):
            raise self._unknown(f"an object of type {type(element).__name__}")
        return self._sage_elements(element.parent(), [element])

    def _sage_elements(self, ring: Any, items: list[Any]) -> str:
        elements = _foreign.sage_elements(self.name, ring, items)
        self._entries.adopt(self.name, elements.q, from_sage=True)
        return self.from_codes(bytes(elements.codes))

    def _sympy_polynomial(self, polynomial: Any) -> str:
        domain = polynomial.domain
        if len(polynomial.gens) != 1 or not polynomial.gen.is_Symbol:
            raise self._unknown("a Poly that is not in one variable")
        self._use_variable(polynomial.gen.name)
        ascending = polynomial.all_coeffs()[::-1]
        if domain.is_ZZ or domain.is_QQ:
            return _sum_of_powers(map(self.text, ascending))
        if not _foreign.is_instance(domain, "sympy.polys.domains.FiniteField"):
            raise self._unknown(f"a Poly over a {type(domain).__name__}")
        # SymPy's GF(n) is the integers modulo n, whatever n is.
        field = _native.Field(int(domain.characteristic()))
        if field.p != field.q:
            raise ValueError(
                f"{self.name} holds a Poly over the integers modulo {field.q}, which are no field; "
                f"for GF({field.q}), use a galois.Poly, Sage or text"
            )
        self._entries.adopt(self.name, field.q)
        return self.from_codes(bytes(int(term) % field.p for term in ascending))

    def _sympy_symbol(self, symbol: Any) -> str:
        if symbol.name == _ROOT:
            return _ROOT
        if symbol.name not in _DELAYS:
            raise ValueError(
                f"{self.name} has the symbol {symbol.name}; write z or D for the delay, and a for "
                "the root of Conway's polynomial, or give a Poly"
            )
        self._use_variable(symbol.name)
        return "z"

    def _sympy_sum(self, node: Any) -> str:
        return " + ".join(map(self.text, node.args))

    def _sympy_product(self, node: Any) -> str:
        return "*".join(f"({self.text(factor)})" for factor in node.args)

    def _sympy_power(self, node: Any) -> str:
        if not node.exp.is_Number:
            raise ValueError(f"{self.name} has an exponent that is not a whole number")
        return f"({self.text(node.base)})^{self._number(node.exp)}"

    def _ratio(self, above: Any, below: Any) -> str:
        return f"({self.text(above)})/({self.text(below)})"

    def _use_variable(self, name: str) -> None:
        if self._variable not in (None, name):
            raise ValueError(
                f"{self.name} has two variables, {self._variable} and {name}; use one for the delay"
            )
        self._variable = name

    def _unknown(self, what: str) -> WrongType:
        return WrongType(
            f"{self.name} holds {what}, which we cannot read; give text, an integer, a "
            "galois.Poly, or a polynomial in one variable or a ratio of two from Sage or SymPy"
        )


def descending(name: str) -> ValueError:
    """The refusal of coefficients that may be listed from the highest power down."""
    return ValueError(
        f"{name} looks like a polynomial's list of coefficients. galois and SymPy list those from "
        "the highest power down, and we from the constant up; give the polynomial itself, such as "
        "a galois.Poly"
    )


def _sum_of_powers(coefficients: Iterable[str]) -> str:
    return " + ".join(f"{text}*z^{power}" for power, text in enumerate(coefficients)) or "0"


def _sage_ratio(reader: EntryReader, ratio: Any) -> str:
    return reader._ratio(ratio.numerator(), ratio.denominator())


_SAGE_NUMBER_RINGS = (
    "sage.rings.integer_ring.IntegerRing_class",
    "sage.rings.rational_field.RationalField",
)

# The first type that fits decides, so a subclass stands before its base.
_KNOWN: list[tuple[Any, Callable[[EntryReader, Any], str]]] = [
    (str, EntryReader._string),
    ((int, float, np.integer, np.floating, np.bool_), EntryReader._number),
    (("fractions.Fraction", "decimal.Decimal"), EntryReader._number),
    ("galois.Poly", EntryReader._galois_polynomial),
    ("galois.FieldArray", EntryReader._galois_element),
    ("sage.rings.polynomial.polynomial_element.Polynomial", EntryReader._sage_polynomial),
    ("sage.rings.rational.Rational", _sage_ratio),
    ("sage.rings.fraction_field_element.FractionFieldElement", _sage_ratio),
    ("sage.rings.fraction_field_FpT.FpTElement", _sage_ratio),
    ("sage.rings.function_field.element_rational.FunctionFieldElement_rational", _sage_ratio),
    ("sage.symbolic.expression.Expression", lambda reader, entry: reader.text(entry._sympy_())),
    ("sage.structure.element.RingElement", EntryReader._sage_element),
    ("sympy.Poly", EntryReader._sympy_polynomial),
    (("sympy.Integer", "sympy.Float"), EntryReader._number),
    ("sympy.Rational", lambda reader, number: reader._ratio(number.p, number.q)),
    ("sympy.Symbol", EntryReader._sympy_symbol),
    ("sympy.Add", EntryReader._sympy_sum),
    ("sympy.Mul", EntryReader._sympy_product),
    ("sympy.Pow", EntryReader._sympy_power),
]
