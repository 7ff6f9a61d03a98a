"""A pair with an inner key withstands `pair attack`, and falls to elimination all the same.

The public key is quadratic over GF(2), so each byte of ciphertext gives eight quadratic equations
in the bits of the message. We look for sums of these equations in which all the products cancel.
Such a sum is a linear equation, and removes one unknown from all the others, after which more
products may cancel. This is the ElimLin of Courtois and Bard, *Algebraic cryptanalysis of the Data
Encryption Standard* (2007).

It works because each product in the drawn half has two factors that are linear in the message, and
elimination finds both factors before their product matters. It never recovers the private pieces.

    python eliminate.py [--h H]                 make a pair of two keys with memory H, and break it
    python eliminate.py public.json message.bin read a message that was encrypted to such a pair
"""

import argparse
import warnings
from pathlib import Path

import fapkc_keygen as fk
import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]

# An affine function of n unknowns is a row of 1 + n bits, of which the first is the constant.
# A quadratic equation is a square matrix E of that size, and says that u·E·u = 0 for
# u = (1, the unknowns).


def product(left: Bits, right: Bits) -> Bits:
    """The matrix product over GF(2). NumPy multiplies floats far faster than integers."""
    sums = left.astype(np.float32) @ right.astype(np.float32)
    return (sums.astype(np.int32) & 1).astype(np.uint8)


def substitute(equations: Bits, functions: Bits) -> Bits:
    """The equations after each entry of u is replaced by its row of `functions`."""
    return product(functions.T, product(equations, functions))


def output_forms(public: fk.PublicKey) -> Bits:
    """Each bit of an output symbol as a quadratic form in (1, x[t], x[t-1], ...)."""
    size = 1 + 8 * (1 + len(public.past_inputs))
    forms = np.zeros((8, size, size), np.uint8)
    for age, matrix in enumerate(public.input_coefficients):
        forms[:, 0, 1 + 8 * age : 9 + 8 * age] = matrix
    places = np.array([[1 + 8 * lag + entry for lag, entry in term] for term in public.terms])
    for age, matrix in enumerate(public.product_coefficients):
        forms[:, places[:, 0] + 8 * age, places[:, 1] + 8 * age] = matrix
    return forms


def reduce_rows(rows: Bits) -> Bits:
    """The rows of the reduced echelon form that are not zero, in no particular order."""
    rows = rows.copy()
    for index, row in enumerate(rows):
        if row.any():
            others = rows[:, row.argmax()] == 1
            others[index] = False
            rows[others] ^= row
    return rows[np.flatnonzero(rows.any(axis=1))]


def eliminate(equations: Bits) -> tuple[Bits, Bits]:
    """The equations that stay quadratic, and the linear ones, which have the constant last."""
    size = equations.shape[1]
    first, second = np.triu_indices(size, 1)
    is_product = first > 0
    first, second = first[is_product], second[is_product]
    # A square is linear, since x·x = x. The products come first, so that they are eliminated first.
    diagonal = np.diagonal(equations, axis1=1, axis2=2)
    products = equations[:, first, second] ^ equations[:, second, first]
    linear = equations[:, 0, 1:] ^ equations[:, 1:, 0] ^ diagonal[:, 1:]
    rows = reduce_rows(np.hstack([products, linear, diagonal[:, :1]]))

    products, affine = rows[:, : len(first)], rows[:, len(first) :]
    is_quadratic = np.count_nonzero(products, axis=1) > 0
    quadratic = np.zeros((np.count_nonzero(is_quadratic), size, size), np.uint8)
    quadratic[:, first, second] = products[is_quadratic]
    quadratic[:, 0, :] = np.roll(affine[is_quadratic], 1, axis=1)
    return quadratic, affine[~is_quadratic]


def solve(linear: Bits) -> Bits:
    """Each entry of u as a function of the unknowns that these reduced equations leave free."""
    if not linear[:, :-1].any(axis=1).all():
        raise SystemExit("No message gives this ciphertext.")
    solved = 1 + linear.argmax(axis=1)
    functions = np.eye(linear.shape[1], dtype=np.uint8)
    functions[solved] = np.roll(linear, 1, axis=1)
    return np.delete(functions, solved, axis=1)


def read(public: fk.PublicKey, ciphertext: bytes) -> bytes:
    """The message, from the public key alone. A symbol is a byte, its lowest bit first."""
    is_quadratic = all(len(term) == 2 for term in public.terms)
    if (public.q, public.l, public.m, public.output_coefficients.size, is_quadratic) != (
        2,
        8,
        8,
        0,
        True,
    ):
        raise SystemExit(
            "This example needs a quadratic key on bytes over GF(2), with no feedback."
        )
    forms = output_forms(public)
    # The constant 1, and then each input bit so far as an affine function, the latest symbol first.
    inputs = np.append(1, public.past_inputs).astype(np.uint8)[:, None]
    pending = np.zeros((0, 1, 1), np.uint8)
    for byte in ciphertext:
        # The next input symbol brings eight unknowns, and its output eight equations.
        inputs = np.pad(inputs, [(0, 0), (0, 8)])
        inputs = np.vstack([inputs[:1], np.eye(inputs.shape[1], dtype=np.uint8)[-8:], inputs[1:]])
        latest = substitute(forms, inputs[: forms.shape[1]])
        latest[:, 0, 0] ^= np.unpackbits(np.array([byte], np.uint8), bitorder="little")
        pending = np.concatenate([np.pad(pending, [(0, 0), (0, 8), (0, 8)]), latest])

        pending, linear = eliminate(pending)
        while len(linear):
            functions = solve(linear)
            inputs = product(inputs, functions)
            pending, linear = eliminate(substitute(pending, functions))

    # The last `delay` symbols are random, and the message ends with the byte 1.
    symbols = inputs[1:].reshape(-1, 8, inputs.shape[1])[public.delay : len(ciphertext)][::-1]
    if symbols[:, :, 1:].any():
        raise SystemExit("Elimination leaves some bits unknown. That is no evidence of security.")
    return np.packbits(symbols[:, :, 0], bitorder="little").tobytes().removesuffix(b"\x01")


def demonstrate(h: int) -> None:
    """Makes a pair of two keys with this memory and delay, and breaks it."""
    warnings.simplefilter("ignore", fk.SecurityWarning)  # It says that this protects nothing.
    inner, outer = fk.generate(l=8, m=8, h=h, k=0, tau=h, exponents="even", count=2)
    public, message = fk.Pair(outer, inner=[inner]).public_key, b"A trapdoor is not enough."
    ciphertext = public.encrypt(message)
    print(f"The public key has {len(public.terms)} terms, and a delay of {public.delay}.")
    try:
        public.attack(ciphertext, search=True)
        print("The library's attack succeeds.")
    except fk.AttackFailed:
        print("The library's attack fails.")
    found = read(public, ciphertext)
    print("By elimination, with no private key:", found.decode())
    assert found == message


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Break a pair with an inner key, by elimination.")
    parser.add_argument("files", nargs="*", type=Path, help="a public key, and a ciphertext")
    parser.add_argument("--h", type=int, default=16, help="the memory and delay of both keys")
    arguments = parser.parse_args()
    if len(arguments.files) == 2:
        print(read(fk.load(arguments.files[0]), arguments.files[1].read_bytes()))
    elif arguments.files:
        parser.error("give a public key and a ciphertext, or neither")
    else:
        demonstrate(arguments.h)
