"""Data that arrives in pieces."""

import io
from typing import Any, TypeAlias

from . import _arrays, _native
from ._arrays import Array, ArrayLike
from ._errors import WrongType

Bytes: TypeAlias = bytes | bytearray | memoryview


class Stream:
    """Runs, inverts, encrypts or decrypts data that arrives in pieces, in constant memory.

    Get one from `Lft.runner`, `Lft.decoder`, `PublicKey.encryptor`, `PublicKey.attacker` or
    `Pair.decryptor`. It takes and gives either bytes, or arrays with a symbol a row.

    >>> import fapkc_keygen as fk
    >>> key = fk.generate(l=8, m=8, n=16, tau=10)
    >>> runner = key.runner()
    >>> key.invert(runner.push(b"hel") + runner.push(b"lo") + runner.finish())
    b'hello'
    """

    def __init__(self, native: _native.Stream) -> None:
        self._native, self._is_symbols = native, native.q > 0

    def push(self, data: Bytes | ArrayLike) -> Any:
        """Takes more data, and returns the output that it completes."""
        return self._result(self._push(data))

    def finish(self) -> Any:
        """Ends the stream, and returns the rest of the output.

        Raises ValueError if what was being inverted or decrypted is truncated or impossible.
        """
        return self._result(io.BytesIO(self._native.finish()))

    @property
    def state(self) -> Array | None:
        """The transducer's state, for an unfinished runner or decoder on symbols. Else None."""
        state = self._native.state
        return None if state is None else _arrays.from_bytes(state, len(state))

    def copy(self) -> "Stream":
        """A stream that goes on from the same point, independently."""
        return Stream(self._native.copy())

    __copy__ = copy

    def _whole(self, data: Bytes | ArrayLike) -> Any:
        output = self._push(data)
        output.write(self._native.finish())
        return self._result(output)

    def _push(self, data: Bytes | ArrayLike) -> io.BytesIO:
        if is_symbols(data) != self._is_symbols:
            wanted = (
                "arrays" if self._is_symbols else "bytes; start one with symbols=True for arrays"
            )
            raise WrongType(f"this stream takes {wanted}")
        entries = (
            _arrays.symbols("data", data, self._native.q, self._native.input_len)
            if self._is_symbols
            else bytes(data)
        )
        output, start = io.BytesIO(), 0
        # Python hears Ctrl-C between the turns of this loop.
        while start < len(entries):
            start = self._native.push_some(entries, start, output.write)
        return output

    def _result(self, output: io.BytesIO) -> Any:
        entries = output.getvalue()
        return (
            _arrays.from_bytes(entries, -1, self._native.output_len)
            if self._is_symbols
            else entries
        )


def is_symbols(data: object) -> bool:
    """Whether data is to be taken as symbols, and not as bytes."""
    if isinstance(data, str):
        raise WrongType("data is a str; encode it to bytes, or give an array of symbols")
    return not isinstance(data, bytes | bytearray | memoryview)
