"""Transducers and keys, their memory forms and their inverses."""

from typing import TYPE_CHECKING, Any, cast, overload

from . import _arrays, _fields, _native
from ._arrays import Array, ArrayLike, Entries
from ._errors import WrongType
from ._stored import Self, Shaped, Stored
from ._stream import Bytes, Stream, is_symbols
from ._transfer import TransferFunction

if TYPE_CHECKING:
    from ._pair import PublicKey


class Lft(Stored[_native.Lft], Shaped):
    """A linear finite transducer over GF(q): s' = A s + B x, y = C s + D x.

    The matrices may be lists, or NumPy, galois or Sage arrays. The last two know their q, which
    otherwise defaults to 2. `==` compares the matrices, and for keys also tau, h and k, so a key
    never equals a plain transducer. `is_equivalent` compares behaviour.

    >>> import fapkc_keygen as fk
    >>> shift = fk.Lft([[0]], [[1]], [[1]], [[0]], q=5)
    >>> shift.run([[4], [2], [3]]).tolist()
    [[0], [4], [2]]
    """

    __slots__ = ()

    def __init__(
        self, A: ArrayLike, B: ArrayLike, C: ArrayLike, D: ArrayLike, q: int | None = None
    ) -> None:
        entries = Entries(q)
        a, b, c, d = map(entries.read, "ABCD", (A, B, C, D))
        packed_d = entries.matrix("D", d)
        m, l = packed_d["shape"]
        self._native = _native.Lft(
            q=entries.q,
            a=entries.matrix("A", a),
            b=entries.matrix("B", b, (0, l)),
            c=entries.matrix("C", c, (m, 0)),
            d=packed_d,
        )

    @classmethod
    def from_transfer(
        cls: type[Self], H: Any, denominator: Any = None, q: int | None = None
    ) -> Self:
        """The one reachable transducer with the transfer function H / denominator. z is a delay.

        H is a TransferFunction, a Sage or SymPy matrix, or m rows of l entries. An entry, like the
        denominator, is text such as "(1 + z^2)/(1 + z)", an integer, a galois.Poly, or a polynomial
        or a ratio from Sage or SymPy. Any other type is a ValueError. Arrays of coefficients serve
        too, as a TransferFunction has them.
        """
        native = _native.Lft.realize(TransferFunction(H, denominator, q)._native)
        return cls._wrap(native.to_key(None) if issubclass(cls, Key) else native)

    @property
    def n(self) -> int:
        """The size: the entries in a state."""
        return self._native.n

    @property
    def A(self) -> Array:
        """A copy of the n×n matrix from a state to the next state."""
        return _arrays.unpack(self._native.a)

    @property
    def B(self) -> Array:
        """A copy of the n×l matrix from the input to the next state."""
        return _arrays.unpack(self._native.b)

    @property
    def C(self) -> Array:
        """A copy of the m×n matrix from a state to the output."""
        return _arrays.unpack(self._native.c)

    @property
    def D(self) -> Array:
        """A copy of the m×l matrix from the input to the output."""
        return _arrays.unpack(self._native.d)

    @property
    def tau(self) -> int | None:
        """A key's bound on the delay. A plain transducer has none."""
        return self._native.tau

    @property
    def h(self) -> int | None:
        """The past inputs of the memory that a key was made with, or None."""
        return self._native.h

    @property
    def k(self) -> int | None:
        """The past outputs of the memory that a key was made with, or None."""
        return self._native.k

    @property
    def fingerprint(self) -> str:
        """The name of the equivalence class."""
        return self._native.fingerprint()

    @property
    def delay(self) -> int | None:
        """The least delay with which it is injective, or None if it is not."""
        return self._native.delay()

    @property
    def total_delay(self) -> int | None:
        """The sum d of the Smith exponents, or None if it is not injective.

        From one state, q**d long inputs give the same output. That says nothing about security.
        """
        return self._native.total_delay()

    @property
    def smith_exponents(self) -> list[int]:
        """The exponents of the Smith form, ascending. An injective transducer has l."""
        return self._native.smith_exponents()

    @property
    def minimal_n(self) -> int:
        """The size of the smallest equivalent transducer."""
        return self._native.minimal_size()

    @property
    def is_canonical(self) -> bool:
        """Whether it is its own canonical form."""
        return self._native.is_canonical()

    @property
    def is_reachable(self) -> bool:
        """Whether some input leads from the zero state to every state."""
        return self._native.is_reachable()

    @property
    def class_size(self) -> int:
        """How many transducers of this size are equivalent to it: the paper's EquivClassSize."""
        return self._native.class_size()

    def is_injective(self, tau: int) -> bool:
        """Whether a state and tau + 1 outputs determine an input: the paper's IsInjective."""
        return self._native.is_injective(tau)

    def diagnostic_matrix(self) -> Array:
        """C, CA, ..., CA**(n-1), stacked. Its rank is `minimal_n`."""
        return _arrays.unpack(self._native.diagnostic_matrix())

    def canonical(self) -> "Lft":
        """The one canonical transducer that is equivalent to this one. It is minimal."""
        return Lft._wrap(self._native.canonical())

    def reachable_part(self) -> "Lft":
        """The smallest transducer with the same outputs from the zero state. It is canonical."""
        return Lft._wrap(self._native.reachable_part())

    def transfer(self) -> TransferFunction:
        """The transfer function. It warns if there are states that this does not show."""
        return TransferFunction._wrap(self._native.transfer())

    def to_dot(self) -> str:
        """The state diagram for Graphviz, with input/output on the edges, if it is small enough."""
        return self._native.to_dot()

    def is_equivalent(self, other: "Lft") -> bool:
        """Whether each state of either transducer acts like some state of the other."""
        return self._native.canonical() == native_lft(other).canonical()

    @overload
    def then(self, other: "Lft") -> "Lft": ...
    @overload
    def then(self, other: "PublicKey") -> "PublicKey": ...
    def then(self, other: "Lft | PublicKey") -> "Lft | PublicKey":
        """The composition that feeds this transducer's output to `other`.

        If that is a nonlinear half, this must have no feedback, and the result is a PublicKey.
        """
        # The module of pairs is built on this one, so it cannot be imported at the top.
        from ._pair import PublicKey, native_piece

        if isinstance(other, PublicKey):
            return PublicKey._wrap(native_piece(self).compose(other._native))
        return Lft._wrap(self._native.then(native_lft(other)))

    def inverse(self) -> "Inverse":
        """A left inverse with the least delay, as a transducer. For data, `invert` is simpler."""
        return Inverse._wrap(self._native.inverse())

    def memory_form(self) -> "MemoryForm":
        """The form that a key with a memory was made from, or else one with the same outputs.

        It warns if the form has fewer starting states, and so another fingerprint.
        """
        return MemoryForm._wrap(self._native.memory_form())

    def to_key(self, tau: int | None = None) -> "Key":
        """The equivalent key. `tau` defaults to a key's own, or else to the delay."""
        return Key._wrap(self._native.to_key(tau))

    @overload
    def run(self, data: Bytes, state: ArrayLike = None) -> bytes: ...
    @overload
    def run(self, data: ArrayLike, state: ArrayLike = None) -> Array: ...
    def run(self, data: Any, state: ArrayLike = None) -> Any:
        """The output for `data`, from `state` or from zero. This is not encryption.

        An array has a symbol a row, and gives as many rows. Bytes need q to be a power of two,
        and are padded so that `invert` gives back exactly the same bytes.
        """
        entries = Entries(self.q)
        return self._stream(state, is_symbols(data), entries, backward=False)._whole(data, entries)

    @overload
    def invert(self, data: Bytes, state: ArrayLike = None) -> bytes: ...
    @overload
    def invert(self, data: ArrayLike, state: ArrayLike = None) -> Array: ...
    def invert(self, data: Any, state: ArrayLike = None) -> Any:
        """The input for which `run` gave `data`. For an array it has `delay` rows fewer.

        Raises ValueError if the transducer is not injective, or no input gives `data`.
        """
        entries = Entries(self.q)
        return self._stream(state, is_symbols(data), entries, backward=True)._whole(data, entries)

    def runner(self, state: ArrayLike = None, *, symbols: bool = False) -> Stream:
        """`run` for data that arrives in pieces: bytes, or with `symbols` arrays."""
        return self._stream(state, bool(symbols), Entries(self.q), backward=False)

    def decoder(self, state: ArrayLike = None, *, symbols: bool = False) -> Stream:
        """`invert` for data that arrives in pieces: bytes, or with `symbols` arrays."""
        return self._stream(state, bool(symbols), Entries(self.q), backward=True)

    def to_sage(self, field: Any = None) -> tuple[Any, ...]:
        """A, B, C and D as Sage matrices, over `GF(q, "a")` or your own copy of the `field`."""
        return tuple(
            _fields.to_sage(matrix, self.q, field) for matrix in (self.A, self.B, self.C, self.D)
        )

    def to_galois(self) -> tuple[Any, ...]:
        """A, B, C and D as galois arrays."""
        return tuple(
            _fields.to_galois(matrix, self.q) for matrix in (self.A, self.B, self.C, self.D)
        )

    def _stream(self, state: ArrayLike, symbols: bool, entries: Entries, backward: bool) -> Stream:
        start = None if state is None else entries.vector("state", state)
        return Stream(
            _native.Stream.transduce(self._native, state=start, symbols=symbols, backward=backward),
        )

    def __repr__(self) -> str:
        return self._repr("q", "l", "m", "n", "h", "k", "tau")


class Key(Lft):
    """The linear half of a FAPKC private key: a canonical transducer, injective with delay tau.

    `generate` draws one. Built from matrices, it is the key that is equivalent to them.

    >>> import fapkc_keygen as fk
    >>> fk.Key([[0]], [[1]], [[1]], [[0]])
    <Key q=2, l=1, m=1, n=1, tau=1>
    """

    __slots__ = ()

    def __init__(
        self,
        A: ArrayLike,
        B: ArrayLike,
        C: ArrayLike,
        D: ArrayLike,
        q: int | None = None,
        tau: int | None = None,
    ) -> None:
        self._native = Lft(A, B, C, D, q)._native.to_key(tau)

    @property
    def tau(self) -> int:
        """The bound on the delay that was asked for."""
        return cast(int, super().tau)

    @property
    def delay(self) -> int:
        """The delay, which is at most tau and often far below it."""
        return cast(int, super().delay)

    @property
    def total_delay(self) -> int:
        """The sum of the Smith exponents: see `Lft.total_delay`."""
        return cast(int, super().total_delay)


class MemoryForm(Stored[_native.MemoryForm], Shaped):
    """y[t] = sum of a[i] x[t-i] for i from 0 to h, plus the sum of b[j-1] y[t-j] for j from 1 to k.

    a is `input_coefficients`, and b is `output_coefficients`. `Lft` says how to give them.

    >>> import fapkc_keygen as fk
    >>> running_sum = fk.MemoryForm([[[1]]], [[[1]]], q=7)
    >>> running_sum.to_lft().run([1, 2, 3]).tolist()
    [[1], [3], [6]]
    """

    __slots__ = ()

    def __init__(
        self,
        input_coefficients: ArrayLike,
        output_coefficients: ArrayLike = (),
        q: int | None = None,
    ) -> None:
        entries, names = Entries(q), ("input_coefficients", "output_coefficients")
        arrays = list(map(entries.read, names, (input_coefficients, output_coefficients)))
        inputs, outputs = map(entries.matrices, names, arrays)
        self._native = _native.MemoryForm(q=entries.q, inputs=inputs, outputs=outputs)

    @property
    def h(self) -> int:
        """How many past inputs an output may depend on."""
        return self._native.h

    @property
    def k(self) -> int:
        """How many past outputs an output may depend on."""
        return self._native.k

    @property
    def input_coefficients(self) -> Array:
        """A copy of a, with shape (h + 1, m, l)."""
        return _arrays.unpack(self._native.inputs)

    @property
    def output_coefficients(self) -> Array:
        """A copy of b, with shape (k, m, m)."""
        return _arrays.unpack(self._native.outputs)

    def to_lft(self) -> Lft:
        """The same transducer, whose state is the last h inputs and then the last k outputs."""
        return Lft._wrap(self._native.to_lft())

    def to_key(self, tau: int | None = None) -> Key:
        """The equivalent key. `tau` defaults to the delay.

        If k is 0 or [b_k | a_h] has rank m, the key keeps h and k, and its `memory_form` is this
        form again. Otherwise it cannot, and this warns.
        """
        return Key._wrap(self._native.to_key(tau))

    def __repr__(self) -> str:
        return self._repr("q", "l", "m", "h", "k")


class Inverse(Stored[_native.Inverse]):
    """A left inverse: its output at time t + delay is the original's input at time t.

    >>> import fapkc_keygen as fk
    >>> shift = fk.Lft([[0]], [[1]], [[1]], [[0]], q=5)
    >>> shift.inverse().lft.run(shift.run([4, 2, 3])).tolist()
    [[0], [4], [2]]
    """

    __slots__ = ()

    def __init__(self) -> None:
        raise WrongType("get an Inverse from Lft.inverse(), or from load()")

    @property
    def lft(self) -> Lft:
        """The inverse as an ordinary transducer."""
        return Lft._wrap(self._native.lft)

    @property
    def delay(self) -> int:
        """By how many symbols the recovered input lags."""
        return self._native.delay

    @property
    def state_map(self) -> Array:
        """The matrix that takes the original's starting state to the inverse's."""
        return _arrays.unpack(self._native.state_map)

    def map_state(self, state: ArrayLike) -> Array:
        """The state that the inverse starts in, if the original starts in `state`."""
        mapped = self._native.map_state(Entries(self.lft.q).vector("state", state))
        return _arrays.from_bytes(mapped, len(mapped))

    def __repr__(self) -> str:
        return self._repr("lft", "delay")


def native_lft(value: object) -> _native.Lft:
    """The library's transducer behind an argument."""
    if not isinstance(value, Lft):
        raise WrongType(f"a linear transducer is needed, but this is a {type(value).__name__}")
    return value._native
