"""Transfer functions: as a matrix of entries, or as arrays of coefficients."""

import warnings
from typing import Any

import numpy as np

from . import _arrays, _fields, _foreign, _native
from ._arrays import Array, Entries
from ._errors import ReadingWarning
from ._polynomials import EntryReader, descending
from ._stored import Shaped, Stored

_MATRICES = (np.ndarray, "sage.structure.element.Matrix", "sympy.MatrixBase")
_SAGE_VECTOR = "sage.structure.element.Vector"
# A list of these is most likely `Poly.coeffs` or `Poly.all_coeffs()`.
_DESCENDING = ("galois.FieldArray", "sympy.Basic")


class TransferFunction(Stored[_native.Transfer], Shaped):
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
            self._native = _read(H, denominator, entries)
            return
        if denominator is not None:
            raise ValueError("this H has its denominator already; leave the argument out")
        entries.adopt("H", H.q)
        self._native = H._native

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


def _read(H: Any, denominator: Any, entries: Entries) -> _native.Transfer:
    reader, rows = EntryReader(entries), _rows(H)
    is_coefficients = bool(rows and rows[0] and _items(rows[0][0]) is not None)
    # Arrays and foreign entries are read first, since they may say which field the rest is over.
    above = _coefficient_matrices(H, entries) if is_coefficients else None
    below = _items(denominator)
    if below is not None:
        if any(_foreign.is_instance(item, _DESCENDING) for item in below):
            raise descending("denominator")
        entries.read("denominator", denominator)

    def texts() -> tuple[list[list[str]], str | None]:
        reader.name = "H"
        cells = [] if is_coefficients else [list(map(reader.entry, row)) for row in rows]
        reader.name = "denominator"
        if below is not None:
            text: str | None = reader.from_codes(entries.vector("denominator", denominator))
        else:
            text = None if denominator is None else reader.entry(denominator)
        if above is not None:
            entries.matrices("H", above)
            by_entry = above.astype(np.uint8).transpose(1, 2, 0)
            cells = [[reader.from_codes(entry.tobytes()) for entry in row] for row in by_entry]
        return cells, text

    cells, text = reader.read(texts)
    function, doubts = _native.Transfer.read(q=entries.known_q, rows=cells, denominator=text)
    for doubt in doubts:
        warnings.warn(doubt, ReadingWarning, stacklevel=3)
    return function


def _rows(H: Any) -> list[list[Any]]:
    rows = [_items(row) for row in _items(H) or []]
    if any(row is None for row in rows):
        raise ValueError("H is a flat list; give a list for each output, as in [['1'], ['z']]")
    return [[H]] if _items(H) is None else [row or [] for row in rows]


def _coefficient_matrices(H: Any, entries: Entries) -> Any:
    """The coefficients of 1, z and so on. Rows of lists of coefficients would have the same depth.

    So a matrix that is only a list may not have rows that look like such lists.
    """
    matrices = _items(H) or []
    rows = [row for matrix in matrices if isinstance(matrix, list | tuple) for row in matrix]
    items = [item for row in rows if isinstance(row, list | tuple) for item in row]
    # A single row of Sage's field elements is far more likely `[[p.list()]]` than a constant H.
    is_lone_list = len(matrices) == len(rows) == 1 < len(items)
    if (
        any(isinstance(row, np.ndarray) for row in rows)
        or any(_foreign.is_instance(item, _DESCENDING) for item in items)
        or (is_lone_list and any(map(_foreign.has_finite_parent, items)))
    ):
        raise descending("an entry of H")
    return entries.read("H", H)


def _items(value: Any) -> list[Any] | None:
    """The rows of a matrix, or the items of a list or a vector. None for a single entry."""
    if isinstance(value, np.ndarray):
        # The rows of a numpy.matrix are matrices again.
        plain = np.asarray(value) if isinstance(value, np.matrix) else value
        return list(plain) if value.ndim > 0 else None
    if _foreign.is_instance(value, "sympy.MatrixBase"):
        return list(value.tolist())
    is_listed = _foreign.is_instance(value, (list, tuple, _MATRICES, _SAGE_VECTOR))
    return list(value) if is_listed else None
