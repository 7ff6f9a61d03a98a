"""Exactly uniform FAPKC keys, exact counts, inverses, key pairs and their break.

FAPKC is a research system with published breaks. The size of a key space is not a security level,
and no pair protects anything.

>>> import fapkc_keygen as fk
>>> key = fk.generate(l=8, m=8, n=16, tau=10)
>>> key.invert(key.run(b"hello"))
b'hello'
>>> round(fk.audit(l=8, m=8, n=16, tau=10).key_bits, 2)
321.78

"The paper" is Amorim, Machiavelo and Reis, Statistical study on the number of injective linear
finite transducers. Bad values raise ValueError, and files that fail OSError.
"""

from . import _native
from ._counts import Audit, Estimate, audit, count_canonical_by_recurrence, estimate, sweep
from ._errors import AttackFailed, AuditWarning, ReadingWarning, SecurityWarning
from ._fields import conway_polynomial, to_galois, to_sage
from ._files import load, load_all, loads, save_all
from ._keys import generate
from ._lft import Inverse, Key, Lft, MemoryForm
from ._pair import Pair, PublicKey
from ._stream import Stream
from ._tables import Sweep
from ._transfer import TransferFunction

__version__ = _native.version()

__all__ = [
    "AttackFailed",
    "Audit",
    "AuditWarning",
    "Estimate",
    "Inverse",
    "Key",
    "Lft",
    "MemoryForm",
    "Pair",
    "PublicKey",
    "ReadingWarning",
    "SecurityWarning",
    "Stream",
    "Sweep",
    "TransferFunction",
    "audit",
    "conway_polynomial",
    "count_canonical_by_recurrence",
    "estimate",
    "generate",
    "load",
    "load_all",
    "loads",
    "save_all",
    "sweep",
    "to_galois",
    "to_sage",
]
