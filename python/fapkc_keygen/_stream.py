"""Data that arrives in pieces."""

import contextlib
import io
import threading
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from . import _arrays, _native
from ._arrays import Array, ArrayLike, Entries
from ._errors import WrongType
from ._foreign import as_bytes, is_bytes

Bytes: TypeAlias = bytes | bytearray | memoryview


class Stream:
    """Runs, inverts, encrypts or decrypts data that arrives in pieces, in constant memory.

    Get one from `Lft.runner`, `Lft.decoder`, `PublicKey.encryptor`, `PublicKey.attacker` or
    `Pair.decryptor`. It takes and gives either bytes, or arrays with a symbol a row.

    A call that is interrupted has lost its output, so the stream then refuses further use. To be
    able to go back, keep a `copy`.

    >>> import fapkc_keygen as fk
    >>> key = fk.generate(l=8, m=8, n=16, tau=10)
    >>> runner = key.runner()
    >>> key.invert(runner.push(b"hel") + runner.push(b"lo") + runner.finish())
    b'hello'
    """

    def __init__(self, native: _native.Stream, *, backward: bool = False) -> None:
        self._is_backward = backward
        self._native, self._is_symbols = native, native.q > 0
        self._lock, self._is_broken = threading.Lock(), False

    def push(self, data: Bytes | ArrayLike) -> Any:
        """Takes more data, and returns the output that it completes."""
        return self._pass(self._entries(data), finish=False)

    def finish(self) -> Any:
        """Ends the stream, and returns the rest of the output.

        Raises ValueError if what was being inverted or decrypted is truncated or impossible.
        """
        return self._pass(memoryview(b""), finish=True)

    @property
    def state(self) -> Array | None:
        """The transducer's state, for an unfinished runner or decoder on symbols. Else None."""
        with self._turn():
            state = self._native.state
        return None if state is None else _arrays.from_bytes(state, len(state))

    def copy(self) -> "Stream":
        """A stream that goes on from the same point, independently."""
        with self._turn():
            return Stream(self._native.copy(), backward=self._is_backward)

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Stream":
        return self.copy()

    def _whole(self, data: Bytes | ArrayLike, entries: Entries | None = None) -> Any:
        return self._pass(self._entries(data, entries), finish=True)

    def _entries(self, data: Bytes | ArrayLike, entries: Entries | None = None) -> memoryview:
        if is_symbols(data) != self._is_symbols:
            wanted = "arrays" if self._is_symbols else "bytes; for arrays, give symbols=True"
            raise WrongType(f"data is of type {type(data).__name__}, but the stream takes {wanted}")
        if not self._is_symbols:
            return memoryview(as_bytes(data) or b"")
        entries = entries or Entries(self._native.q)
        return entries.symbols("data", entries.read("data", data), self._native.input_len)

    def _pass(self, data: memoryview, finish: bool) -> Any:
        with self._turn():
            native, start = self._native, 0
            output = (
                self._rows_for(len(data) // native.input_len) if self._is_symbols else io.BytesIO()
            )
            # This stays set unless the output gets out, whatever ends the call.
            self._is_broken = True
            try:
                # Python hears Ctrl-C between the turns of this loop.
                while start < len(data):
                    piece = bytes(data[start : start + native.piece])
                    output.write(native.push(piece))
                    start += len(piece)
                if finish:
                    output.write(native.finish())
            except ValueError:
                # The library's own refusal comes again at each later call.
                self._is_broken = not native.has_ended
                raise
            result = output.getvalue()
            self._is_broken = False
            return result

    def _rows_for(self, symbols: int) -> "_Rows":
        # A decoder gives a few symbols fewer than it takes. A long array that was shrunk to that
        # would leave a hole just too small for the next call's, so it starts short, and grows.
        expected = symbols - symbols // 256 if self._is_backward else symbols
        return _Rows(expected, self._native.output_len)

    @contextlib.contextmanager
    def _turn(self) -> Iterator[None]:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError("another thread is using this stream; give each thread a copy()")
        try:
            if self._is_broken:
                raise ValueError(
                    "an earlier call was interrupted, and its output is lost; start another stream"
                )
            yield
        finally:
            self._lock.release()


class _Rows:
    """Gathers symbols in the array that the caller gets. Another copy of a long one would take as
    long as working it out."""

    def __init__(self, expected: int, length: int) -> None:
        self._entries = np.empty(expected * length, np.uint8)
        self._length, self._used = length, 0

    def write(self, entries: bytes) -> None:
        end = self._used + len(entries)
        if end > self._entries.size:
            self._entries.resize(end, refcheck=False)
        self._entries[self._used : end] = np.frombuffer(entries, np.uint8)
        self._used = end

    def getvalue(self) -> Array:
        self._entries.resize((self._used // self._length, self._length), refcheck=False)
        return self._entries


def is_symbols(data: object) -> bool:
    """Whether data is to be taken as symbols, and not as bytes."""
    if isinstance(data, str):
        raise WrongType("data is a str; encode it to bytes, or give an array of symbols")
    return not is_bytes(data)
