"""What all the objects that a file can hold have in common."""

import os
from collections.abc import Callable
from typing import Any, Generic, TypeAlias, TypeVar

from . import _native

Path: TypeAlias = str | os.PathLike[str]
Native = TypeVar(
    "Native", _native.Lft, _native.MemoryForm, _native.Inverse, _native.Pair, _native.PublicKey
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

        Only its owner can read it, unless it holds a public key. An existing file raises
        FileExistsError, unless `force` is true.
        """
        _native.save([self._native], os.fsdecode(path), bool(force))

    def to_json(self) -> str:
        """The text of the object's file, on one line. `loads` reads it. It reveals any secret."""
        return _native.dumps(self._native).decode()

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Stored) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._native)

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return unpickle, (type(self), _native.dumps(self._native))

    def _repr(self, *names: str) -> str:
        shown = (
            f"{name}={getattr(self, name)}" for name in names if getattr(self, name) is not None
        )
        return f"<{type(self).__name__} {', '.join(shown)}>"


def unpickle(cls: type[Self], text: bytes) -> Self:
    """Pickles name this function, so it must stay here. The text is checked as a file's is."""
    return cls._wrap(_native.loads(text)["objects"][0])
