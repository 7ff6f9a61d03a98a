"""Reading files, and writing many objects to one."""

import os
import stat
import warnings
from collections.abc import Iterable
from typing import Any

from . import _native
from ._errors import ReadingWarning, SecurityWarning, WrongType
from ._lft import Inverse, Key, Lft, MemoryForm
from ._pair import Pair, PublicKey
from ._stored import Path, Stored

_CLASSES: dict[type, type[Stored[Any]]] = {
    _native.Lft: Lft,
    _native.MemoryForm: MemoryForm,
    _native.Inverse: Inverse,
    _native.Pair: Pair,
    _native.PublicKey: PublicKey,
}


def load(path: Path) -> Any:
    """The one Key, Lft, MemoryForm, Inverse, Pair or PublicKey in a file, with its claims checked.

    A file that cannot be read raises OSError, and one whose contents are wrong ValueError.
    """
    return _only(_load(path))


def load_all(path: Path) -> list[Any]:
    """All the objects in a file, each as `load` gives it."""
    return _load(path)


def loads(text: str | bytes) -> Any:
    """As `load`, for the text of a file."""
    if not isinstance(text, str | bytes):
        raise WrongType("the text must be a str or bytes")
    return _only(
        _wrap(*_native.loads(text.encode() if isinstance(text, str) else text), stacklevel=3)
    )


def save_all(objects: Iterable[Stored[Any]], path: Path, *, force: bool = False) -> None:
    """Writes objects to one file, one a line, as safely as `Key.save` does."""
    items = list(objects)
    if not items or not all(isinstance(item, Stored) for item in items):
        raise WrongType("give at least one key, transducer, pair or the like, and nothing else")
    _native.save([item._native for item in items], os.fsdecode(path), bool(force))


def _load(path: Path) -> list[Any]:
    name = os.fsdecode(path)
    objects, mode = _wrap(*_native.load(name), stacklevel=4), os.stat(name).st_mode
    is_exposed = os.name == "posix" and stat.S_ISREG(mode) and mode & 0o044
    if is_exposed and any(isinstance(item, Key | Pair) for item in objects):
        message = f"{name!r} holds a secret, but others can read it; chmod 600 it"
        warnings.warn(message, SecurityWarning, stacklevel=3)
    return objects


def _wrap(natives: list[Any], messages: list[str], stacklevel: int) -> list[Any]:
    for message in dict.fromkeys(messages):
        warnings.warn(message, ReadingWarning, stacklevel=stacklevel)
    return [
        (Key if _is_key(native) else _CLASSES[type(native)])._wrap(native) for native in natives
    ]


def _is_key(native: object) -> bool:
    return isinstance(native, _native.Lft) and native.tau() is not None


def _only(objects: list[Any]) -> Any:
    if len(objects) > 1:
        raise ValueError(f"there are {len(objects)} objects, but one is needed; use load_all")
    return objects[0]
