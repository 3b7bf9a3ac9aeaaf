"""Opening a file as what its content says it is, whatever its name."""

import errno
import logging
import re
from collections.abc import Callable
from pathlib import Path

from shelfplanner.errors import ShelfplannerError
from shelfplanner.importing.cells.grid import MAX_FILE_BYTES, Book, Progress, RowSink, Sheet, Stop
from shelfplanner.importing.formats.delimited import read_delimited
from shelfplanner.importing.formats.encodings import decode
from shelfplanner.importing.formats.markup import html_of_archive, read_html, read_spreadsheet_xml
from shelfplanner.importing.formats.ods import read_ods
from shelfplanner.importing.formats.package import Package
from shelfplanner.importing.headers.item_limit import check_item_limit

log = logging.getLogger(__name__)

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_BARE_WORKSHEET = re.compile(rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")
_OTHER_KINDS = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"{\\rtf": "a text document"}
_WEB_ARCHIVE = re.compile(rb"(?:(?:[\w-]+:|[ \t]).*\n){0,20}?MIME-Version:", re.I)
_MARKUP = re.compile(r"\s*<(?:[?!]|(?:\w+:)?(?:html|head|body|meta|table|style|div|h\d|p|br|center|Workbook)\b)", re.I)
_LEADS_TO_TABLE = re.compile(r"\s*<[a-z].*<table\b|[^<,;\t|]{0,200}<table\b", re.I | re.S)


def open_book(path: Path, name: str = "", on_progress: Progress | None = None, should_stop: Stop | None = None) -> Book:
    """Read a file's sheets. `name` is what messages call the file. Raises InputError if it cannot be read."""
    sink = RowSink(name or path.name, on_progress, should_stop)
    return _read_or_explain(lambda: _sheets(_read_bytes(path, sink), sink), sink)


def book_of_text(text: str, name: str) -> Book:
    """Read pasted text, delimited or a web page's table, as if it were a file of this name."""
    sink = RowSink(name)
    return _read_or_explain(lambda: _text_sheets(text, sink), sink)


def _read_or_explain(read: Callable[[], list[Sheet]], sink: RowSink) -> Book:
    """Run a reader, and turn any failure into an InputError that gives the remedy."""
    sink.inspect = lambda sheet: check_item_limit(sink.file, sheet)
    try:
        return Book(sink.file, tuple(read()), tuple(sink.problems))
    except ShelfplannerError:
        raise
    except MemoryError:
        message = "There is not enough memory to read the file. Copy the table that you need into a new workbook."
    except Exception:
        # Parsers meet damage with errors of every type.
        log.debug("%s could not be parsed", sink.file, exc_info=True)
        message = "The file is cut short or damaged. Export or copy it again, or open it in Excel and save it anew."
    raise sink.error(message)


def _read_bytes(path: Path, sink: RowSink) -> bytes:
    """Read the whole file at once. A lock file, a folder, and an empty or oversized file are refused."""
    if path.name.startswith(("~$", ".~lock.")):
        meant = path.name.removeprefix("~$").removeprefix(".~lock.").removesuffix("#")
        raise sink.error(f"This is the lock file that Excel keeps beside an open workbook. Choose “{meant}” itself.")
    try:
        if path.is_dir():
            raise sink.error("This is a folder. Choose the files in it.")
        data = b""
        if path.stat().st_size <= MAX_FILE_BYTES:
            with path.open("rb") as file:
                data = file.read()
        size = max(len(data), path.stat().st_size)
    except FileNotFoundError:
        raise sink.error(f"There is no such file in {path.absolute().parent}. Check its name.") from None
    except OSError as error:
        if error.errno == errno.EACCES:
            raise sink.error(
                "The file is locked, most likely because it is open in Excel, or you have no permission to read it. "
                "Close it there and try again."
            ) from None
        raise sink.error(
            f"The file could not be read ({error.strerror}). If it is on OneDrive or a network, copy it to this PC."
        ) from None
    if size > MAX_FILE_BYTES:
        raise sink.error(
            f"The file is {size / 2**20:,.0f} MB, above the limit of {MAX_FILE_BYTES // 2**20} MB. "
            "Export a shorter period or fewer columns."
        )
    if not data.strip():
        raise sink.error("The file is empty. Export or copy it again.")
    return data


def _sheets(data: bytes, sink: RowSink) -> list[Sheet]:
    """Choose the reader by the file's first bytes, and run it."""
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _packed_sheets(Package(data, sink), sink)
    if data.startswith(_COMPOUND_FILE) or _BARE_WORKSHEET.match(data):
        from shelfplanner.importing.formats.xls import read_xls

        return read_xls(data, sink)
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise sink.error(f"This is {kind}, not a spreadsheet. Export the report as Excel or CSV.")
    if _WEB_ARCHIVE.match(data[:4096]):
        return read_html(html_of_archive(data), sink)
    return _text_sheets(decode(data, sink), sink)


def _packed_sheets(package: Package, sink: RowSink) -> list[Sheet]:
    """Read a zip archive as ods, xlsb or xlsx, by the parts that it holds."""
    if "encrypted-package" in package:
        raise sink.password()
    if "content.xml" in package:
        return read_ods(package, sink)
    names = (package.linked("", "officeDocument"), "xl/workbook.xml", "xl/workbook.bin")
    workbook = next((name for name in names if name and name in package and "workbook" in name.lower()), None)
    if workbook is None:
        if "xl/styles.xml" in package or "xl/worksheets/sheet1.xml" in package:
            raise EOFError
        raise sink.error("This is an archive or a document, not a spreadsheet. Choose an Excel or CSV file.")
    if workbook.lower().endswith(".bin"):
        from shelfplanner.importing.formats.xlsb import read_xlsb

        return read_xlsb(package, workbook, sink)
    from shelfplanner.importing.formats.xlsx import read_xlsx

    return read_xlsx(package, workbook, sink)


def _text_sheets(text: str, sink: RowSink) -> list[Sheet]:
    """Read text as a delimited table, Excel 2003 XML or a web page, by how it starts."""
    start = text[:8192]
    if not _MARKUP.match(start) and not _LEADS_TO_TABLE.match(start):
        return read_delimited(text, sink)
    if re.search(r"<(\w+:)?Workbook\b", start) and "<html" not in start.lower():
        return read_spreadsheet_xml(text, sink)
    return read_html(text, sink)
