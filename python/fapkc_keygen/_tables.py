"""Counts of any size, in lists and tables that print and save."""

from collections.abc import Callable
from typing import Any

from . import _native

# The other integers of a record are counts, which would wrap around in 64 bits.
_PARAMETERS = {"q", "l", "m", "n", "h", "k", "tau", "min_delay", "total_delay", "estimate_samples"}


def _closed(operation: Callable[..., Any]) -> Any:
    def method(*operands: Any) -> Any:
        result = operation(*operands)
        return LongInteger(result) if type(result) is int else result

    return method


class LongInteger(int):
    """An integer that prints, although Python refuses to print a plain one of over 4300 digits."""

    __slots__ = ()

    def __repr__(self) -> str:
        digits = _native.digits(abs(self).to_bytes(self.bit_length() // 8 + 1, "little"))
        return "-" + digits if self < 0 else digits

    __str__ = __repr__
    __add__, __radd__ = _closed(int.__add__), _closed(int.__radd__)
    __sub__, __rsub__ = _closed(int.__sub__), _closed(int.__rsub__)
    __mul__, __rmul__ = _closed(int.__mul__), _closed(int.__rmul__)
    __floordiv__ = _closed(int.__floordiv__)


class Sweep(list[dict[str, Any]]):
    """The records that `sweep` returns: a list of dicts.

    >>> import fapkc_keygen as fk
    >>> table = fk.sweep(l=2, m=5, n=range(1, 8), tau=10).to_pandas()
    >>> round((100 * table.injective_classes / table.classes)[6], 2)
    99.92
    """

    def to_pandas(self) -> Any:
        """A DataFrame whose counts stay exact. `DataFrame(records)` would wrap or refuse them."""
        import pandas

        def column(name: str) -> Any:
            cells = [record[name] for record in self]
            is_count = name not in _PARAMETERS and any(isinstance(cell, int) for cell in cells)
            return pandas.Series(cells, dtype=object if is_count else None)

        return pandas.DataFrame({name: column(name) for name in (self[0] if self else ())})
