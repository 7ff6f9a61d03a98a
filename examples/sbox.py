"""The AES S-box as a nonlinear half: behind a key, decrypted by its owner, and then by anyone.

The linear attack fails on this public key, and the key has a total delay of 61. Neither helps:
linear algebra strips the key off, and what is left can be looked up byte by byte.
"""

import warnings

import fapkc_keygen as fk

warnings.simplefilter("ignore", fk.SecurityWarning)  # It says that this protects nothing.

# The table of FIPS 197. Any other permutation of the bytes will do.
SBOX = bytes.fromhex(
    "637c777bf26b6fc53001672bfed7ab76ca82c97dfa5947f0add4a2af9ca472c0"
    "b7fd9326363ff7cc34a5e5f171d8311504c723c31896059a071280e2eb27b275"
    "09832c1a1b6e5aa0523bd6b329e32f8453d100ed20fcb15b6acbbe394a4c58cf"
    "d0efaafb434d338545f9027f503c9fa851a3408f929d38f5bcb6da2110fff3d2"
    "cd0c13ec5f974417c4a77e3d645d197360814fdc222a908846eeb814de5e0bdb"
    "e0323a0a4906245cc2d3ac629195e479e7c8376d8dd54ea96c56f4ea657aae08"
    "ba78252e1ca6b4c6e8dd741f4bbd8b8a703eb5664803f60e613557b986c11d9e"
    "e1f8981169d98e949b1e87e9ce5528df8ca1890dbfe6426841992d0fb054bb16"
)


def substitute(bits: tuple[int, ...]) -> list[int]:
    """A symbol is a byte, its lowest bit first. An equation has no constant, so S(0) is removed."""
    byte = SBOX[sum(bit << place for place, bit in enumerate(bits))] ^ SBOX[0]
    return [byte >> place & 1 for place in range(8)]


half = fk.PublicKey.from_function(substitute, l=8)
assert half.injective and half.least_delay == 0

pair = fk.Pair(fk.generate(l=8, m=8, h=16, k=0, tau=16, exponents="even"), half=half)
public, message = pair.public_key, b"An S-box behind a key with a total delay of 61."
ciphertext = public.encrypt(message)
assert not public.linear_attack

by_owner, by_anyone = pair.decrypt(ciphertext), public.attack(ciphertext, search=True)
print("With the key:       ", by_owner.decode())
print("With no private key:", by_anyone.decode())
assert by_owner == by_anyone == message
