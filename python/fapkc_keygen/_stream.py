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

    def __init__(self, native: _native.Stream, *, tail: int = 0) -> None:
        # The symbols that finishing adds to the output, as far as that is known.
        self._tail = tail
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
            return Stream(self._native.copy(), tail=self._tail)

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
            output = _Rows(native) if self._is_symbols else _Bytes()
            tail = self._tail if finish else 0
            # This stays set unless the output gets out, whatever ends the call.
            self._is_broken = True
            try:
                # Python hears Ctrl-C between the turns of this loop.
                while start < len(data):
                    piece = bytes(data[start : start + native.piece])
                    start += len(piece)
                    output.write(native.push(piece), len(data) - start, tail)
                if finish:
                    output.write(native.finish(), 0, 0)
            except ValueError:
                # The library's own refusal comes again at each later call.
                self._is_broken = not native.has_ended
                raise
            result = output.getvalue()
            self._is_broken = False
            return result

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


class _Bytes:
    """Gathers the output of a stream of bytes."""

    def __init__(self) -> None:
        self._buffer = io.BytesIO()

    def write(self, entries: bytes, entries_to_come: int, tail: int) -> None:
        self._buffer.write(entries)

    def getvalue(self) -> bytes:
        return self._buffer.getvalue()


class _Rows:
    """Gathers symbols in the very array that the caller gets. Another copy of a long one would take
    as long as working it out.

    Once a stream has given its first symbol, it gives one for each that it takes. So the length of
    the array is known from then on.
    """

    def __init__(self, native: _native.Stream) -> None:
        self._input_len = native.input_len
        self._rows: Array = np.empty((0, native.output_len), np.uint8)
        self._used = 0

    def write(self, entries: bytes, entries_to_come: int, tail: int) -> None:
        """Adds output. So many entries of input follow, and `tail` symbols of output after them."""
        rows = np.frombuffer(entries, np.uint8).reshape(-1, self._rows.shape[1])
        end = self._used + len(rows)
        if end > len(self._rows):
            rows_to_come = -(-entries_to_come // self._input_len) + tail
            longer = np.empty((end + rows_to_come, rows.shape[1]), np.uint8)
            longer[: self._used] = self._rows[: self._used]
            self._rows = longer
        self._rows[self._used : end] = rows
        self._used = end

    def getvalue(self) -> Array:
        return self._rows if self._used == len(self._rows) else self._rows[: self._used].copy()


def is_symbols(data: object) -> bool:
    """Whether data is to be taken as symbols, and not as bytes."""
    if isinstance(data, str):
        raise WrongType("data is a str; encode it to bytes, or give an array of symbols")
    return not is_bytes(data)
