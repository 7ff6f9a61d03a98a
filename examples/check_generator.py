"""Tests someone's own key generator for uniformity, against the exact counts.

A generator here is a function from a source of randomness and the parameters to a transducer. Two
tests compare its keys with what uniform keys would give:

- their total delays, which works at any size;
- how often each equivalence class comes up, which needs a size small enough to meet every class.

Each is a chi-square test. Passing is no proof of uniformity, but failing shows a bias.
"""

from collections import Counter
from collections.abc import Callable

import fapkc_keygen as fk
import numpy as np

Generator = Callable[[np.random.Generator, int, int, int, int], fk.Lft]


def draw_lft(rng: np.random.Generator, l: int, m: int, n: int) -> fk.Lft:
    a, b, c, d = (rng.integers(2, size=shape) for shape in [(n, n), (n, l), (m, n), (m, l)])
    return fk.Lft(a, b, c, d)


def redraw_all(rng: np.random.Generator, l: int, m: int, n: int, tau: int) -> fk.Lft:
    """Starts again until it has a key. This is uniform: all minimal classes are equally large."""
    while True:
        lft = draw_lft(rng, l, m, n)
        if lft.minimal_n == n and lft.is_injective(tau):
            return lft


def redraw_d(rng: np.random.Generator, l: int, m: int, n: int, tau: int) -> fk.Lft:
    """A tempting shortcut: keeps A, B and C, and draws only D again until the result is injective.

    It favours the keys whose A, B and C work with few choices of D.
    """
    while (lft := draw_lft(rng, l, m, n)).minimal_n < n:
        pass
    while not lft.is_injective(tau):
        lft = fk.Lft(lft.A, lft.B, lft.C, rng.integers(2, size=(m, l)))
    return lft


def deviations(observed: list[int], shares: list[float]) -> float:
    """Chi-square, in standard deviations above its mean by Wilson and Hilferty's approximation."""
    found, expected = np.array(observed), sum(observed) * np.array(shares)
    assert expected.min() >= 5, "draw more keys, or pool the rare cells"
    freedom = len(observed) - 1
    statistic, variance = ((found - expected) ** 2 / expected).sum(), 2 / (9 * freedom)
    return float(((statistic / freedom) ** (1 / 3) - 1 + variance) / variance**0.5)


def check(generator: Generator, l: int, m: int, n: int, tau: int, draws: int) -> bool:
    rng, audit = np.random.default_rng(1), fk.audit(l=l, m=m, n=n, tau=tau, samples=0)
    keys = [generator(rng, l, m, n, tau) for _ in range(draws)]

    totals = Counter(key.total_delay for key in keys)
    shares = [count / audit.keys for count in audit.keys_by_total_delay or []]
    by_delay = deviations([totals[total] for total in range(len(shares))], shares)

    # Equivalent transducers, and only they, have the same fingerprint.
    counts = list(Counter(key.fingerprint for key in keys).values())
    by_class = deviations(counts + [0] * (audit.keys - len(counts)), [1 / audit.keys] * audit.keys)

    passes = max(by_delay, by_class) < 4
    print(f"{generator.__name__} {'passes' if passes else 'FAILS'}, where 4 deviations would fail:")
    print(f"  total delays  {by_delay:5.1f} deviations")
    print(f"  classes       {by_class:5.1f} deviations; it gave {len(counts)} of the {audit.keys}")
    return passes


assert check(redraw_all, l=1, m=1, n=3, tau=2, draws=4000)
assert not check(redraw_d, l=1, m=1, n=3, tau=2, draws=4000)
