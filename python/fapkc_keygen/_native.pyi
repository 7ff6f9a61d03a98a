from collections.abc import Callable, Iterable, Sequence
from typing import Any, Final, TypeAlias, TypedDict, final, type_check_only

from ._arrays import Packed
from ._stored import Path

__all__ = ["Field", "Inverse", "Lft", "MemoryForm", "Pair", "PublicKey", "Stream", "Transfer"]
__all__ += ["audit", "dumps", "estimate", "generate", "load", "loads", "recurrence", "save"]
__all__ += ["digits", "polynomial_text", "version"]

_Item: TypeAlias = Lft | MemoryForm | Transfer | Inverse | Pair | PublicKey
_Numbers: TypeAlias = int | Iterable[int]
_Seed: TypeAlias = str | bytes | None

@type_check_only
class Loaded(TypedDict):
    objects: list[_Item]
    warnings: list[str]

@final
class Field:
    q: Final[int]
    p: Final[int]
    polynomial: Final[bytes | None]
    polynomial_text: Final[str | None]
    def __new__(cls, q: int) -> Field: ...

@final
class Lft:
    dimensions: Final[tuple[int, int, int]]
    n: Final[int]
    a: Final[Packed]
    b: Final[Packed]
    c: Final[Packed]
    d: Final[Packed]
    tau: Final[int | None]
    h: Final[int | None]
    k: Final[int | None]
    def __new__(cls, *, q: int, a: Packed, b: Packed, c: Packed, d: Packed) -> Lft: ...
    def fingerprint(self) -> str: ...
    def delay(self) -> int | None: ...
    def total_delay(self) -> int | None: ...
    def smith_exponents(self) -> list[int]: ...
    def is_injective(self, tau: int) -> bool: ...
    def minimal_size(self) -> int: ...
    def is_canonical(self) -> bool: ...
    def is_reachable(self) -> bool: ...
    def class_size(self) -> int: ...
    def diagnostic_matrix(self) -> Packed: ...
    def canonical(self) -> Lft: ...
    def reachable_part(self) -> Lft: ...
    @staticmethod
    def realize(function: Transfer) -> Lft: ...
    def transfer(self) -> Transfer: ...
    def to_dot(self) -> str: ...
    def then(self, next: Lft) -> Lft: ...
    def inverse(self) -> Inverse: ...
    def memory_form(self) -> MemoryForm: ...
    def to_key(self, tau: int | None) -> Lft: ...

@final
class MemoryForm:
    dimensions: Final[tuple[int, int, int]]
    h: Final[int]
    k: Final[int]
    inputs: Final[Packed]
    outputs: Final[Packed]
    def __new__(cls, *, q: int, inputs: Packed, outputs: Packed) -> MemoryForm: ...
    def to_lft(self) -> Lft: ...
    def to_key(self, tau: int | None) -> Lft: ...

@final
class Transfer:
    dimensions: Final[tuple[int, int, int]]
    numerator: Final[Packed]
    denominator: Final[bytes]
    @staticmethod
    def read(
        *, q: int | None, rows: Sequence[Sequence[str]], denominator: str | None
    ) -> tuple[Transfer, list[str]]: ...

@final
class Inverse:
    lft: Final[Lft]
    delay: Final[int]
    state_map: Final[Packed]
    def map_state(self, state: bytes) -> bytes: ...

@final
class Pair:
    dimensions: Final[tuple[int, int, int]]
    linear: Final[Lft]
    public_key: Final[PublicKey]
    memory: Final[int]
    delay: Final[int]
    inputs: Final[Packed]
    products: Final[Packed]
    def __new__(
        cls, key: Lft, *, memory: int | None, delay: int, seed: _Seed, seed_file: Path | None
    ) -> Pair: ...
    def count_nonlinear_halves(self) -> int: ...

@final
class PublicKey:
    dimensions: Final[tuple[int, int, int]]
    delay: Final[int | None]
    fingerprint: Final[str]
    inputs: Final[Packed]
    products: Final[Packed]
    outputs: Final[Packed]
    past_inputs: Final[Packed]
    past_outputs: Final[Packed]
    entries: Final[int]
    terms: Final[list[list[list[int]]]]
    def __new__(
        cls,
        *,
        q: int,
        inputs: Packed,
        products: Packed,
        outputs: Packed,
        past_inputs: Packed | None,
        past_outputs: Packed | None,
        terms: Iterable[Iterable[Iterable[int]]] | None,
        delay: int | None,
    ) -> PublicKey: ...
    def attack_delay(self) -> int | None: ...
    def then(self, key: Lft) -> PublicKey: ...

@final
class Stream:
    q: Final[int]
    input_len: Final[int]
    output_len: Final[int]
    has_ended: Final[bool]
    state: Final[bytes | None]
    @staticmethod
    def transduce(lft: Lft, *, state: bytes | None, symbols: bool, backward: bool) -> Stream: ...
    @staticmethod
    def encrypt(
        key: PublicKey, symbols: bool, *, seed: _Seed, seed_file: Path | None
    ) -> Stream: ...
    @staticmethod
    def decrypt(pair: Pair, symbols: bool) -> Stream: ...
    @staticmethod
    def attack(key: PublicKey, symbols: bool) -> Stream: ...
    def push_some(self, data: bytes, start: int, write: Callable[[bytes], object]) -> int: ...
    def finish(self) -> bytes: ...
    def copy(self) -> Stream: ...

def generate(
    *,
    q: int,
    l: int,
    m: int,
    n: int | None,
    h: int | None,
    k: int | None,
    tau: int | None,
    min_delay: int | None,
    exponents: Iterable[int] | str | None,
    seed: _Seed,
    seed_file: Path | None,
    count: int,
) -> list[Lft]: ...
def audit(
    *,
    single: bool,
    q: int,
    l: _Numbers,
    m: _Numbers,
    n: _Numbers | None,
    h: _Numbers | None,
    k: _Numbers | None,
    tau: _Numbers | None,
    min_delay: int | None,
    exponents: Iterable[int] | str | None,
    bits: int | None,
    samples: int | None,
    seed: _Seed,
    threads: int | None,
) -> list[dict[str, Any]]: ...
def estimate(
    *, q: int, l: int, m: int, n: int, tau: int, samples: int, seed: _Seed, threads: int | None
) -> dict[str, Any]: ...
def recurrence(*, q: int, l: int, m: int, n: int) -> int: ...
def save(items: Sequence[_Item], path: Path, force: bool) -> None: ...
def dumps(item: _Item) -> bytes: ...
def load(path: Path) -> Loaded: ...
def loads(text: bytes) -> Loaded: ...
def digits(number: bytes) -> str: ...
def polynomial_text(q: int, coefficients: bytes) -> str: ...
def version() -> str: ...
