"""Times streams on NumPy arrays beside the plain C loop, and prints their ratios as Markdown.

It needs a C compiler, and a Python that has the package.
"""

import argparse
import statistics
import subprocess
import tempfile
import timeit
import warnings
from collections.abc import Callable
from pathlib import Path

import fapkc_keygen as fk
import numpy as np

LOOP = Path(__file__).resolve().parent / "peers" / "stream_baseline.c"
# Each field, and the prime that the loop works in beside it. Its own GF(256) is not vectorised.
FIELDS = {2: 2, 3: 3, 251: 251, 256: 251, 9: 251, 243: 251}
SYMBOLS = 200_000
BAO_IGARASHI = {"l": 8, "m": 8, "h": 16, "k": 0, "tau": 16}
SHAPES = {
    "h = 16": BAO_IGARASHI,
    "h = 128": BAO_IGARASHI | {"h": 128},
    "h = k = 16": BAO_IGARASHI | {"k": 16},
    "n = 128": {"l": 8, "m": 8, "n": 128, "tau": 16},
    "h = 16, l = m = 7": BAO_IGARASHI | {"l": 7, "m": 7},
}
ROWS = [
    *((work, shape) for shape in list(SHAPES)[:4] for work in ("run", "invert")),
    *(
        (work, shape)
        for shape in ("h = 16", "h = 16, l = m = 7")
        for work in ("encrypt", "decrypt", "attack")
    ),
]


def prepare(work: str, q: int, shape: dict[str, int], symbols: int) -> Callable[[], object]:
    key = fk.generate(q=q, exponents="even", **shape)  # type: ignore[call-overload]
    x = np.random.default_rng(0).integers(q, size=(symbols, key.l), dtype=np.uint8)
    if work in ("run", "invert"):
        method, data = getattr(key, work), x if work == "run" else key.run(x)
    else:
        pair = fk.Pair(key)
        method, data = getattr(pair, work), x if work == "encrypt" else pair.encrypt(x)
    return lambda: method(data)


def loop_ns(loop: Path, q: int, h: int) -> float:
    command = [str(word) for word in (loop, q, h, SYMBOLS)]
    return float(subprocess.run(command, check=True, capture_output=True).stdout.split()[-1])


def cell(loop: Path, work: str, q: int, shape: dict[str, int], symbols: int, rounds: int) -> str:
    call, ours, ratios = prepare(work, q, shape, symbols), [], []
    # Each round times both sides in turn, so that a slow spell of the machine hits both.
    for _ in range(rounds):
        ours.append(timeit.timeit(call, number=1) / symbols * 1e9)
        ratios.append(loop_ns(loop, FIELDS[q], shape.get("h", 16)) / ours[-1])
    return f"{statistics.median(ratios):.2g} ({statistics.median(ours):.0f} ns)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=9, help="timings of each side")
    parser.add_argument("--symbols", type=int, default=1_000_000, help="the rows of an array")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", fk.SecurityWarning)
    with tempfile.TemporaryDirectory() as folder:
        loop = Path(folder) / "loop"
        subprocess.run(["cc", "-O3", "-march=native", LOOP, "-o", loop], check=True)
        print("| work |", " | ".join(f"GF({q})" for q in FIELDS), "|")
        print("|---" * (1 + len(FIELDS)) + "|")
        for work, name in ROWS:
            cells = (
                cell(loop, work, q, SHAPES[name], arguments.symbols, arguments.rounds)
                for q in FIELDS
            )
            print(f"| `{work}`, {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
