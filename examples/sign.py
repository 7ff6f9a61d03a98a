"""A signature with a FAPKC pair: made, verified, and forged with the public key alone.

Take l = m, and write d for the pair's delay. Then the first d symbols of any ciphertext can be
followed by any symbols at all, and the whole is a ciphertext again. So we can decrypt one that has
the message in its middle, and whoever encrypts the result sees the message come out.

This is the idea that FAPKC's literature describes. We do not claim that it is Tao's format.
"""

import warnings

import fapkc_keygen as fk
import numpy as np

warnings.simplefilter("ignore", fk.SecurityWarning)  # It says that this protects nothing.

pair = fk.Pair(fk.generate(l=8, m=8, h=16, k=0, tau=16, exponents="even"))
public, d = pair.public_key, 16
assert public.delay == d
zeros = np.zeros((d, 8), np.uint8)


def as_ciphertext(message: bytes) -> np.ndarray:
    """The start of some ciphertext, the message, and d more symbols to cover the delay."""
    symbols = np.unpackbits(np.frombuffer(message, np.uint8)).reshape(-1, 8)
    return np.vstack([public.encrypt(zeros)[:d], symbols, zeros])


def verifies(message: bytes, signature: np.ndarray) -> bool:
    return np.packbits(public.encrypt(signature)[d:-d]).tobytes() == message


signature = pair.decrypt(as_ciphertext(b"Pay 10 coins."))
assert verifies(b"Pay 10 coins.", signature) and not verifies(b"Pay 99 coins.", signature)
print("The owner's signature verifies, and fits no other message.")

# The linear attack decrypts without the pair, so it signs without it too.
forgery = public.attack(as_ciphertext(b"Pay 99 coins."))
assert verifies(b"Pay 99 coins.", forgery)
print("A signature forged with the public key alone verifies too.")
