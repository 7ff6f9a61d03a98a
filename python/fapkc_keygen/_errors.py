"""The package's own exceptions and warnings."""


class AttackFailed(ValueError):
    """An attack fails on a public key. That is no evidence of security.

    >>> import fapkc_keygen as fk
    >>> try:
    ...     fk.PublicKey([[[0]], [[1]]], [[[1]]]).attacker()
    ... except fk.AttackFailed:
    ...     print("not by this attack")
    not by this attack
    """


class WrongType(TypeError, ValueError):
    """An argument is of a type that cannot serve."""


class TextForPath(OSError, ValueError):
    """A file's text was given in place of its name."""


class SecurityWarning(UserWarning):
    """A seed is short, a secret's file is readable by others, or a cipher protects nothing.

    >>> import fapkc_keygen as fk
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     _ = fk.generate(l=1, m=1, n=1, tau=1, seed="short")
    >>> caught[0].category is fk.SecurityWarning
    True
    """


class ReadingWarning(UserWarning):
    """Fields of a file were ignored, or a shape, a polynomial or a text left room for doubt.

    >>> import fapkc_keygen as fk
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     _ = fk.loads('{"p": 3, "A": 0, "B": 1, "C": 1, "D": 0}')
    >>> caught[0].category is fk.ReadingWarning
    True
    """


class AuditWarning(UserWarning):
    """An audit left out a combination, found no answer for one, or ignored `samples`.

    >>> import fapkc_keygen as fk
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     _ = fk.sweep(l=1, m=1, h=2, k=0, tau=[1, 2], exponents=[2])
    >>> caught[0].category is fk.AuditWarning
    True
    """
