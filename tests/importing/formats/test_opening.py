"""Every format is told by its content, and every file that cannot be read is refused with its true cause."""

import errno
import zipfile
from pathlib import Path

import pytest

from shelfplanner.errors import Cancelled, InputError
from shelfplanner.importing.cells import grid
from shelfplanner.importing.cells.grid import ErrorCell, Merge, Uncalculated
from shelfplanner.importing.formats import opening
from shelfplanner.importing.items import listing as items
from shelfplanner.importing.loading import open_books, read_files
from tests.helpers import spreadsheet_formats as formats
from tests.helpers.shared_files import shared_file
from tests.helpers.shop_files import CELLS, HEADER, ROWS, Read, text_file, workbook

TABLE = [HEADER, *ROWS]
SHEET = "xl/worksheets/sheet1.xml"


def saved(folder, data, name="items.xls"):
    (folder / name).write_bytes(data)
    return folder / name


def refusal(*paths):
    with pytest.raises(InputError) as caught:
        read_files(paths)
    return str(caught.value)


def edited(old, new, part=SHEET):
    parts = formats.parts_of(formats.xlsx(TABLE))
    assert old in parts[part]
    return formats.zipped({**parts, part: parts[part].replace(old, new)})


@pytest.mark.parametrize("kind", formats.WRITERS)
def test_each_format_is_read_whatever_its_name(tmp_path, kind):
    read = Read(saved(tmp_path, formats.WRITERS[kind](TABLE)))
    assert read.cells == CELLS
    assert not read.checked.problems


@pytest.mark.parametrize("kind", ["xlsb", "ods"])
def test_an_independent_reader_sees_the_same_cells(tmp_path, kind):
    """Our readers of these two formats must not merely agree with the writers in these tests."""
    from python_calamine import CalamineWorkbook

    path = saved(tmp_path, formats.WRITERS[kind]([*TABLE, ["x", "y", "z", -3, -0.25, 1e-7, 0]]), f"items.{kind}")
    with CalamineWorkbook.from_path(path) as theirs:
        assert theirs.get_sheet_by_index(0).to_python() == list(map(list, open_books([path])[0].sheets[0].rows))


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xlsb", "xml", "html"])
def test_a_cut_file_says_so(tmp_path, kind):
    data = formats.WRITERS[kind](TABLE)
    assert "cut short" in refusal(saved(tmp_path, data[: len(data) * 3 // 4]))


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("~$items.xlsx", b"\x05Owner", "lock file"),
        ("items.csv", b"", "empty"),
        ("items.xlsx", b"%PDF-1.7", "a PDF"),
        ("items.xlsx", formats.zipped({"word/document.xml": "<a/>"}), "not a spreadsheet"),
        ("items.xlsx", bytes(range(256)) * 9, "not a spreadsheet"),
        ("items.ods", formats.zipped({"content.xml": "x", "META-INF/manifest.xml": "<encryption-data/>"}), "password"),
        ("items.xls", b"<html><frameset></frameset></html>", "other files"),
        ("items.csv", b'SKU,Name,Price\n1,"Tea,2\n2,Salt,3\n', "cell A2: A quotation mark"),
        ("items.csv", b'SKU,Name,Price\n1,"Tea,2\n2,Salt,3\n3,Pie 12",4\n', "cell A2: A quotation mark"),
        ("items.csv", "SKU,Name\n1,Tea".encode("utf-16")[:-1], "cut short"),
        ("items.csv", b"Dear manager\nHello\n", "no table of items"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_refusal_names_the_file_and_the_cause(tmp_path, name, data, cause):
    message = refusal(saved(tmp_path, data, name))
    assert message.startswith(name)
    assert cause in message


def test_every_file_that_cannot_be_opened_is_named(tmp_path):
    message = refusal(tmp_path / "gone.csv", tmp_path)
    assert "no such file" in message
    assert "folder" in message


def test_a_file_that_excel_has_locked(tmp_path, monkeypatch):
    path = saved(tmp_path, b"x")

    def locked(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "open", locked)
    assert "open in Excel" in refusal(path)


def test_limits(tmp_path, monkeypatch):
    table, book = saved(tmp_path, formats.csv(TABLE), "a.csv"), saved(tmp_path, formats.xlsx(TABLE))
    for module, name, path, words in (
        (opening, "MAX_FILE_BYTES", table, "above the limit"),
        (grid, "MAX_ROWS", book, "more than 2 rows"),
        (grid, "MAX_CELLS", book, "more than 2 cells"),
        (items, "MAX_ITEMS", table, "items, which is the limit"),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(module, name, 2)
            assert words in refusal(path)


def test_a_workbook_that_unpacks_too_far_is_refused_unread(tmp_path):
    path = saved(tmp_path, formats.xlsx(TABLE))
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/big.xml", "x")
        archive.getinfo("xl/big.xml").file_size = 2**31 - 1
    assert "unpacks to 2.0 GB" in refusal(path)


def test_a_stray_cell_far_away_is_a_remark(tmp_path):
    path = workbook(tmp_path, TABLE, edit=lambda book: book.active.cell(1_048_576, 79, "x"))
    read = Read(path)
    assert read.cells == CELLS
    assert read.said("remarks").cell == "CA1048576"


def test_a_false_size_and_faulty_styles_do_no_harm(tmp_path):
    assert Read(saved(tmp_path, edited(b'ref="A1:G4"', b'ref="A1"'))).cells == CELLS
    assert Read(saved(tmp_path, edited(b"gray125", b"nonsense", "xl/styles.xml"))).cells == CELLS


def test_parts_are_found_in_any_case(tmp_path):
    parts = {name.replace("sheet1", "Sheet1"): part for name, part in formats.parts_of(formats.xlsx(TABLE)).items()}
    assert Read(saved(tmp_path, formats.zipped(parts))).cells == CELLS


@pytest.mark.parametrize(("cell", "cause"), [("=2*2", "no stored value"), ("#DIV/0!", "shows the error #DIV/0!")])
@pytest.mark.parametrize("column", [2, 4])
def test_a_formula_without_a_usable_value_gets_one_message(tmp_path, cell, cause, column):
    row = [*ROWS[2][:column], cell, *ROWS[2][column + 1 :]]
    read = Read(workbook(tmp_path, [HEADER, *ROWS[:2], row]))
    assert read.checked.problems == (read.said(cause, "error"),)
    assert read.checked.problems[0].cell == f"{'ABCDE'[column]}4"
    assert read.checked.store is None


def test_an_error_in_a_binary_workbook_is_seen(tmp_path):
    read = Read(saved(tmp_path, formats.xlsb([*TABLE, ["004", "Rock salt", "Salt", 9, b"\x2a", 10, 1]])))
    assert read.said("#N/A").cell == "E5"


def test_a_formula_with_a_stored_value_is_that_value(tmp_path):
    assert Read(saved(tmp_path, edited(b"<v>5.5</v>", b"<f>11/2</f><v>5.5</v>"))).cells == CELLS


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-8-sig", ["Müsli", "چای"]), ("utf-16", ["Müsli", "Чай"]), ("utf-16-le", ["Müsli", "Чай"]),
        ("utf-16-be", ["Müsli", "Чай"]), ("cp1252", ["Müsli", "Öl"]), ("cp1252", ["Thé à la menthe", "Crème brûlée"]),
        ("cp1252", ["Jamón", "Piña"]), ("cp1252", ["Pão de açúcar", "Limões"]), ("cp1252", ["Caffè", "Tiramisù"]),
        ("cp1252", ["Tea £1", "Ben’s rice"]), ("cp1250", ["Masło świeże", "Mąka"]), ("cp1250", ["Čaj černý", "Sůl"]),
        ("cp1251", ["Чай чёрный", "Соль морская"]), ("cp1251", ["ЧАЙ", "СОЛЬ"]), ("koi8_r", ["Чай черный", "Соль"]),
        ("cp866", ["Чай черный", "Соль морская"]), ("cp1256", ["چاي سياه", "نمك دريا"]),
        ("cp1254", ["Yoğurt", "Şeker ışık"]),
        ("cp1253", ["Τσάι μαύρο", "Αλάτι θαλασσινό"]), ("cp874", ["ชาเขียวมะลิ", "น้ำปลาแท้"]),
        ("cp850", ["Müsli", "Käse Öl"]),
        ("mac_roman", ["Crème brûlée", "Thé glacé"]), ("cp932", ["緑茶ティーバッグ", "こんぶ"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_encodings(tmp_path, encoding, names):
    read = Read(text_file(tmp_path, f"SKU;Name;Price\n1;{names[0]};2\n2;{names[1]};3", encoding=encoding))
    assert read.column("name") == names
    assert any("does not state" in p.message for p in read.imported.problems) == (not encoding.startswith("utf"))


def test_an_old_workbook_without_a_code_page(tmp_path):
    read = Read(saved(tmp_path, formats.xls([["Артикул", "Товар", "Цена"], ["1", "Чай", 2]], "cp1251")))
    assert read.cells == [{"sku": "1", "name": "Чай", "price": 2}]


def test_merged_cells_of_a_web_page(tmp_path):
    page = """<table><tr><th rowspan=2>SKU<th rowspan=2>Category<th colspan=2>Price<tr><th>Purchase<th>Retail
        <tr><td>1<td rowspan=2>A&amp;B<td>1<td>2<tr><td>2<td>3<td><b>4</b></table>"""
    assert Read(text_file(tmp_path, page, "items.xls")).cells == [
        {"sku": "1", "category": "A&B", "cost": 1, "price": 2},
        {"sku": "2", "category": "A&B", "cost": 3, "price": 4},
    ]


def test_progress_rises_and_a_stop_is_heeded(tmp_path):
    path = saved(tmp_path, formats.csv([["SKU", "Price"], *([n, 1] for n in range(5000))]))
    seen = []
    read_files([path], on_progress=seen.append)
    assert seen == sorted(seen)
    assert 0.5 < seen[-1] <= 1
    with pytest.raises(Cancelled):
        read_files([path], should_stop=lambda: True)


@pytest.mark.parametrize(
    ("name", "sheet", "row", "cells"),
    [
        ("calamine/any_sheets.ods", 0, 1, (3, 4)),
        ("calamine/any_sheets.xlsx", 0, 1, (3, 4)),
        ("calamine/errors.xlsx", 0, 0, (ErrorCell("#DIV/0!"),)),
        ("calamine/header-row.xlsx", 0, 1, ("Columns", "Column A", "Column B", "Column C")),
        ("calamine/merge_cells.xls", 0, 0, ("Row Merge", None, "Not Merged")),
        ("calamine/merge_cells.xlsx", 0, 0, ("Row Merge", None, "Not Merged")),
        ("phpspreadsheet/46readHtml-renamed.xls", 0, 1, ("Black", "#000000")),
        ("poi/SampleSS-xml2003-renamed.xls", 0, 1, ("2nd row", "2nd row 2nd column")),
        ("poi/SampleSS.strict.xlsx", 0, 1, ("2nd row", "2nd row 2nd column")),
        ("readxl/big-texty-numbers-xlsx.xlsx", 0, 0, ("number", "number as text", "notes")),
        ("readxl/currency-formats-xlsx.xlsx", 0, 1, ("apple", 0.5, 0.5, 0.5)),
        ("readxl/missing-v-node-xlsx.xlsx", 0, 1, (1, 2, Uncalculated("=A2 + B2"))),
    ],
)
def test_workbooks_that_other_programs_wrote(name, sheet, row, cells):
    found = open_books([shared_file(f"formats/{name}")])[0].sheets[sheet]
    assert found.rows[row] == cells
    assert [type(cell) for cell in found.rows[row] if isinstance(cell, str)] == [
        type(cell) for cell in cells if isinstance(cell, str)
    ]
    assert ("merge" in name) == (Merge(1, 0, 1, 1) in found.merges)


@pytest.mark.parametrize("name", ["password.xls", "password.xlsx"])
def test_workbooks_with_a_password(name):
    assert "password" in refusal(shared_file(f"formats/python-calamine/{name}")).partition(":")[2]
