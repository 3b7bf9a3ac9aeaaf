"""The zip archive round xlsx, xlsb and ods workbooks."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from defusedxml.ElementTree import fromstring

from shelfplanner.importing.cells.grid import MAX_UNPACKED_BYTES, RowSink

# Lists of sheets and styles are read whole. No real one comes near this.
_LARGEST_INDEX_BYTES = 64 * 2**20
# Nor does any real row, which is also held whole.
_LARGEST_ELEMENT_BYTES = 32 * 2**20


class Package:
    """A zip archive whose parts are found in any letter case and with either slash, as exporters write them."""

    def __init__(self, data: bytes, sink: RowSink) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._sink = sink
        self._parts = {_plain(part.filename): part for part in self._zip.infolist()}
        self._size = sum(part.file_size for part in self._zip.infolist())
        self._read = 0
        if self._size > MAX_UNPACKED_BYTES:
            raise sink.error(
                f"The workbook unpacks to {self._size / 2**30:,.1f} GB, above the limit of "
                f"{MAX_UNPACKED_BYTES / 2**30:g} GB. Copy the table that you need into a new workbook."
            )
        if any(part.flag_bits & 1 for part in self._parts.values()):
            raise sink.password()
        sink.fraction = lambda: self._read / max(1, self._size)

    def __contains__(self, name: str) -> bool:
        return _plain(name) in self._parts

    def open(self, name: str) -> IO[bytes]:
        return self._zip.open(self._parts[_plain(name)])

    def size_of(self, name: str) -> int:
        return self._parts[_plain(name)].file_size

    def read(self, name: str) -> bytes:
        """A small part's bytes. Raises ValueError for one that is too large to be a list of sheets or styles."""
        if self.size_of(name) > _LARGEST_INDEX_BYTES:
            raise ValueError(f"{name} is too large")
        with self.open(name) as part:
            return part.read()

    def tree(self, name: str) -> Element:
        """A small part, parsed as XML."""
        return fromstring(self.read(name))

    def advance(self, count: int) -> None:
        """Count this many unpacked bytes as read, for the progress bar."""
        self._read += count

    def elements(self, name: str, wanted: frozenset[str]) -> Iterator[tuple[str, Element]]:
        """Yield each element of a part that has one of these local names, as it ends. It is emptied afterwards."""
        names: dict[str, str] = {}
        with self.open(name) as part:
            source = _MeteredStream(part, self)
            for _, element in iterparse(source):
                tag = names.get(element.tag) or names.setdefault(element.tag, local(element.tag))
                if tag in wanted:
                    yield tag, element
                    element.clear()
                    source.held = 0

    def links(self, name: str) -> dict[str, tuple[str, str]]:
        """The parts that a part refers to: id to kind and name. "" stands for the package itself."""
        folder, file = posixpath.split(name)
        listing = posixpath.join(folder, "_rels", file + ".rels")
        if listing not in self:
            return {}
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))),
            )
            for link in self.tree(listing)
        }

    def linked(self, name: str, kind: str) -> str | None:
        """The first part of this kind that a part refers to; None if the archive has none."""
        return next((part for its, part in self.links(name).values() if its == kind and part in self), None)


class _MeteredStream:
    """Counts what the XML parser takes, and stops it before one element fills the memory."""

    def __init__(self, part: IO[bytes], package: Package) -> None:
        self._part = part
        self._package = package
        self.held = 0

    def read(self, size: int = 2**16) -> bytes:
        chunk = self._part.read(size)
        self.held += len(chunk)
        self._package.advance(len(chunk))
        if self.held > _LARGEST_ELEMENT_BYTES or b"<!ENTITY" in chunk:
            raise ValueError("not the XML of a spreadsheet")
        return chunk


def local(tag: str) -> str:
    """An XML name without its namespace, which is all that tells Strict workbooks from others."""
    return tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """An element's attributes, by their local names."""
    return {local(name): value for name, value in element.attrib.items()}


def _plain(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()
