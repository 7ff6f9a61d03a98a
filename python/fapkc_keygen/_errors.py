"""The package's own exceptions and warnings."""


class AttackFailed(ValueError):
    """The linear attack fails on a public key. That is no evidence of security."""


class WrongType(TypeError, ValueError):
    """An argument is of a type that cannot serve."""


class SecurityWarning(UserWarning):
    """A seed is short, a secret's file is readable by others, or a cipher protects nothing."""


class ReadingWarning(UserWarning):
    """Fields of a file were ignored, or its shapes or polynomial left room for doubt."""
