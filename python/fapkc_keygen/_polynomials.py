"""The types that can be an entry of a transfer function, and how each is read.

Each type in `_KNOWN` is read through its own ring, variables and order of coefficients, and written
as the text that the library reads. A polynomial's coefficients are read as entries are. No object's
own printing is used, and any other type is refused.
"""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from . import _foreign, _native
from ._arrays import Entries
from ._errors import ReadingWarning, WrongType

# The names that a bare expression may use. It has no ring to say which symbol is its variable.
_DELAYS, _ROOT = {"z", "D"}, "a"


class EntryReader:
    """Reads the entries of one transfer function, which share a field and a variable.

    What a name means can depend on a later entry, so `read` may go through them twice.
    """

    def __init__(self, entries: Entries) -> None:
        self.name = "H"
        self._entries = entries
        # The variables of objects, and of those the ones that only a finite field's ring names.
        self._variables: set[str] = set()
        self._free_names: set[str] = set()
        # Every z and D that the user wrote, and the one to write where the user named neither.
        self._letters: set[str] = set()
        self._delay = "z"
        self._is_a_the_root = self._is_in_coefficient = False
        self._needs_q: str | None = None

    def read(self, texts: Callable[[], Any]) -> Any:
        """The result of `texts`, which calls this reader, once the names are settled."""
        result = texts()
        self._is_a_the_root = _ROOT in self._variables and len(self._names()) > 1
        self._delay = "D" if self._letters == {"D"} else "z"
        if self._is_a_the_root or self._delay == "D":
            self._variables.clear()
            result = texts()
        if self._needs_q and not self._entries.known_q:
            raise WrongType(f"H holds {self._needs_q}, which we read only if q is given; give q")
        names = self._names()
        if len(names) > 1 and not names <= _DELAYS:
            fault = f"H has two variables, {' and '.join(sorted(names))}; use one for the delay"
            if not self._variables <= _DELAYS:
                raise ValueError(fault)
            warnings.warn(f"{fault}, as which both are read", ReadingWarning, stacklevel=4)
        if _ROOT in names and _native.Field(self._entries.q).polynomial:
            doubt = "a is a polynomial's only variable, so it is read as the delay; for the field's"
            warnings.warn(f"{doubt} generator, give a field element or the text 'a'", stacklevel=4)
        elif self._is_a_the_root:
            doubt = "a is read as the field's generator, since another variable is the delay"
            warnings.warn(doubt, stacklevel=4)
        return result

    def entry(self, entry: Any) -> str:
        """A whole entry in the library's notation."""
        text = self._text(entry)
        if not isinstance(entry, str) and _DELAYS <= set(text):
            raise ValueError(
                f"{self.name} has two variables, z and D; use one for the delay, and write a for "
                "the field's generator"
            )
        return text

    def from_codes(self, codes: bytes, letter: str | None = None) -> str:
        """The polynomial with these coefficients, from the constant up."""
        return _native.polynomial_text(self._entries.q, codes).replace("z", letter or self._delay)

    def _names(self) -> set[str]:
        return self._variables | self._free_names

    def _text(self, entry: Any) -> str:
        for kind, read in _KNOWN:
            if _foreign.is_instance(entry, kind):
                return read(self, entry)
        raise self._unknown(f"an object of type {type(entry).__name__}")

    def _string(self, text: str) -> str:
        self._letters |= _DELAYS & set(text.replace("𝑧", "z").replace("𝐷", "D"))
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
        ring, name = polynomial.base_ring(), polynomial.parent().variable_name()
        is_constant, items = polynomial.degree() < 1, polynomial.list()
        if not _foreign.has_characteristic_zero(ring):
            # Such a ring has its own generator, so its variable is the delay under any name.
            self._free_names.update([] if is_constant else [name])
            return self._sage_elements(ring, items, None if is_constant else self._letter(name))
        letter = self._symbol if self._is_in_coefficient else self._only_variable
        terms = (([power], item) for power, item in enumerate(items))
        return self._sum([None if is_constant else letter(name)], terms)

    def _sage_terms(self, polynomial: Any) -> str:
        """A polynomial in several variables, a Laurent polynomial, or a series that ends."""
        ring, what = polynomial.parent(), f"an object of type {type(polynomial).__name__}"
        is_series, names = hasattr(polynomial, "prec"), ring.variable_names()
        if not _foreign.has_characteristic_zero(ring) or is_series and polynomial.prec() < np.inf:
            raise self._unknown(what)
        if is_series or _ROOT in names:
            self._needs_q = what
        if is_series and len(names) > 1:
            return self._sage_terms(polynomial.polynomial())
        powers = map(np.atleast_1d, polynomial.exponents())
        terms = list(zip(powers, polynomial.coefficients(), strict=True))
        used = [name if any(it[i] for it, _ in terms) else None for i, name in enumerate(names)]
        return self._sum([name and self._symbol(name) for name in used], terms)

    def _sage_element(self, element: Any) -> str:
        if _foreign.has_finite_parent(element):
            return self._sage_elements(element.parent(), [element])
        if (rational := _foreign.sage_rational(element)) is not None:
            return self._ratio(*rational) if rational[1] != 1 else self._number(rational[0])
        if _foreign.is_number(element):
            return self._number(element)
        raise self._unknown(f"an object of type {type(element).__name__}")

    def _sage_elements(self, ring: Any, items: list[Any], letter: str | None = None) -> str:
        elements = _foreign.sage_elements(self.name, ring, items)
        self._entries.adopt(self.name, elements.q, from_sage=True)
        return self.from_codes(bytes(elements.codes), letter)

    def _sympy_polynomial(self, polynomial: Any) -> str:
        domain, (first, *others) = polynomial.domain, polynomial.gens
        # Before 1.13, SymPy knows no characteristic for a ring such as ZZ[a].
        ground = domain
        while ground.is_Composite:
            ground = ground.dom
        terms = polynomial.terms()
        if getattr(ground, "is_FiniteExtension", False):
            terms = self._over_sympy_extension(ground, terms)
        # SymPy's GF(n) is the integers modulo n, whatever n is.
        if modulus := int(ground.mod if ground.is_FiniteField else 0):
            field = _native.Field(modulus)
            if field.p != field.q:
                raise ValueError(
                    f"{self.name} holds a Poly over the integers modulo {field.q}, which are no "
                    f"field; for GF({field.q}), use a galois.Poly, Sage or text"
                )
            if not domain.is_Composite:
                self._entries.adopt(self.name, field.q)
            elif _native.Field(self._entries.q).p != field.p:
                raise self._unknown(f"a Poly over a {type(domain).__name__} modulo {field.p}")
        if others or not first.is_Symbol or polynomial.is_ground:
            if others and _ROOT in map(str, polynomial.gens):
                self._needs_q = "a Poly that is not in one variable"
            used = zip(polynomial.gens, polynomial.degree_list(), strict=True)
            letters = [f"({self._text(it)})" if degree > 0 else None for it, degree in used]
        else:
            letters = [self._only_variable(first.name)]
        return self._sum(letters, terms)

    def _over_sympy_extension(self, ring: Any, terms: list[Any]) -> list[Any]:
        """The terms of a Poly over a FiniteExtension, with its generator called a.

        Coefficients without the generator mean the same in every field of their characteristic.
        Any others need the ring to be our field, with Conway's polynomial.
        """
        generators: set[Any] = set()
        ground = ring
        while hasattr(ground, "modulus") or ground.is_Composite:
            generators.update(ground.symbols if ground.is_Composite else [ground.symbol])
            ground = ground.dom if ground.is_Composite else ground.domain
        p = int(ground.mod if ground.is_FiniteField else 0)
        if p and not self._entries.known_q:
            self._entries.adopt(self.name, _foreign.sympy_order(self.name, ring, p))
        field = _native.Field(self._entries.q)
        if p not in (0, field.p):
            raise ValueError(
                f"{self.name} holds a Poly over a ring of characteristic {p}, but GF({field.q}) "
                f"has characteristic {field.p}; give the q of its domain, or leave q out"
            )
        if any(generators & coefficient.free_symbols for _, coefficient in terms):
            self._entries.adopt(self.name, _foreign.sympy_order(self.name, ring, field.p))
        root = {ring.symbol: type(ring.symbol)(_ROOT)}
        return [(powers, coefficient.xreplace(root)) for powers, coefficient in terms]

    def _sum(self, letters: list[Any], terms: Iterable[tuple[Any, Any]]) -> str:
        """The polynomial with these terms, each its exponents and its coefficient."""

        def product(powers: Any, coefficient: Any) -> str:
            factors = (f"*{it}^{power}" for it, power in zip(letters, powers, strict=True) if power)
            return f"({self._text(coefficient)})" + "".join(factors)

        outside, self._is_in_coefficient = self._is_in_coefficient, True
        text = " + ".join(product(*term) for term in terms) or "0"
        self._is_in_coefficient = outside
        return text

    def _only_variable(self, name: str) -> str:
        """A polynomial's one variable is the delay under any name, unless that must be the root."""
        if name == _ROOT and self._is_a_the_root:
            return _ROOT
        self._variables.add(name)
        return self._letter(name)

    def _symbol(self, name: str) -> str:
        if name not in {*_DELAYS, _ROOT}:
            raise ValueError(
                f"{self.name} has the symbol {name}; write z or D for the delay, and a for "
                "the root of Conway's polynomial, or give a Poly"
            )
        return _ROOT if name == _ROOT else self._only_variable(name)

    def _letter(self, name: str) -> str:
        self._letters |= _DELAYS & {name}
        return name if name in _DELAYS else self._delay

    def _sympy_sum(self, node: Any) -> str:
        return " + ".join(map(self._text, node.args))

    def _sympy_product(self, node: Any) -> str:
        return "*".join(f"({self._text(factor)})" for factor in node.args)

    def _sympy_power(self, node: Any) -> str:
        if not node.exp.is_Number:
            raise ValueError(f"{self.name} has an exponent that is not a whole number")
        return f"({self._text(node.base)})^{self._number(node.exp)}"

    def _ratio(self, above: Any, below: Any) -> str:
        return f"({self._text(above)})/({self._text(below)})"

    def _unknown(self, what: str) -> WrongType:
        return WrongType(
            f"{self.name} holds {what}, which we cannot read; give text, an integer, a "
            "galois.Poly, or a polynomial or a ratio of two from Sage or SymPy"
        )


def descending(name: str) -> ValueError:
    """The refusal of coefficients that may be listed from the highest power down."""
    return ValueError(
        f"{name} looks like a polynomial's list of coefficients. galois and SymPy list those from "
        "the highest power down, and we from the constant up; give the polynomial itself, such as "
        "a galois.Poly"
    )


def _sage_ratio(reader: EntryReader, ratio: Any) -> str:
    return reader._ratio(ratio.numerator(), ratio.denominator())


_SAGE_TERMS = (
    "sage.rings.polynomial.multi_polynomial.MPolynomial",
    "sage.rings.polynomial.laurent_polynomial.LaurentPolynomial",
    "sage.rings.power_series_ring_element.PowerSeries",
    "sage.rings.laurent_series_ring_element.LaurentSeries",
)

# The first type that fits decides, so a subclass stands before its base.
_KNOWN: list[tuple[Any, Callable[[EntryReader, Any], str]]] = [
    (str, EntryReader._string),
    ("galois.Poly", EntryReader._galois_polynomial),
    ("galois.FieldArray", EntryReader._galois_element),
    ("sage.rings.polynomial.polynomial_element.Polynomial", EntryReader._sage_polynomial),
    (_SAGE_TERMS, EntryReader._sage_terms),
    ("sage.rings.rational.Rational", _sage_ratio),
    ("sage.rings.fraction_field_element.FractionFieldElement", _sage_ratio),
    ("sage.rings.fraction_field_FpT.FpTElement", _sage_ratio),
    ("sage.rings.function_field.element_rational.FunctionFieldElement_rational", _sage_ratio),
    ("sage.symbolic.expression.Expression", lambda reader, entry: reader._text(entry._sympy_())),
    ("sage.structure.element.RingElement", EntryReader._sage_element),
    ("sympy.Poly", EntryReader._sympy_polynomial),
    (("sympy.Integer", "sympy.Float"), EntryReader._number),
    ("sympy.Rational", lambda reader, number: reader._ratio(number.p, number.q)),
    ("sympy.Symbol", lambda reader, symbol: reader._symbol(symbol.name)),
    ("sympy.Add", EntryReader._sympy_sum),
    ("sympy.Mul", EntryReader._sympy_product),
    ("sympy.Pow", EntryReader._sympy_power),
    ("sympy.UnevaluatedExpr", lambda reader, node: reader._text(node.args[0])),
    (("numbers.Real", "decimal.Decimal", np.bool_), EntryReader._number),
]
