"""Too many items or rows are refused before the cells have all been read."""

import pytest

from shelfplanner.errors import InputError
from shelfplanner.importing.cells import grid
from shelfplanner.importing.formats import skimming, xlsx
from shelfplanner.importing.formats.opening import open_book
from tests.helpers.shop_files import HEADER, text_file, workbook

MOST = 400


def rows_of(count, codes=10**6):
    return [[f"A{n % codes}", "Tea", "Tea", 8, 4, 25, 1] for n in range(count)]


@pytest.fixture
def taken(monkeypatch):
    """The numbers of the rows read, under a low limit on items."""
    for module in (grid, xlsx):
        monkeypatch.setattr(module, "MAX_ITEMS", MOST)
    monkeypatch.setattr(skimming, "_CHUNK_BYTES", 4000)
    numbers, add = [], grid.RowSink.add

    def counting(self, sheet, number, cells):
        numbers.append(number)
        add(self, sheet, number, cells)

    monkeypatch.setattr(grid.RowSink, "add", counting)
    return numbers


def test_one_item_too_many_in_a_workbook(tmp_path, taken):
    with pytest.raises(InputError, match="items, which is the limit"):
        open_book(workbook(tmp_path, [HEADER, *rows_of(MOST + 1)]))
    assert len(taken) < MOST / 2


def test_too_many_items_in_another_format(tmp_path, taken):
    text = "\n".join(",".join(map(str, row)) for row in [HEADER, *rows_of(5 * MOST)])
    with pytest.raises(InputError, match="items, which is the limit"):
        open_book(text_file(tmp_path, text))
    assert len(taken) < 2 * MOST


@pytest.mark.parametrize(
    "rows",
    [[["Shop"], HEADER, *rows_of(MOST), HEADER, ["Total", None, None, None, 9]], [HEADER, *rows_of(3 * MOST, MOST)]],
    ids=["a title, a second header and a total", "repeated codes"],
)
def test_rows_that_are_no_further_items_do_not_count(tmp_path, taken, rows):
    assert len(open_book(workbook(tmp_path, rows)).sheets[0].rows) == len(rows)


def test_too_many_rows_over_several_sheets(tmp_path, taken, monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="rows, which is the limit"):
        open_book(workbook(tmp_path, {"One": rows_of(50), "Two": rows_of(51)}))
    assert not taken
    assert len(open_book(workbook(tmp_path, {"One": rows_of(50), "Two": rows_of(50)})).sheets) == 2
