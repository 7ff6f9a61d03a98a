"""Reading files, and writing many objects to one."""

import warnings
from collections.abc import Iterable
from typing import Any

from . import _native
from ._errors import ReadingWarning, WrongType
from ._foreign import as_bytes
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

    A transfer function comes as the Lft that it stands for.

    A file that cannot be read raises OSError, and one whose contents are wrong ValueError.

    >>> import fapkc_keygen as fk
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fk.generate(l=2, m=2, n=3, tau=1).save(f"{folder}/key.json")
    ...     fk.load(f"{folder}/key.json")
    <Key q=2, l=2, m=2, n=3, tau=1>
    """
    return _only(_wrap(_native.load(path)))


def load_all(path: Path) -> list[Any]:
    """All the objects in a file, each as `load` gives it.

    >>> import fapkc_keygen as fk
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fk.save_all(fk.generate(l=2, m=2, n=3, tau=1, count=5), f"{folder}/keys.jsonl")
    ...     len(fk.load_all(f"{folder}/keys.jsonl"))
    5
    """
    return _wrap(_native.load(path))


def loads(text: str | bytes) -> Any:
    """As `load`, for the text of a file.

    >>> import fapkc_keygen as fk
    >>> fk.loads('{"A": [[0]], "B": [[1]], "C": [[1]], "D": [[0]]}').delay
    1
    """
    encoded = text.encode(errors="replace") if isinstance(text, str) else as_bytes(text)
    if encoded is None:
        raise WrongType(f"the text is of type {type(text).__name__}; give a str or bytes")
    return _only(_wrap(_native.loads(encoded)))


def save_all(objects: Iterable[Stored[Any]], path: Path, *, force: bool = False) -> None:
    """Writes objects to one file, one a line, as safely as `Key.save` does.

    >>> import fapkc_keygen as fk
    >>> import os
    >>> fk.save_all(fk.generate(l=2, m=2, n=3, tau=1, count=5), os.devnull)
    """
    items = list(objects) if isinstance(objects, Iterable) else []
    if not items or not all(isinstance(item, Stored) for item in items):
        raise WrongType("give at least one key, transducer, pair or the like, and nothing else")
    _native.save([item._native for item in items], path, bool(force))


def _wrap(loaded: "_native.Loaded") -> list[Any]:
    for message in dict.fromkeys(loaded["warnings"]):
        warnings.warn(message, ReadingWarning, stacklevel=3)
    natives = loaded["objects"]
    return [(Key if _is_key(item) else _CLASSES[type(item)])._wrap(item) for item in natives]


def _is_key(native: object) -> bool:
    return isinstance(native, _native.Lft) and native.tau is not None


def _only(objects: list[Any]) -> Any:
    if len(objects) > 1:
        raise ValueError(f"there are {len(objects)} objects, but one is needed; use load_all")
    return objects[0]
