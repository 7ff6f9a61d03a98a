"""GF(q) in Sage and in galois, which are imported only when they are asked for."""

from typing import Any

from . import _native
from ._arrays import Array, ArrayLike, Entries


def conway_polynomial(q: int) -> list[int] | None:
    """The coefficients of the polynomial behind GF(q), from the constant up, or None for a prime.

    An element is the integer whose base-p digits are its coefficients modulo this polynomial.

    >>> import fapkc_keygen as fk
    >>> fk.conway_polynomial(8)
    [1, 1, 0, 1]
    """
    conway = _native.Field(q).polynomial
    return None if conway is None else list(conway)


def to_galois(array: ArrayLike, q: int) -> Any:
    """The array as a galois array over GF(q).

    >>> import fapkc_keygen as fk
    >>> (fk.to_galois([2, 3], q=4) ** 2).tolist()
    [3, 2]
    """
    import galois

    # galois takes the Conway polynomial by default, as we do.
    return galois.GF(int(q))(_checked(array, q))


def to_sage(array: ArrayLike, q: int) -> Any:
    """The array as a Sage vector or matrix over GF(q), or as a list of matrices.

    >>> import fapkc_keygen as fk
    >>> fk.to_sage([2, 3], q=4)
    (a, a + 1)
    """
    try:
        from sage.all import GF, matrix, vector
    except ImportError:
        from sage.all__sagemath_modules import GF, matrix, vector

    polynomial = conway_polynomial(q)
    field = GF(q) if polynomial is None else GF(q, "a", modulus=polynomial)
    elements = [field.from_integer(code) for code in range(q)]

    def convert(entries: Array) -> Any:
        if entries.ndim > 2:
            return [convert(inner) for inner in entries]
        items = [elements[code] for code in entries.ravel().tolist()]
        return matrix(field, *entries.shape, items) if entries.ndim == 2 else vector(field, items)

    return convert(_checked(array, q))


def _checked(array: ArrayLike, q: int) -> Array:
    entries = Entries(q)
    return entries.check("array", entries.read("array", array))
