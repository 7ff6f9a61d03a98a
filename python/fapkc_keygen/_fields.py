"""GF(q) in Sage and in galois, which are imported only when they are asked for."""

import importlib
from typing import Any

from . import _foreign, _native
from ._arrays import Array, ArrayLike, Entries
from ._errors import WrongType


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
    return galois.GF(_native.Field(q).q)(_checked(array, q))


def to_sage(array: ArrayLike, q: int | None = None, field: Any = None) -> Any:
    """The array as a Sage vector or matrix over GF(q), or as a list of matrices.

    The field is `GF(q, "a")`, which does not mix with Sage's plain `GF(q)`. So you can give your
    own copy of it as `field`, and then leave out q.

    >>> import fapkc_keygen as fk
    >>> fk.to_sage([2, 3], q=4)
    (a, a + 1)
    """
    field = sage_field(q, field)
    q, elements, sage = int(field.cardinality()), sage_elements_of(field), import_sage()

    def convert(entries: Array) -> Any:
        if entries.ndim > 2:
            return [convert(inner) for inner in entries]
        items = [elements[code] for code in entries.ravel().tolist()]
        is_matrix = entries.ndim == 2
        return sage.matrix(field, *entries.shape, items) if is_matrix else sage.vector(field, items)

    return convert(_checked(array, q))


def import_sage() -> Any:
    """Sage's names, from the whole of it or from its modules."""
    try:
        return importlib.import_module("sage.all")
    except ImportError:
        return importlib.import_module("sage.all__sagemath_modules")


def sage_field(q: int | None, field: Any) -> Any:
    """The user's field, if it is our GF(q), or else the default one."""
    if field is None:
        if q is None:
            raise WrongType("give q, or a Sage field")
        polynomial, make = conway_polynomial(q), import_sage().GF
        return make(q) if polynomial is None else make(q, "a", modulus=polynomial)
    Entries(q).adopt("field", _foreign.sage_elements("field", field, []).q)
    return field


def sage_elements_of(field: Any) -> list[Any]:
    """The elements, in the order of our encoding."""
    p = int(field.characteristic())
    elements = [field(code) for code in range(p)]
    # Multiplying by the generator moves every digit up.
    for code in range(p, int(field.cardinality())):
        elements.append(elements[code // p] * field.gen() + elements[code % p])
    return elements


def _checked(array: ArrayLike, q: int) -> Array:
    entries = Entries(q)
    return entries.check("array", entries.read("array", array))
