"""One estimator sample by the paper's method, in Sage.

It takes the Smith form of f(z)H(z) and the rank of the diagnostic matrix.

    pip install passagemath-modules passagemath-flint passagemath-ntl \\
        passagemath-pari passagemath-m4ri-m4rie
    python sage_baseline.py L M N SAMPLES
"""

import sys
import time

import sage.all__sagemath_flint
import sage.all__sagemath_pari  # noqa: F401
from sage.all__sagemath_modules import GF, identity_matrix, random_matrix


def sample(inputs: int, outputs: int, n: int) -> None:
    ring = GF(2)["z"]
    z = ring.gen()
    shapes = [(n, n), (n, inputs), (outputs, n), (outputs, inputs)]
    a, b, c, d = (random_matrix(GF(2), *shape) for shape in shapes)
    resolvent = identity_matrix(ring, n) - z * a
    (z * c * resolvent.adjugate() * b + resolvent.det() * d).elementary_divisors()
    diagnostic = block = c
    for _ in range(n - 1):
        block = block * a
        diagnostic = diagnostic.stack(block)
    diagnostic.rank()


def main() -> None:
    inputs, outputs, n, samples = map(int, sys.argv[1:])
    start = time.process_time()
    for _ in range(samples):
        sample(inputs, outputs, n)
    print(f"microseconds a sample: {(time.process_time() - start) / samples * 1e6:.0f}")


if __name__ == "__main__":
    main()
