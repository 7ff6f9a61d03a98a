"""The AES S-box as a nonlinear half: behind a key, decrypted by its owner, and then by anyone.

The linear attack fails on this public key, and the key has a total delay of 61. Neither helps:
linear algebra strips the key off, and what is left can be tried byte by byte.
"""

import warnings
from typing import Any

import fapkc_keygen as fk
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
warnings.simplefilter("ignore", fk.SecurityWarning)  # It says that this protects nothing.


def aes_sbox() -> Array:
    """The inverse in AES's field, and then its affine map. Any table of a permutation will do."""
    powers = [1]
    for _ in range(254):  # 3 generates the field's units.
        powers.append(powers[-1] ^ powers[-1] << 1 ^ (0x11B if powers[-1] & 128 else 0))
    inverse = np.zeros(256, int)
    inverse[powers] = np.roll(powers[::-1], 1)
    spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4
    return np.asarray((spread ^ spread >> 8 ^ 0x63) & 255, np.uint8)


def to_symbols(data: bytes) -> Array:
    """A byte is a symbol of eight entries, with its lowest bit first."""
    return np.unpackbits(np.frombuffer(data, np.uint8)[:, None], axis=1, bitorder="little")


def to_bytes(symbols: Array) -> Array:
    return np.packbits(symbols, axis=-1, bitorder="little")[..., 0]


def unpadded(data: bytes) -> bytes:
    """Encryption puts the byte 1 after the message."""
    return data[: data.rindex(1)]


# From the table to terms. A public key has no constant term, so we use S(x) + S(0). The Moebius
# transform gives, for each set of input bits, the output bits that have their product as a term.
sbox = aes_sbox()
assert sbox[[0, 1, 0x53]].tolist() == [0x63, 0x7C, 0xED]
sbox ^= sbox[0]
coefficients = to_symbols(sbox.tobytes())
for bit in range(8):
    pairs = coefficients.reshape(-1, 2, 1 << bit, 8)
    pairs[:, 1] ^= pairs[:, 0]
singles = [1 << bit for bit in range(8)]
products = [bits for bits in range(256) if bits.bit_count() > 1]
terms = [[[0, bit] for bit in range(8) if bits >> bit & 1] for bits in products]
half = fk.PublicKey([coefficients[singles].T], [coefficients[products].T], terms=terms, delay=0)

key = fk.generate(l=8, m=8, h=16, k=0, tau=16, exponents="even")
public = half.then(key)
message = b"An S-box behind a key with a total delay of 61."
ciphertext = to_symbols(public.encrypt(message))
assert not public.linear_attack

# The owner inverts the key, and then the S-box. This is done on symbols: on bytes, `invert` would
# look for padding that the S-box has changed.
by_owner = unpadded(np.argsort(sbox).astype(np.uint8)[to_bytes(key.invert(ciphertext))].tobytes())
print("With the key:       ", by_owner.decode())

# Anyone can run Silverman's structure algorithm (Tao's Ra/Rb steps) on the public coefficients, and
# do the same to the ciphertext. Row-reduce the coefficient of the latest input. A row that becomes
# zero there is an equation about earlier inputs, so read it one step later. Repeat until none does.
rows = np.concatenate([public.input_coefficients, public.product_coefficients], axis=2)
stream, late = ciphertext.copy(), [0]
while late:
    late = []
    for i in range(8):
        if not rows[0, i].any():
            late.append(i)
            continue
        for other in np.flatnonzero(rows[0, :, rows[0, i].argmax()]):
            if other != i:
                rows[:, other] ^= rows[:, i]
                stream[:, other] ^= stream[:, i]
    for array in (rows, stream):
        array[:-1, late], array[-1, late] = array[1:, late], 0

# Now each symbol of the stream depends on the latest byte one to one. effects[j, x] is what the
# byte x adds to the stream j steps later.
every_byte = to_symbols(bytes(range(256)))
values = [every_byte[:, [entry for _, entry in term]].all(axis=1) for term in public.terms]
effects = to_bytes(np.column_stack([every_byte, *values]) @ rows.transpose(0, 2, 1) % 2)
remaining, found = to_bytes(stream), bytearray()
for t in range(len(stream) - (public.delay or 0)):
    found.append(effects[0].tolist().index(remaining[t]))
    remaining[t : t + len(effects)] ^= effects[: len(stream) - t, found[-1]]
by_anyone = unpadded(bytes(found))
print("With no private key:", by_anyone.decode())
assert by_owner == by_anyone == message
