"""Whole key pairs, their cipher, and the attack that breaks it."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any, TypeAlias, overload

from . import _arrays, _native
from ._arrays import Array, ArrayLike, Entries
from ._errors import SecurityWarning, WrongType
from ._lft import Key, Lft, MemoryForm, native_lft
from ._stored import Native, Path, Shaped, Stored
from ._stream import Bytes, Stream, is_symbols
from ._transfer import TransferFunction


class _Public(Stored[Native], Shaped):
    """What a public key can do. A pair serves wherever its public key does."""

    __slots__ = ()

    def _public(self) -> _native.PublicKey:
        raise NotImplementedError

    @property
    def delay(self) -> int | None:
        """How many random symbols follow a message.

        It is None only for someone's own key that gives none, and whose linear terms are not
        injective. For such a key it is only a claim; `least_delay` is the truth.
        """
        return self._public().delay

    @property
    def injective(self) -> bool | None:
        """Whether some delay lets every input be recovered, or None if we have not decided.

        The search behind this never guesses. Its fixed budget can take about ten seconds.
        """
        return self._public().injective()

    @property
    def least_delay(self) -> int | None:
        """The least such delay, or None if there is none or we do not know it."""
        return self._public().least_delay()

    @property
    def search_delay(self) -> int | None:
        """The delay with which `attack(search=True)` reads messages, or None if it cannot."""
        return self._public().search_delay()

    @property
    def collision(self) -> dict[str, list[list[int]]] | None:
        """The proof, if we have one, that `delay` is too short. A delay of None counts as 0.

        After "past", which has the latest symbol first and zeros before it, the inputs "first" and
        "second" of delay + 1 symbols start differently and give the same output.
        """
        parts = self._public().collision()
        return None if parts is None else dict(zip(("past", "first", "second"), parts, strict=True))

    @property
    def fingerprint(self) -> str:
        """The name of the public key."""
        return self._public().fingerprint

    @property
    def linear_attack(self) -> bool:
        """Whether `attack` succeeds without the search. Failure is no evidence of security."""
        return self.attack_delay is not None

    @property
    def attack_delay(self) -> int | None:
        """The least delay with which the linear attack succeeds, or None if there is none."""
        return self._public().attack_delay()

    @property
    def terms(self) -> list[list[list[int]]]:
        """The nonlinear terms, in the order of their columns: each a list of [lag, entry]."""
        return self._public().terms

    @property
    def entries(self) -> int:
        """The public key's size: the field elements in its coefficients and its past."""
        return self._public().entries

    @overload
    def encrypt(
        self, data: Bytes, *, seed: str | bytes | None = None, seed_file: Path | None = None
    ) -> bytes: ...
    @overload
    def encrypt(
        self, data: ArrayLike, *, seed: str | bytes | None = None, seed_file: Path | None = None
    ) -> Array: ...
    def encrypt(
        self, data: Any, *, seed: str | bytes | None = None, seed_file: Path | None = None
    ) -> Any:
        """The ciphertext of bytes, or of an array with a symbol a row, which gains `delay` rows.

        This protects nothing, and gives a SecurityWarning. A seed makes the random symbols at the
        end repeatable, as it does in the command.
        """
        return self._encryptor(is_symbols(data), seed, seed_file)._whole(data)

    @overload
    def attack(self, data: Bytes, *, search: bool = False) -> bytes: ...
    @overload
    def attack(self, data: ArrayLike, *, search: bool = False) -> Array: ...
    def attack(self, data: Any, *, search: bool = False) -> Any:
        """The message of a ciphertext, found with the public key alone.

        The linear attack breaks every pair that has a random half and no inner piece. With
        `search`, a search follows where that fails, and breaks every pair that has no inner piece.
        If it needs a longer delay than `delay`, it gives what it can determine, and warns of the
        end. AttackFailed is no evidence of security.
        """
        return self.attacker(symbols=is_symbols(data), search=search)._whole(data)

    def encryptor(
        self,
        *,
        symbols: bool = False,
        seed: str | bytes | None = None,
        seed_file: Path | None = None,
    ) -> Stream:
        """`encrypt` for data that arrives in pieces: bytes, or with `symbols` arrays."""
        return self._encryptor(bool(symbols), seed, seed_file)

    def attacker(self, *, symbols: bool = False, search: bool = False) -> Stream:
        """`attack` for data that arrives in pieces: bytes, or with `symbols` arrays."""
        return Stream(_native.Stream.attack(self._public(), bool(symbols), bool(search)))

    def _encryptor(self, symbols: bool, seed: str | bytes | None, seed_file: Path | None) -> Stream:
        warnings.warn(_native.PROTECTS_NOTHING, SecurityWarning, stacklevel=3)
        native = _native.Stream.encrypt(self._public(), symbols, seed=seed, seed_file=seed_file)
        return Stream(native, tail=self.delay or 0)


class PublicKey(_Public[_native.PublicKey]):
    """y[t] = sum of C[j] x[t-j] + C'[j] f[t-j] + b[j] y[t-j-1], where f[t] is the terms' values.

    C, C' and b are the input, product and output coefficients. A term is a list of factors
    [lag, entry], and C' has a column for each; by default they are x[t] * x[t-1], entry by entry.
    The past, the latest symbol first, defaults to zeros, and the delay to that of the linear terms.

    Build one, or use `from_function`, to test your own key or nonlinear half with `injective` and
    `attack_delay`. `Pair(key, half=half)` makes a whole pair. A pair's public key protects nothing.

    >>> import fapkc_keygen as fk
    >>> fk.PublicKey([[[1]]], [[[0]], [[1]]]).linear_attack
    True
    """

    __slots__ = ()

    def __init__(
        self,
        input_coefficients: ArrayLike,
        product_coefficients: ArrayLike,
        output_coefficients: ArrayLike = (),
        q: int | None = None,
        *,
        delay: int | None = None,
        past_inputs: ArrayLike = None,
        past_outputs: ArrayLike = None,
        terms: Iterable[Iterable[Iterable[int]]] | None = None,
    ) -> None:
        entries = Entries(q)
        names = [f"{kind}_coefficients" for kind in ("input", "product", "output")]
        lists = list(
            map(
                entries.read, names, (input_coefficients, product_coefficients, output_coefficients)
            )
        )
        given = {"past_inputs": past_inputs, "past_outputs": past_outputs}
        arrays = {
            name: entries.read(name, past) for name, past in given.items() if past is not None
        }
        past = {name: entries.matrix(name, array) for name, array in arrays.items()}
        inputs, products, outputs = map(entries.matrices, names, lists)
        self._native = _native.PublicKey(
            q=entries.q,
            inputs=inputs,
            products=products,
            outputs=outputs,
            past_inputs=past.get("past_inputs"),
            past_outputs=past.get("past_outputs"),
            terms=terms,
            delay=delay,
        )

    @staticmethod
    def from_function(
        f: Callable[..., ArrayLike], *, l: int, memory: int = 0, q: int = 2
    ) -> "PublicKey":
        """The half y[t] = f(x[t], x[t-1], ...), which reads `memory` inputs before the latest.

        f takes a tuple of l entries for each symbol, and returns the entries of one. It is called
        on every window, of which there may be 2**20. It must be zero at zero, since an equation has
        no constant term.

        >>> import fapkc_keygen as fk
        >>> def chi(x):
        ...     return [x[i - 2] ^ (1 - x[i - 1]) & x[i] for i in range(len(x))]
        >>> [fk.PublicKey.from_function(chi, l=l).injective for l in (4, 5)]
        [False, True]
        """
        if not callable(f):
            raise WrongType("f must be a function; for a table, give one that looks its input up")
        entries = Entries(q)

        def value(*window: tuple[int, ...]) -> bytes:
            result = f(*window)
            # Plain integers are by far the commonest, and need no array.
            is_list = isinstance(result, tuple | list)
            if is_list and all(type(entry) is int and 0 <= entry < q for entry in result):
                return bytes(result)
            checked = entries.vector("f(window)", result)
            entries.forget_arrays()
            return checked

        return PublicKey._wrap(_native.PublicKey.from_function(value, l=l, memory=memory, q=q))

    def _public(self) -> _native.PublicKey:
        return self._native

    @property
    def input_coefficients(self) -> Array:
        """A copy of C, a list of m×l matrices."""
        return _arrays.unpack(self._native.inputs)

    @property
    def product_coefficients(self) -> Array:
        """A copy of C', a list of matrices with m rows and a column for each term."""
        return _arrays.unpack(self._native.products)

    @property
    def output_coefficients(self) -> Array:
        """A copy of b, a list of m×m matrices."""
        return _arrays.unpack(self._native.outputs)

    @property
    def past_inputs(self) -> Array:
        """The inputs before the first, one a row, the latest first."""
        return _arrays.unpack(self._native.past_inputs)

    @property
    def past_outputs(self) -> Array:
        """The outputs before the first, one a row, the latest first."""
        return _arrays.unpack(self._native.past_outputs)

    def save(self, path: Path, *, force: bool = False) -> None:
        """Writes a file that appears whole or not at all, with ordinary permissions.

        Those do not guard a nonlinear half or an inner piece, which is a secret. Save one in a
        folder that only you can open. An existing file raises FileExistsError, unless `force` is
        true.
        """
        super().save(path, force=force)

    def then(self, key: "Piece") -> "PublicKey":
        """The public key that feeds this half, with no feedback and no past, to a key or a half.

        Its delay is the sum of theirs, and it warns unless we can show that to be enough. This is
        only the composition; `Pair(key, half=half)` decrypts too. A key adds no security. Terms
        multiply when both are nonlinear, and past the limit on them it raises ValueError.
        """
        if isinstance(key, Lft):
            return PublicKey._wrap(self._native.then(key._native))
        return PublicKey._wrap(self._native.compose(native_piece(key)))

    def __repr__(self) -> str:
        return self._repr("q", "l", "m", "delay")


Piece: TypeAlias = Lft | MemoryForm | TransferFunction | PublicKey


def native_piece(piece: object) -> _native.PublicKey:
    """The library's form of a piece of a composition."""
    if isinstance(piece, PublicKey):
        return piece._native
    if isinstance(piece, TransferFunction):
        return _native.PublicKey.of_linear(_native.Lft.realize(piece._native))
    if isinstance(piece, Lft | MemoryForm):
        return _native.PublicKey.of_linear(piece._native)
    raise WrongType(
        "a piece must be a Key, an Lft, a MemoryForm, a TransferFunction or a PublicKey, "
        f"but this is a {type(piece).__name__}"
    )


class Pair(_Public[_native.Pair]):
    """A whole FAPKC key pair: `key`, and an exactly uniform nonlinear half. It protects nothing.

    That half has this `delay`, and a `memory` of delay + 2 or more, by default delay + 4. Or give
    your own `half`, which must be one that we can show to be injective. A seed gives the same pair
    as it does in the command. `attack(search=True)` reads every message without the pair, unless
    there are `inner` pieces.

    A message passes through those in turn, then the half, and then the key. Each is a key, a memory
    form, a transfer function or a half, with no feedback, that we can invert by itself. `attack`
    often fails on such a pair. That is no evidence of security: those that we tried fall to
    elimination.

    >>> import fapkc_keygen as fk
    >>> pair = fk.Pair(fk.generate(l=8, m=8, n=16, tau=10))
    >>> ciphertext = pair.public_key.encrypt(b"hello")
    >>> pair.decrypt(ciphertext), pair.public_key.attack(ciphertext)
    (b'hello', b'hello')
    >>> inner = fk.generate(l=8, m=8, h=16, k=0, tau=16, exponents="even")
    >>> fk.Pair(pair.linear, inner=[inner]).linear_attack
    False
    """

    __slots__ = ()

    def __init__(
        self,
        key: Key,
        *,
        half: PublicKey | None = None,
        inner: Iterable[Piece] = (),
        memory: int | None = None,
        delay: int = 0,
        seed: str | bytes | None = None,
        seed_file: Path | None = None,
    ) -> None:
        if half is not None and not isinstance(half, PublicKey):
            raise WrongType("half must be a PublicKey; PublicKey.from_function makes one")
        if not isinstance(inner, Iterable) or isinstance(inner, str | bytes | Set | Mapping):
            raise WrongType("inner must be a list of pieces in order, also where there is only one")
        self._native = _native.Pair(
            native_lft(key),
            half=None if half is None else half._native,
            inner=[native_piece(piece) for piece in inner],
            memory=memory,
            delay=delay,
            seed=seed,
            seed_file=seed_file,
        )

    def _public(self) -> _native.PublicKey:
        return self._native.public_key

    @property
    def public_key(self) -> PublicKey:
        """The public key, which holds nothing of the pieces but their composition."""
        return PublicKey._wrap(self._public())

    @property
    def injective(self) -> bool | None:
        """True, since each of the pair's pieces is. Its public key alone may be undecided."""
        # The library makes no pair of a piece that it cannot invert, so no search is needed.
        return True

    @property
    def inner(self) -> list[PublicKey]:
        """The inner pieces, in the order in which a message passes through them.

        They are secrets, although each has the type of a public key, whose `save` does not guard
        its file.
        """
        return [PublicKey._wrap(piece) for piece in self._native.inner]

    @property
    def linear(self) -> Key:
        """The linear half."""
        return Key._wrap(self._native.linear)

    @property
    def nonlinear_memory(self) -> int:
        """The nonlinear half's memory R."""
        return self._native.memory

    @property
    def nonlinear_delay(self) -> int:
        """The nonlinear half's delay T. For your own half it is its `search_delay`."""
        return self._native.delay

    @property
    def F(self) -> Array:
        """A copy of the nonlinear half's input coefficients. A random half has R + 1 of them."""
        return _arrays.unpack(self._native.inputs)

    @property
    def G(self) -> Array:
        """A copy of the nonlinear half's product coefficients, with a column for each term."""
        return _arrays.unpack(self._native.products)

    @property
    def nonlinear_halves(self) -> Any:
        """How many random halves have this memory and delay, or None for your own half.

        It is no security level.
        """
        return self._native.count_nonlinear_halves()

    @overload
    def decrypt(self, data: Bytes) -> bytes: ...
    @overload
    def decrypt(self, data: ArrayLike) -> Array: ...
    def decrypt(self, data: Any) -> Any:
        """The message of a ciphertext, by the inverse of each piece in turn.

        Raises ValueError if the ciphertext is truncated or impossible.
        """
        return self.decryptor(symbols=is_symbols(data))._whole(data)

    def decryptor(self, *, symbols: bool = False) -> Stream:
        """`decrypt` for data that arrives in pieces: bytes, or with `symbols` arrays."""
        return Stream(_native.Stream.decrypt(self._native, bool(symbols)))

    def __repr__(self) -> str:
        return self._repr("linear", "nonlinear_memory", "nonlinear_delay")
