"""Matrices as users hold them, to and from the bytes that the library takes."""

import array as standard_array
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _foreign, _native
from ._errors import WrongType

Array: TypeAlias = NDArray[np.uint8]
# Nested lists, or a NumPy, galois or Sage array.
ArrayLike: TypeAlias = Any

MAX_DEPTH = 3


class Packed(TypedDict):
    """An array as it passes to and from the library."""

    shape: list[int]
    entries: bytes


class Entries:
    """Reads the arrays of one call, which must all be over one field."""

    def __init__(self, q: int | None) -> None:
        self._q = None if q is None else _native.Field(q).q
        self._has_sage_elements = False
        self._integers: list[tuple[str, Any]] = []

    @property
    def q(self) -> int:
        """The order that was given or that an array knew, and otherwise 2."""
        return self._q or 2

    @property
    def known_q(self) -> int | None:
        """The order, unless it is only the default."""
        return self._q

    def read(self, name: str, value: ArrayLike) -> NDArray[Any]:
        """The numbers in `value`. Read every array of a call before checking any."""
        numbers = self._numbers(name, value, 0)
        try:
            # With a type given, every version of NumPy refuses ragged lists.
            return numbers if isinstance(numbers, np.ndarray) else np.array(numbers, float)
        except (ValueError, TypeError):
            raise ValueError(f"{name} is ragged; give rows of one length") from None

    def check(self, name: str, array: NDArray[Any]) -> Array:
        """The entries as bytes, if each is an element. No message quotes one."""
        if self._has_sage_elements:
            self._refuse_ambiguous_integers()
        if array.dtype.kind == "f":
            _refuse(
                name,
                ~np.isfinite(array) | (np.floor(array) != array),
                "is not a whole number; round it if it is meant to be one",
            )
        is_signed = array.dtype.kind != "u"
        if array.size and ((is_signed and int(array.min()) < 0) or int(array.max()) >= self.q):
            _refuse(name, array < 0, "is negative; reduce it modulo q, if q is prime")
            hint = "" if self._q else "; q was not given, and so is 2"
            _refuse(
                name,
                array > self.q - 1,
                f"is outside GF({self.q}), whose elements are 0 to {self.q - 1}{hint}",
            )
        return np.asarray(array, np.uint8)

    def matrix(self, name: str, array: NDArray[Any], empty: tuple[int, int] = (0, 0)) -> Packed:
        """A checked matrix. `[]` stands for the shape `empty`, if that has no entries."""
        if array.shape == (0,):
            array = array.reshape(empty if 0 in empty else (0, 0))
        if array.ndim != 2:
            raise ValueError(f"{name} has shape {array.shape}; give a matrix, as a list of rows")
        return Packed(shape=list(array.shape), entries=self.check(name, array).tobytes())

    def matrices(self, name: str, array: NDArray[Any]) -> Packed:
        """A checked list of matrices."""
        if array.ndim != 3 and array.shape != (0,):
            raise ValueError(f"{name} has shape {array.shape}; give a list of matrices")
        shape = list(array.shape) if array.ndim == 3 else [0, 0, 0]
        return Packed(shape=shape, entries=self.check(name, array).tobytes())

    def symbols(self, name: str, array: NDArray[Any], length: int) -> memoryview:
        """Symbols, one a row. One dimension will do for one symbol, or for symbols of one entry."""
        is_flat = array.ndim == 1 and (length == 1 or array.size in (0, length))
        if not is_flat and (array.ndim != 2 or array.shape[1] != length):
            hint = f"give a symbol of length {length} in each row"
            raise ValueError(f"{name} has shape {array.shape}; {hint}")
        return self.check(name, array).ravel().data

    def vector(self, name: str, value: ArrayLike) -> bytes:
        """A vector, or a matrix with one row or column."""
        array = self.read(name, value)
        if array.ndim > 2 or (array.ndim == 2 and 1 not in array.shape):
            raise ValueError(f"{name} has shape {array.shape}; give a vector")
        return self.check(name, array).tobytes()

    def adopt(self, name: str, q: int, from_sage: bool = False) -> None:
        """Takes note of an argument's own field."""
        if self._q not in (None, q):
            raise ValueError(f"{name} is over GF({q}), but GF({self._q}) is needed here")
        self._q = q
        self._has_sage_elements |= from_sage

    def forget_arrays(self) -> None:
        """Lets go of the integers read so far, except for one array that would be refused if Sage's
        elements came later. The field must be known."""
        self._integers = self._ambiguous_integers()[:1]

    def _numbers(self, name: str, value: Any, depth: int) -> Any:
        """Plain numbers in place of field elements, which NumPy would take without their field."""
        if depth > MAX_DEPTH:
            raise ValueError(f"{name} is nested too deeply to be a matrix or a list of them")
        if isinstance(value, list | tuple):
            if all(type(item) is int and 0 <= item < 256 for item in value):
                return self._plain(name, value)
            return [self._numbers(name, item, depth + 1) for item in value]
        if isinstance(value, np.ndarray):
            return self._from_numpy(name, value, depth)
        if _foreign.is_sage(value):
            return self._from_sage(name, value)
        if isinstance(value, np.floating):
            return self._plain(name, _foreign.small_number(name, value))
        if hasattr(value, "toarray"):
            return self._from_numpy(name, value.toarray(), depth)
        if hasattr(value, "__array__") or isinstance(value, range | standard_array.array):
            return self._from_numpy(name, np.asanyarray(value), depth)
        return self._plain(name, _foreign.small_number(name, value))

    def _from_numpy(self, name: str, array: NDArray[Any], depth: int) -> Any:
        if np.ma.is_masked(array):
            raise ValueError(f"{name} has masked entries; fill them")
        plain = array.view(np.ndarray)
        if _foreign.is_instance(array, "galois.FieldArray"):
            self.adopt(name, _foreign.galois_order(name, type(array)))
            return plain.astype(np.uint8)
        if plain.dtype.kind not in "biufO":
            raise WrongType(f"{name} must hold integers, but holds {plain.dtype.type.__name__}")
        if plain.dtype == object or plain.dtype.itemsize > 8:
            return self._numbers(name, plain.tolist(), depth)
        return self._plain(name, plain)

    def _from_sage(self, name: str, value: Any) -> Any:
        is_matrix, is_vector = hasattr(value, "nrows"), hasattr(value, "dot_product")
        ring = value.base_ring() if is_matrix or is_vector else value.parent()
        items = value.list() if is_matrix or is_vector else [value]
        shape = (value.nrows(), value.ncols()) if is_matrix else (len(items),) if is_vector else ()
        if _foreign.has_characteristic_zero(ring):
            numbers = [_foreign.small_number(name, item) for item in items]
            return self._plain(name, np.array(numbers).reshape(shape))
        elements = _foreign.sage_elements(name, ring, items)
        self.adopt(name, elements.q, from_sage=True)
        return np.array(elements.codes, np.uint8).reshape(shape)

    def _plain(self, name: str, integers: Any) -> Any:
        self._integers.append((name, integers))
        return integers

    def _ambiguous_integers(self) -> list[tuple[str, Any]]:
        p = _native.Field(self.q).p
        if p == self.q:
            return []
        return [(name, read) for name, read in self._integers if np.any(np.asarray(read) >= p)]

    def _refuse_ambiguous_integers(self) -> None:
        for name, _ in self._ambiguous_integers():
            p = _native.Field(self.q).p
            raise ValueError(
                f"{name} holds an integer above {p - 1} beside Sage's elements of "
                f"GF({self.q}). Sage would reduce it modulo {p}, and to us it numbers an "
                "element; give the element, as field(i) or field.from_integer(i)"
            )
        self._integers.clear()


def _refuse(name: str, wrong: NDArray[np.bool_], fault: str) -> None:
    if wrong.any():
        place = np.argwhere(wrong)[0].tolist() if np.ndim(wrong) > 0 else ""
        raise ValueError(f"{name}{place} {fault}")


def from_bytes(entries: bytes, *shape: int) -> Array:
    """A new array, which the caller may change."""
    return np.frombuffer(entries, np.uint8).reshape(shape).copy()


def unpack(array: Packed) -> Array:
    """An array from the library."""
    return from_bytes(array["entries"], *array["shape"])
