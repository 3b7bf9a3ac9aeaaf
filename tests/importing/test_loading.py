"""What must hold for any store and any file."""

import contextlib
import csv
import io
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner.errors import InputError
from shelfplanner.files.plan_workbook import write_plan
from shelfplanner.files.workbook import write_template, write_workbook
from shelfplanner.importing.assembling import assemble
from shelfplanner.importing.cells.grid import Book, Day, ErrorCell, Merge, Percent, Sheet
from shelfplanner.importing.loading import check_imported, load_store, read_files
from shelfplanner.importing.options import ImportOptions
from shelfplanner.importing.updating import update_draft
from shelfplanner.planning import evaluate
from shelfplanner.store.draft import draft_of
from tests.helpers import spreadsheet_formats as formats
from tests.helpers.shop_files import CELLS, HEADER, ROWS, Read, workbook
from tests.helpers.stores import random_store, worked_example

AWKWARD = ["=1+1", "<b>x</b>", "A&B", "چای", "Total", "NA", "#N/A", "007", "1,5", "a\nb", "_x0041_", "SKU", "-", "cm"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


@settings(max_examples=40)
@given(st.integers(0, 10_000), st.permutations(AWKWARD), st.permutations(AWKWARD), st.sampled_from([1, 0.01]))
def test_export_then_import_gives_the_same_store(folder, seed, names, labels, scale):
    store = random_store(seed)
    skus = {item.sku: name for item, name in zip(store.items, labels, strict=False)}
    groups = dict(zip("ABC", names[::-1], strict=False))
    store = replace(
        store,
        name=names[0],
        categories=tuple(replace(category, name=groups[category.name]) for category in store.categories),
        items=tuple(
            replace(i, sku=skus[i.sku], name=name, category=groups[i.category], margin_percent=i.margin_percent * scale)
            for i, name in zip(store.items, names, strict=False)
        ),
        # A spreadsheet keeps 15 digits.
        links=tuple(
            replace(k, from_sku=skus[k.from_sku], to_sku=skus[k.to_sku], probability=round(k.probability, 9))
            for k in store.links
        ),
    )
    rates = (
        replace(c, substitution_rate=c.substitution_rate and round(c.substitution_rate, 9)) for c in store.categories
    )
    store = replace(store, categories=tuple(rates))
    write_workbook(draft_of(store), folder / "store.xlsx")
    imported = read_files([folder / "store.xlsx"])
    assert check_imported(imported).store == store
    assert not any(reading.questions for reading in imported.readings)


def test_an_exported_plan_reads_back_without_a_word(tmp_path):
    write_plan(evaluate(worked_example()), tmp_path / "plan.xlsx")
    assert load_store(tmp_path / "plan.xlsx") == worked_example()
    assert not read_files([tmp_path / "plan.xlsx"]).problems


def test_the_template_is_an_empty_store(tmp_path):
    write_template(tmp_path / "template.xlsx")
    imported = read_files([tmp_path / "template.xlsx"])
    assert (imported.draft.items, imported.problems) == ((), ())
    assert imported.draft.settings.get("period_days") == 7


def test_the_papers_demand_share_is_base_demand(tmp_path):
    read = Read(workbook(tmp_path, [[*HEADER[:6], "Demand share"], [*ROWS[0][:6], 0.004]]))
    assert read.checked.store.items[0].base_demand == 0.004


@settings(max_examples=80)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    case=st.sampled_from([str, str.upper, str.lower]),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), ("\u00a0", ",")]),
    padding=st.sampled_from(["", " "]),
    above=st.sampled_from([[], [["Report"], []], [["Exported", "2026-01-31"], ["Shop", "Old Town"]]]),
    order=st.permutations(range(len(HEADER))),
)
def test_a_csv_saved_any_way_gives_the_same_items(
    folder, encoding, separator, line_end, quoting, case, marks, padding, above, order
):
    def text(cell):
        written = cell if isinstance(cell, str) else f"{cell:,}".translate({ord(","): marks[0], ord("."): marks[1]})
        return padding + written + padding

    out = io.StringIO(newline="")
    table = [[text(row[column]) for column in order] for row in [list(map(case, HEADER)), *ROWS]]
    csv.writer(out, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows([*above, *table, []])
    (folder / "items.csv").write_bytes(out.getvalue().encode(encoding))
    assert Read(folder / "items.csv").cells == CELLS


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data) + 1)
        pieces = [b"", chance.randbytes(chance.randint(1, 4)), data[at // 2 : at // 2 + 12], b"99999999", b"-", b'"']
        data[at : at + chance.choice([0, 1, 1, 4, 30])] = chance.choice(pieces)
    return bytes(data)


@pytest.mark.parametrize("kind", formats.WRITERS)
def test_a_mutated_file_gives_a_result_or_our_own_error(folder, kind):
    whole = formats.WRITERS[kind]([HEADER, *ROWS])
    outcomes = set()
    for seed in range(80):
        chance = random.Random(seed)
        if whole.startswith(b"PK") and seed % 4:
            # Damage inside the archive, which its checksums would otherwise catch.
            parts = formats.parts_of(whole)
            name = chance.choice([name for name in parts if "theme" not in name])
            data = formats.zipped({**parts, name: mutated(parts[name], chance)})
        else:
            data = mutated(whole, chance)
        (folder / "mutant").write_bytes(data)
        try:
            outcomes.add(Read(folder / "mutant").checked.store is not None)
        except InputError as error:
            assert str(error).startswith("mutant")
            outcomes.add(False)
    assert outcomes == {True, False}


WORDS = [
    *HEADER, "Qty", "Sales", "Margin", "Profit", "Cost", "Tax", "Date", "Receipt", "Net sales", "COGS", "Markup", "ID",
    "W x H x D", "Width", "Handle", "Variation", "Barcode", "Total", "Price ex VAT", "Bay", "Shelf", "Min width",
    "From SKU", "To SKU", "Probability", "Shelf length", "Status", "Refund", "Set aside", "Base demand",
    "Items refunded",
]  # fmt: skip
VALUES = [
    None, None, "", "a", "b", "Total", "Total a", "1", "0", "-1", "1.200", "2,5", "5%", "3 mm", "1x2x3", "$", "-",
    0, 1, 2.5, -100, 1e308, -1e308, 1e-320, float("nan"), float("inf"), True, Percent(5), Day("2026-01-01"),
    "31/02/26", "2.1E+11",    ErrorCell("#N/A"), "Refund", "Void", "²",
]  # fmt: skip


def jumble(chance, name):
    header = chance.sample(["SKU", "Item", "Category"], chance.randint(0, 2)) + chance.sample(
        WORDS, chance.randint(1, 7)
    )
    rows = [chance.choices(WORDS + VALUES if chance.random() < 0.1 else VALUES, k=len(header)) for _ in range(5)]
    kept = [(*row, "x")[: len(row) + (not any(row))] for row in [header, *rows[: chance.randint(0, 5)]]]
    merges = [Merge(chance.randint(1, 3), chance.randint(0, 3), chance.randint(2, 9), chance.randint(1, 9))]
    return Sheet(name, rows=kept, numbers=list(range(1, len(kept) + 1)), merges=merges * (chance.random() < 0.2))


def read_jumble(seed):
    chance = random.Random(seed)
    names = ["Items", "Store", "Categories", "Shelves", "Sales"]
    books = [Book(file, tuple(jumble(chance, n) for n in chance.sample(names, chance.randint(1, 2)))) for file in "ab"]
    with contextlib.suppress(InputError):
        imported = assemble(books[: chance.randint(1, 2)], ImportOptions())
        check_imported(replace(imported, draft=update_draft(imported.draft, imported).draft))
        return len(imported.draft.items)
    return 0


def test_any_jumble_of_known_headers_and_odd_cells_gives_a_result_or_our_own_error():
    assert sum(map(read_jumble, range(500))) > 100
