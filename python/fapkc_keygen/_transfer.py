"""Transfer functions, as Sage, galois, SymPy and people write them."""

from importlib import import_module
from typing import Any

import numpy as np

from . import _arrays, _fields, _foreign, _native
from ._arrays import Array, Entries
from ._errors import WrongType
from ._stored import Stored


class TransferFunction(Stored[_native.Transfer]):
    """H(z) = D + C (I - A z)**-1 B z, as polynomials over their least common denominator.

    z is one step of delay, and H has m rows of l entries: coding theory writes the transpose. Get
    one from `Lft.transfer`, or from what `Lft.from_transfer` takes. A key's H is as secret as the
    key. `load` gives the transducer that a saved one stands for.

    >>> import fapkc_keygen as fk
    >>> H = fk.TransferFunction([["1"], ["(1 + z^2)/(1 + z + z^2)"]])
    >>> H.numerator.shape, H.denominator.tolist()
    ((3, 2, 1), [1, 1, 1])
    """

    __slots__ = ()

    def __init__(self, H: Any, denominator: Any = None, q: int | None = None) -> None:
        entries = Entries(q)
        if not isinstance(H, TransferFunction):
            self._native = _Reader(entries).read(H, denominator)
            return
        if denominator is not None:
            raise ValueError("this H has its denominator already; leave the argument out")
        entries.adopt("H", H.q)
        self._native = H._native

    @property
    def q(self) -> int:
        """The order of the field."""
        return self._native.q

    @property
    def l(self) -> int:
        """The columns: the entries in an input symbol."""
        return self._native.l

    @property
    def m(self) -> int:
        """The rows: the entries in an output symbol."""
        return self._native.m

    @property
    def numerator(self) -> Array:
        """A copy of the coefficients of 1, z, z**2 and so on, with shape (degree + 1, m, l)."""
        return _arrays.unpack(self._native.numerator)

    @property
    def denominator(self) -> Array:
        """A copy of the denominator's coefficients, from its constant term 1 up."""
        return _arrays.from_bytes(self._native.denominator, -1)

    def to_sage(self, field: Any = None) -> Any:
        """A Sage matrix of ratios in z, over `GF(q, "a")` or your own copy of `field`."""
        field = _fields.sage_field(self.q, field)
        elements, ring = _fields.sage_elements_of(field), field["z"]

        def polynomial(codes: Array) -> Any:
            return ring([elements[code] for code in codes.tolist()])

        below, above = polynomial(self.denominator), self.numerator.reshape(-1, self.m * self.l)
        items = [polynomial(codes) / below for codes in above.T]
        return _fields.import_sage().matrix(ring.fraction_field(), self.m, self.l, items)

    def __repr__(self) -> str:
        return self._repr("q", "l", "m")


class _Reader:
    """Turns each entry into the text that the library reads."""

    def __init__(self, entries: Entries) -> None:
        self._entries = entries

    def read(self, H: Any, denominator: Any) -> _native.Transfer:
        rows = _listed(H)
        if rows is None:
            rows = [[H]]
        cells = [_listed(row) for row in rows]
        if any(row is None for row in cells):
            raise ValueError("H is a flat list; give a list for each output, as in [['1'], ['z']]")
        # Arrays are read first, since one may say which field the others are over.
        is_coefficients = bool(cells and cells[0] and _listed(cells[0][0]) is not None)
        above = self._entries.read("H", H) if is_coefficients else None
        below = self._coefficients(denominator)
        if above is None:
            texts = [[self._text("H", entry) for entry in row or []] for row in cells]
        if below is not None:
            denominator = self._polynomial(self._entries.vector("denominator", denominator))
        elif denominator is not None:
            denominator = self._text("denominator", denominator)
        if above is not None:
            self._entries.matrices("H", above)
            by_entry = above.astype(np.uint8).transpose(1, 2, 0)
            texts = [[self._polynomial(entry.tobytes()) for entry in row] for row in by_entry]
        return _native.Transfer(q=self._entries.q, rows=texts, denominator=denominator)

    def _coefficients(self, denominator: Any) -> Any:
        if _listed(denominator) is None:
            return None
        if hasattr(type(denominator), "irreducible_poly"):
            raise ValueError(
                "galois lists coefficients from the highest power down, and we from the constant "
                "up; give the denominator as a galois.Poly"
            )
        return self._entries.read("denominator", denominator)

    def _polynomial(self, codes: bytes) -> str:
        return _native.polynomial_text(self._entries.q, codes)

    def _text(self, name: str, entry: Any) -> str:
        if isinstance(entry, str):
            return entry.encode(errors="replace").decode()
        if hasattr(type(entry), "irreducible_poly"):
            return self._polynomial(self._entries.vector(name, entry))
        if hasattr(type(getattr(entry, "coeffs", None)), "irreducible_poly"):
            return self._polynomial(self._entries.vector(name, entry.coeffs[::-1]))
        if _foreign.is_sage(entry):
            return self._from_sage(name, entry)
        if hasattr(entry, "as_expr") and hasattr(entry, "free_symbols"):
            # SymPy's Poly may have a modulus, and prints it.
            if getattr(getattr(entry, "domain", None), "is_FiniteField", False):
                self._entries.adopt(name, _native.Field(int(entry.domain.characteristic())).q)
            return str(entry.as_expr())
        is_whole = _foreign.small_number(name, entry) != 0.5
        # Any integer outside every field will do for a longer one, which may not print.
        return str(max(-256, min(int(entry), 256))) if is_whole else "0.5"

    def _from_sage(self, name: str, entry: Any) -> str:
        ring = entry.parent()
        if _foreign.has_characteristic_zero(ring):
            return str(entry)
        if isinstance(entry, import_module("sage.rings.polynomial.polynomial_element").Polynomial):
            ring, items = ring.base_ring(), entry.list()
        elif ring.is_finite():
            items = [entry]
        elif ring.is_field() and hasattr(entry, "numerator"):
            parts = entry.numerator(), entry.denominator()
            return "({})/({})".format(*(self._from_sage(name, part) for part in parts))
        else:
            kind = type(ring).__name__
            raise WrongType(f"{name} is over a {kind}; give polynomials in one variable, or ratios")
        elements = _foreign.sage_elements(name, ring, items)
        self._entries.adopt(name, elements.q, from_sage=True)
        return self._polynomial(bytes(elements.codes))


def _listed(value: Any) -> list[Any] | None:
    """The rows of a matrix, or the items of a list or a vector. None for a single entry."""
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0):
        return list(value)
    if _foreign.is_sage(value):
        if hasattr(value, "nrows"):
            return list(value.rows())
        return list(value) if hasattr(value, "dot_product") else None
    return list(value.tolist()) if getattr(value, "is_Matrix", False) is True else None
