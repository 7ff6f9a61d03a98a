"""Drawing keys."""

from collections.abc import Iterable
from typing import Literal, TypeAlias, overload

from . import _native
from ._lft import Key
from ._stored import Path

Exponents: TypeAlias = Iterable[int] | Literal["even"]


@overload
def generate(
    *,
    l: int,
    m: int,
    n: int | None = ...,
    h: int | None = ...,
    k: int | None = ...,
    tau: int | None = ...,
    delay: int | None = ...,
    q: int = ...,
    min_delay: int | None = ...,
    exponents: Exponents | None = ...,
    seed: str | bytes | None = ...,
    seed_file: Path | None = ...,
    count: None = ...,
) -> Key: ...
@overload
def generate(
    *,
    l: int,
    m: int,
    n: int | None = ...,
    h: int | None = ...,
    k: int | None = ...,
    tau: int | None = ...,
    delay: int | None = ...,
    q: int = ...,
    min_delay: int | None = ...,
    exponents: Exponents | None = ...,
    seed: str | bytes | None = ...,
    seed_file: Path | None = ...,
    count: int,
) -> list[Key]: ...
def generate(
    *,
    l: int,
    m: int,
    n: int | None = None,
    h: int | None = None,
    k: int | None = None,
    tau: int | None = None,
    delay: int | None = None,
    q: int = 2,
    min_delay: int | None = None,
    exponents: Exponents | None = None,
    seed: str | bytes | None = None,
    seed_file: Path | None = None,
    count: int | None = None,
) -> Key | list[Key]:
    """An exactly uniform key over GF(q), or with `count` a list of them.

    An input symbol has l entries and an output symbol m. Give a size `n`, or a memory of `h`
    inputs and `k` outputs. The delay is exactly `delay`, or else at most `tau` and at least
    `min_delay`. `exponents` asks for l Smith exponents, or for "even" ones from 0 to tau; a list
    implies tau. No total delay is above n, or above l * h.

    A `seed`, or a `seed_file`, gives the same keys as it does in the command.

    >>> import fapkc_keygen as fk
    >>> fk.generate(l=4, m=4, h=6, k=0, tau=6, exponents="even").smith_exponents
    [0, 2, 4, 6]
    """
    keys = _native.generate(locals())
    return Key._wrap(keys[0]) if count is None else list(map(Key._wrap, keys))
