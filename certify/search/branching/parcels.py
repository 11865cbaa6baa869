"""Nodes go to another process without the proofs of their facts, and come back as subtrees that cite them."""

import io
import pickle
from collections.abc import Sequence
from typing import Any

from .facts import Fact, renumber
from .leaves import Leaf
from .writing import Node


def _slots(thing: object) -> list[str]:
    return [name for base in type(thing).__mro__ for name in getattr(base, "__slots__", ())]


def known(position: int) -> Any:
    """Stands for an object that both sides have. `_Opener` puts the real function in its place."""
    raise NotImplementedError(position)


def blank(kind: type) -> Any:
    return object.__new__(kind)


class _Packer(pickle.Pickler):
    """Facts and nodes are filled in afterwards, in a loop: their chains are too long for recursion."""

    def __init__(self, file: io.BytesIO, shared: Sequence[object]) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._positions = {id(thing): position for position, thing in enumerate(shared)}
        self.blanks: list[Any] = []

    def reducer_override(self, thing: Any) -> Any:
        if id(thing) in self._positions:
            return known, (self._positions[id(thing)],)
        if isinstance(thing, Fact | Leaf | Node):
            self.blanks.append(thing)
            return blank, (type(thing),)
        return NotImplemented


class _Opener(pickle.Unpickler):
    def __init__(self, parcel: bytes, shared: Sequence[object]) -> None:
        super().__init__(io.BytesIO(parcel))
        self._shared = shared

    def find_class(self, module: str, name: str) -> Any:
        return (
            self._shared.__getitem__
            if (module, name) == (__name__, "known")
            else super().find_class(module, name)
        )


_LEFT_BEHIND: dict[str, Any] = {"proof": None, "weights": (), "factors": (), "needs": (), "assumed": ()}


def pack(content: Any, shared: Sequence[object], with_proofs: bool) -> tuple[bytes, list[Any]]:
    """The parcel, and the facts, leaves and nodes in it, in the order of `unpack`'s copies."""
    packer, left, done = _Packer(file := io.BytesIO(), shared), {} if with_proofs else _LEFT_BEHIND, 0
    packer.dump(content)
    while batch := packer.blanks[done:]:
        done += len(batch)
        packer.dump([(x, [left[s] if s in left else getattr(x, s) for s in _slots(x)]) for x in batch])
    packer.dump(None)
    return file.getvalue(), packer.blanks


def unpack(parcel: bytes, shared: Sequence[object]) -> tuple[Any, list[Any]]:
    opener, copies = _Opener(parcel, shared), []
    content = opener.load()
    while batch := opener.load():
        for thing, values in batch:
            copies.append(thing)
            for slot, value in zip(_slots(thing), values, strict=True):
                setattr(thing, slot, value)
    renumber([thing for thing in copies if isinstance(thing, Fact)])
    return content, copies
