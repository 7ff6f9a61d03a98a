"""Matrices as users hold them, to and from the bytes that the library takes."""

from collections.abc import Iterable
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _native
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

    @property
    def q(self) -> int:
        """The order that was given or that an array knew, and otherwise 2."""
        return self._q or 2

    def read(self, name: str, value: ArrayLike) -> NDArray[Any]:
        """The numbers in `value`. Read every array of a call before checking any."""
        numbers = self._numbers(name, value, 0)
        try:
            return np.asarray(numbers)
        except ValueError:
            raise ValueError(f"{name} is ragged; give rows of one length") from None

    def check(self, name: str, array: NDArray[Any]) -> Array:
        """The entries as bytes, if each is an element. No message quotes one."""
        if array.dtype.kind not in "biuf":
            raise WrongType(f"{name} must hold integers, booleans or whole floats")
        if array.dtype.kind == "f":
            _refuse(
                name,
                ~np.isfinite(array) | (np.floor(array) != array),
                "is not a whole number; round it if it is meant to be one",
            )
        if array.size and (int(array.min()) < 0 or int(array.max()) >= self.q):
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

    def _numbers(self, name: str, value: Any, depth: int) -> Any:
        """Plain numbers in place of field elements, which NumPy would take without their field."""
        if depth > MAX_DEPTH:
            raise ValueError(f"{name} is nested too deeply to be a matrix or a list of them")
        if isinstance(value, list | tuple):
            if all(type(item) is int and 0 <= item < 256 for item in value):
                return value
            return [self._numbers(name, item, depth + 1) for item in value]
        if isinstance(value, np.ndarray):
            return self._from_numpy(name, value, depth)
        if hasattr(value, "base_ring") and hasattr(value, "parent"):
            return self._from_sage(name, value, depth)
        if hasattr(value, "toarray"):
            return self._from_numpy(name, value.toarray(), depth)
        if hasattr(value, "__array__") or isinstance(value, range):
            return self._from_numpy(name, np.asarray(value), depth)
        return _small_number(name, value)

    def _from_numpy(self, name: str, array: NDArray[Any], depth: int) -> Any:
        field: Any = type(array)
        if hasattr(field, "irreducible_poly"):
            self._adopt(name, field.order, reversed(field.irreducible_poly.coeffs.tolist()))
        if np.ma.is_masked(array):
            raise ValueError(f"{name} has masked entries; fill them")
        plain = array.view(np.ndarray)
        return self._numbers(name, plain.tolist(), depth) if plain.dtype == object else plain

    def _from_sage(self, name: str, value: Any, depth: int) -> Any:
        is_matrix, is_vector = hasattr(value, "nrows"), hasattr(value, "dot_product")
        ring = value.base_ring() if is_matrix or is_vector else value.parent()
        items = value.list() if is_matrix or is_vector else [value]
        if ring.characteristic() == 0:
            numbers = [_small_number(name, item) for item in items]
        elif not (ring.is_field() and ring.is_finite()):
            raise ValueError(f"{name} is over {ring}, which is no finite field; use GF(q)")
        elif ring.order() == ring.characteristic():
            self._adopt(name, int(ring.order()), [])
            numbers = [int(item) for item in items]
        else:
            self._adopt(name, int(ring.order()), map(int, ring.modulus().list()))
            numbers = [item.to_integer() for item in items]
        shape = (value.nrows(), value.ncols()) if is_matrix else (len(items),) if is_vector else ()
        return np.array(numbers, float).reshape(shape)

    def _adopt(self, name: str, q: int, polynomial: Iterable[int]) -> None:
        conway = _native.Field(q)
        if conway.polynomial and list(polynomial) != list(conway.polynomial):
            raise ValueError(
                f"{name} is over a GF({q}) with another polynomial than Conway's, "
                f"{conway.polynomial_text}, which we use; convert it to that field"
            )
        if self._q not in (None, q):
            raise ValueError(f"{name} is over GF({q}), but GF({self._q}) is needed here")
        self._q = q


def _small_number(name: str, value: Any) -> float:
    """A float with the same fault as `value`, if it has one, however large or precise it is."""
    try:
        if not isinstance(value, str | bytes):
            whole = int(value)
            return float(min(max(whole, -1), 256)) if whole == value else 0.5
    except (ValueError, OverflowError):
        return 0.5
    except TypeError:
        pass
    raise WrongType(f"{name} must hold integers, but holds a {type(value).__name__}")


def _refuse(name: str, wrong: NDArray[np.bool_], fault: str) -> None:
    if wrong.any():
        raise ValueError(f"{name}{np.argwhere(wrong)[0].tolist()} {fault}")


def symbols(name: str, value: ArrayLike, q: int, length: int) -> bytes:
    """Symbols, one a row. One dimension will do for one symbol, or for symbols of one entry."""
    entries = Entries(q)
    array = entries.read(name, value)
    is_flat = array.ndim == 1 and (length == 1 or array.size in (0, length))
    if not is_flat and (array.ndim != 2 or array.shape[1] != length):
        raise ValueError(f"{name} has shape {array.shape}; give a symbol of {length} entries a row")
    return entries.check(name, array).tobytes()


def vector(name: str, value: ArrayLike, q: int) -> bytes:
    """A vector, or a matrix with one row or column."""
    entries = Entries(q)
    array = entries.read(name, value)
    if array.ndim > 2 or (array.ndim == 2 and 1 not in array.shape):
        raise ValueError(f"{name} has shape {array.shape}; give a vector")
    return entries.check(name, array).tobytes()


def from_bytes(entries: bytes, *shape: int) -> Array:
    """A new array, which the caller may change."""
    return np.frombuffer(entries, np.uint8).reshape(shape).copy()


def unpack(array: Packed) -> Array:
    """An array from the library."""
    return from_bytes(array["entries"], *array["shape"])
