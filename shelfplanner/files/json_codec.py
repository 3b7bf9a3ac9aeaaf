"""The parts from which the project file's schema is built. Nothing in a file can name a class."""

from base64 import b64decode, b64encode
from collections.abc import Callable, Container, Iterable
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np


class UnknownName(Exception):
    """The file holds a key or column that this version lacks. Passing over it would lose it on saving."""


class Codec(NamedTuple):
    """Turns a value into JSON, and JSON back into a value, raising an error for JSON of the wrong type."""

    write: Callable[[Any], Any]
    read: Callable[[Any], Any]
    # In a record, the attribute that holds the value, where its name is not the key.
    attribute: str | None = None


def scalar(*kinds: type, write: Callable[[Any], Any] = lambda value: value) -> Codec:
    def read(value: Any) -> Any:
        if type(value) not in kinds:
            raise TypeError(f"Expected {kinds}, found {type(value)}.")
        return value

    return Codec(write, read)


TEXT, FLAG, WHOLE, NUMBER = scalar(str), scalar(bool), scalar(int, write=int), scalar(int, float)
_list = scalar(list).read


def array(kind: type) -> Codec:
    return Codec(np.ndarray.tolist, lambda v: np.array(_list(v)).astype(kind, casting="safe" if v else "unsafe"))


INTS, FLOATS = array(np.int64), array(np.float64)
BYTES = Codec(lambda v: b64encode(v).decode("ascii"), lambda v: b64decode(TEXT.read(v), validate=True))


def table(kind: str) -> Codec:
    """A table as its rows, columns and packed figures: millions of them would be slow as JSON numbers."""
    return Codec(
        lambda v: [*v.shape, BYTES.write(v.astype(kind).tobytes())],
        lambda v: np.frombuffer(BYTES.read(v[2]), kind).reshape(WHOLE.read(v[0]), WHOLE.read(v[1])),
    )


FLOAT_TABLE, BYTE_TABLE = table("<f4"), table("u1")


def optional(part: Codec) -> Codec:
    return Codec(lambda v: None if v is None else part.write(v), lambda v: None if v is None else part.read(v))


def sequence(part: Codec, kind: type = tuple) -> Codec:
    return Codec(
        lambda v: list(map(part.write, sorted(v) if kind is frozenset else v)), lambda v: kind(map(part.read, _list(v)))
    )


def mapping(part: Codec) -> Codec:
    return Codec(
        lambda v: {key: part.write(each) for key, each in v.items()},
        lambda v: {key: part.read(each) for key, each in v.items()},
    )


def row(build: Callable[[Any], Any], *parts: Codec) -> Codec:
    """A list of fixed length, with a codec for each place."""
    return Codec(
        lambda v: [part.write(each) for part, each in zip(parts, v, strict=True)],
        lambda v: build(part.read(each) for part, each in zip(parts, _list(v), strict=True)),
    )


def record(kind: Any, /, **keys: Codec) -> Codec:
    """A dataclass as an object with these keys. Every field needs one, unless its metadata says `saved: False`."""
    names = {key: part.attribute or key for key, part in keys.items()}
    defaults = {each.name: each.default for each in fields(kind) if each.init and each.metadata.get("saved", True)}
    if unmatched := defaults.keys() ^ names.values():
        raise TypeError(f"The schema of {kind.__name__} and its fields differ in {sorted(unmatched)}.")
    # Only empty defaults are left out, so that a file keeps its meaning if another default changes.
    writers = [
        (key, name, keys[key].write, defaults[name] if defaults[name] in (None, "", ()) else keys)
        for key, name in names.items()
    ]

    def write(value: Any) -> dict[str, Any]:
        return {key: dump(each) for key, name, dump, empty in writers if (each := getattr(value, name)) is not empty}

    def read(value: dict[str, Any]) -> Any:
        require_known(value.keys(), keys)
        return kind(**{names[key]: keys[key].read(each) for key, each in value.items()})

    return Codec(write, read)


def require_known(names: Iterable[str], known: Container[str]) -> None:
    for name in names:
        if name not in known:
            raise UnknownName(str(name)[:40])
