"""What all the objects that a file can hold have in common."""

import copyreg
import os
from typing import Any, Generic, SupportsIndex, TypeAlias, TypeVar, cast

from . import _native

Path: TypeAlias = str | os.PathLike[str]
Native = TypeVar(
    "Native",
    _native.Lft,
    _native.MemoryForm,
    _native.Transfer,
    _native.Inverse,
    _native.Pair,
    _native.PublicKey,
)
Self = TypeVar("Self", bound="Stored[Any]")


class Stored(Generic[Native]):
    """An immutable value that compares, hashes, pickles and saves."""

    __slots__ = ("_native",)
    _native: Native

    @classmethod
    def _wrap(cls: type[Self], native: object) -> Self:
        wrapped = object.__new__(cls)
        wrapped._native = native
        return wrapped

    def save(self, path: Path, *, force: bool = False) -> None:
        """Writes a file that appears whole or not at all, as the command's `-o` does.

        Only its owner can read it, and there is a SecurityWarning where the file system keeps no
        permissions. An existing file raises FileExistsError, unless `force` is true.
        """
        _native.save([self._native], path, bool(force))

    def to_json(self) -> str:
        """The text of the object's file, on one line. `loads` reads it. It reveals any secret."""
        return _native.dumps(self._native).decode()

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Stored) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._native)

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        # Protocol 2's way serves them all, and keeps the slots and the attributes of a subclass.
        return super().__reduce_ex__(2)

    def _repr(self, *names: str) -> str:
        shown = (
            f"{name}={getattr(self, name)}" for name in names if getattr(self, name) is not None
        )
        return f"<{type(self).__name__} {', '.join(shown)}>"


class Shaped:
    """What takes symbols of l entries to symbols of m, over GF(q)."""

    __slots__ = ()
    _native: Any

    @property
    def q(self) -> int:
        """The order of the field."""
        return int(self._native.dimensions[0])

    @property
    def l(self) -> int:
        """The entries in an input symbol."""
        return int(self._native.dimensions[1])

    @property
    def m(self) -> int:
        """The entries in an output symbol."""
        return int(self._native.dimensions[2])


def native_from(text: bytes) -> object:
    """Pickles name this function, so it must stay here. The text is checked as a file's is."""
    return _native.loads(text)["objects"][0]


def transfer_from(text: bytes) -> _native.Transfer:
    """As `native_from`, for a transfer function, whose file stands for a transducer."""
    return cast(_native.Lft, native_from(text)).transfer()


def unpickle(cls: type[Self], text: bytes) -> Self:
    """Older pickles name this function, so it must stay here too."""
    return cls._wrap(native_from(text))


for _kind in Native.__constraints__:
    copyreg.pickle(_kind, lambda native: (native_from, (_native.dumps(native),)))
copyreg.pickle(_native.Transfer, lambda native: (transfer_from, (_native.dumps(native),)))
