"""Exact counts, and the paper's estimator and recurrence."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

from . import _native
from ._keys import Exponents
from ._tables import Sweep

Numbers: TypeAlias = int | Iterable[int]


class _Record:
    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        # A pickle lacks the fields that later releases added, and those default to None. A plain
        # default on the class would do that too, but help() would list it as a name with no text.
        self.__dict__.update({each.name: None for each in fields(self)}, **state)

    def __repr__(self: Any) -> str:
        # Python refuses to print an integer of more than 4300 digits.
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        shown = (f"{name}={_short(value)}" for name, value in values.items() if value is not None)
        return f"{type(self).__name__}({', '.join(shown)})"


def _short(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_short, value))}]"
    return f"2**{math.log2(value):.2f}" if isinstance(value, int) and value >> 64 else repr(value)


@dataclass(frozen=True, repr=False)
class Estimate(_Record):
    """The paper's estimate of the tau-injective classes of size at most n.

    `percent` is their share of all classes, and lies in the 99% interval from `percent_low` to
    `percent_high`. Samples are weighted, so it can pass 100. `seed` is the text that repeats it, or
    None if you gave a seed yourself.

    >>> import fapkc_keygen as fk
    >>> estimate = fk.audit(l=8, m=8, n=16, tau=10, seed="x").estimate
    >>> estimate.percent_low < 99.913 < estimate.percent_high
    True
    """

    samples: int
    injective_classes: int
    percent: float
    percent_low: float
    percent_high: float
    seed: str | None = field(default_factory=lambda: None, compare=False)


@dataclass(frozen=True, repr=False)
class Audit(_Record):
    """The exact counts of one key space, named as in the command's JSON. None is a security level.

    `keys` is what `generate` draws from, and `key_bits` its logarithm. Entry d of
    `keys_by_total_delay` counts those with total delay d. Entry d of `keys_by_delay` counts the
    keys of this shape with delay d, whatever `min_delay` or `exponents`. A list of millions of
    digits is None. `total_delay` is the sum of `exponents`, if they were given.

    For a memory, `memory_forms` counts all forms with these delays, and `memory_forms_percent` is
    the chance that random coefficients have them. All that needs an n is None. With a delay above
    h, so is `keys_by_total_delay`, and `keys_by_delay` if it would take long to count.

    With `bounds=True`, the number of keys is from `keys_at_least` to `keys_at_most`. Where those
    differ, `keys`, `memory_forms` and the lists are None. So are `key_bits` and
    `memory_forms_percent`, unless the bounds fix them to nine digits.

    For a size, `transducers`, `canonical` and `reachable_keys` have size exactly n, while
    `classes` and `injective_classes` have size at most n, as in the paper.

    >>> import fapkc_keygen as fk
    >>> audit = fk.audit(l=1, m=2, n=3, tau=1)
    >>> audit.keys, audit.keys_by_delay, audit.canonical
    (3552, [2880, 672], 3840)
    """

    q: int
    l: int
    m: int
    n: int | None
    h: int | None
    k: int | None
    tau: int
    min_delay: int
    exponents: list[int] | None
    keys: int | Any  # None only with bounds=True
    key_bits: float | None
    keys_by_delay: list[int] | None
    keys_by_total_delay: list[int] | None
    memory_forms: int | None
    transducers: int | None
    canonical: int | None
    reachable_keys: int | None
    classes: int | None
    injective_classes: int | None
    injective_percent: float | None
    estimate: Estimate | None
    total_delay: int | None = field(default_factory=lambda: None)
    memory_forms_percent: float | None = field(default_factory=lambda: None)
    keys_at_least: int | None = field(default_factory=lambda: None)
    keys_at_most: int | None = field(default_factory=lambda: None)

    def __hash__(self) -> int:
        return hash((self.q, self.l, self.m, self.n, self.h, self.k, self.tau, self.keys))


def audit(
    *,
    l: int,
    m: int,
    n: Numbers | None = None,
    h: Numbers | None = None,
    k: int | None = None,
    tau: int | None = None,
    delay: int | None = None,
    q: int = 2,
    min_delay: int | None = None,
    exponents: Exponents | None = None,
    bits: int | None = None,
    bounds: bool = False,
    samples: int | None = None,
    seed: str | bytes | None = None,
    threads: int | None = None,
) -> Audit:
    """Counts the keys that `generate` draws from with these parameters.

    `bits` finds the least n, or with `k` the least h from tau up, that gives 2**bits keys. With a
    list or a range as `n` or `h`, it searches just those values.

    A count with a delay above h that would take more than about a minute is a ValueError. With
    `bounds`, such counts get about a second, and any that need more have proved bounds instead.

    `samples` sets the estimator's sample: 0 turns it off, and the default is 20,000 or what takes a
    second. `seed` repeats an estimate; without one, `estimate.seed` has the one that was drawn. No
    result depends on `threads`.

    >>> import fapkc_keygen as fk
    >>> fk.audit(l=8, m=8, tau=10, bits=256).n
    12
    >>> round(fk.audit(l=8, m=8, h=16, k=0, tau=40, bounds=True).key_bits, 2)
    1088.0
    """
    [record] = _native.audit(locals(), single=True)
    return Audit(**{**record, "estimate": record["estimate"] and Estimate(**record["estimate"])})


def sweep(
    *,
    l: Numbers,
    m: Numbers,
    n: Numbers | None = None,
    h: Numbers | None = None,
    k: Numbers | None = None,
    tau: Numbers | None = None,
    delay: Numbers | None = None,
    q: Numbers = 2,
    min_delay: int | None = None,
    exponents: Exponents | None = None,
    bits: int | None = None,
    bounds: bool = False,
    samples: int | None = None,
    seed: str | bytes | None = None,
    threads: int | None = None,
) -> Sweep:
    """As `audit`, for every combination of q, l, m, n, h, k and tau or delay, which may be lists.

    Each may be a range too, which for q means the prime powers in it. There is a record for each
    combination, with the columns of the command's CSV. `to_pandas` makes a table.

    A combination is left out, with an AuditWarning, if its tau is below an exponent, or if no n or
    h has `bits`. Without `bounds`, so is one whose tau is above h, if the sweep's minute for such
    counts has no room for it.

    >>> import fapkc_keygen as fk
    >>> [record["keys"] for record in fk.sweep(l=1, m=2, n=3, tau=range(3))]
    [2880, 3552, 3696]
    """
    return Sweep(_native.audit(locals(), single=False))


def estimate(
    *,
    l: int,
    m: int,
    n: int,
    tau: int,
    q: int = 2,
    samples: int = 20_000,
    seed: str | bytes | None = None,
    threads: int | None = None,
) -> Estimate:
    """The paper's EstCountInjective and EstPercInjective, from uniform transducers of size n.

    >>> import fapkc_keygen as fk
    >>> round(fk.estimate(l=8, m=8, n=16, tau=10, seed="x").percent)
    100
    """
    return Estimate(**_native.estimate(locals()))


def count_canonical_by_recurrence(*, l: int, m: int, n: int, q: int = 2) -> int:
    """The canonical transducers of size exactly n, by the paper's CountCT.

    It checks `Audit.canonical`, and takes from milliseconds at n = 64 to an hour at n = 1024.

    >>> import fapkc_keygen as fk
    >>> fk.count_canonical_by_recurrence(l=1, m=2, n=1, q=3)
    324
    """
    return _native.recurrence(locals())
