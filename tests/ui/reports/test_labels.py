"""Labels are judged by a scanner and a ruler."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import zxingcpp
from hypothesis import example, given
from hypothesis import strategies as st
from PySide6.QtCore import QRectF

from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from shelfplanner.store.values import Category, Item, Store
from tests.helpers.pdfs import barcodes_on, page_picture, page_texts
from ui.reports.barcodes import barcode_for
from ui.reports.batch_packs import PackWriter
from ui.reports.flow import RULE
from ui.reports.label_sizes import LABEL_SIZES
from ui.reports.pack import PackOptions, compose_pack
from ui.reports.paper import A4, LETTER
from ui.reports.typography import TextMetrics

Format = zxingcpp.BarcodeFormat


def plan_of(*changes):
    plain = Item("", "Tea", 50, 1.5, "Tea", margin_percent=20, units_sold=1)
    items = tuple(replace(plain, **{"sku": f"T{n}", **change}) for n, change in enumerate(changes))
    return Plan(build_model(Store(items, (Category("Tea"),), 5000)), [1] * len(items))


# As the data has it: the symbol, and its number.
RETAIL = {
    "4006381333931": (Format.EAN13, 4006381333931),
    "05000112637922": (Format.EAN13, 5000112637922),
    "8 711000 530085": (Format.EAN13, 8711000530085),
    "5449000000996; 54491472": (Format.EAN13, 5449000000996),
    # The reader gives UPC-A as the EAN-13 that it equals, and UPC-E in full.
    "012345678905": (Format.EAN13, 12345678905),
    "36000291452": (Format.EAN13, 36000291452),
    "96385074": (Format.EAN8, 96385074),
    "00000073513537": (Format.EAN8, 73513537),
    "04252614": (Format.UPCE, 42100005264),
    "1234565": (Format.UPCE, 12345000065),
}


@pytest.mark.parametrize(("paper", "size"), [(LETTER, "standard"), *((A4, size) for size in LABEL_SIZES)])
def test_each_kind_of_code_scans_at_300_dpi(pack, paper, size):
    longest = "ABCDEFGHIJ" if size == "small" else "ABCDEFGHIJKLMNOP"
    in_code_128 = ["4006381333932", "036000291453", "14006381333938", "ab-12/x", "991234", longest]
    plan = plan_of(*({"barcode": code, "size": "500 g"} for code in [*RETAIL, *in_code_128, ""]))
    path = pack(plan, "labels", paper=paper, label_size=size)
    found = [each for page in range(len(page_texts(path))) for each in barcodes_on(path, page)]
    # An item with no barcode gets its SKU.
    assert {each.text for each in found if each.format == Format.Code128} == {*in_code_128, "T16"}
    assert {(each.format, int(each.text)) for each in found if each.format != Format.Code128} == {*RETAIL.values()}


@pytest.mark.parametrize("code", ["36000291452", "96385074", "04006381333931", "04252614", "ABCDEFGHIJKLMNOP"])
def test_bars_are_wide_and_high_enough_and_have_their_quiet_zones(pack, code):
    path = pack(plan_of({"barcode": code, "name": "Long name " * 9, "price": 1299.99}), "labels")
    (found,), ink = barcodes_on(path, 0), page_picture(path, 0, 300) < 250
    left, right = found.position.top_left.x, found.position.top_right.x
    middle = (found.position.top_left.y + found.position.bottom_left.y) // 2
    # Along the first bar, to both its ends.
    gaps = np.flatnonzero(~ink[:, left + 1])
    top, bottom = gaps[gaps < middle][-1] + 1, gaps[gaps > middle][0]
    module = (right + 1 - left) / len(barcode_for(code).modules)
    least_width, least_height = (0.25, 14) if found.format == Format.Code128 else (0.264, 18.28)
    assert module * 25.4 / 300 >= least_width and (bottom - top) * 25.4 / 300 >= least_height
    before, after = (round(zone * module) for zone in ((10, 10) if found.format == Format.Code128 else (11, 9)))
    assert not ink[top:bottom, left - before : left - 1].any() and not ink[top:bottom, right + 2 : right + after].any()


def notes_of(plan, **options):
    return " ".join(map(str, compose_pack(plan, PackOptions(frozenset({"labels"}), **options)).notes))


def test_a_wrong_check_digit_is_reported_and_never_repaired(pack):
    plan = plan_of({"barcode": "4006381333932"}, {"barcode": "03600029143"}, {"sku": "12345678"})
    assert page_texts(pack(plan, "labels"))[0].count("(wrong check digit)") == 2
    assert re.search(r"wrong or missing check digit.*: Tea \(T0\), Tea \(T1\)\.", notes_of(plan))


def test_every_upc_e_reads_back():
    for number in range(100_000, 1_000_000, 9973):
        (symbol,) = (s for digit in range(10) if (s := barcode_for(f"0{number}{digit}")).symbology == "UPC-E")
        assert read(symbol).format == Format.UPCE and read(symbol).extra["UPCE"] == symbol.text


def read(barcode):
    row = np.array([0 if module == "1" else 255 for module in "0" * 12 + barcode.modules + "0" * 12], dtype=np.uint8)
    (found,) = zxingcpp.read_barcodes(np.tile(row.repeat(2), (20, 1)))
    return found


@given(
    st.text("0123456789", min_size=1, max_size=16)
    | st.text(st.characters(min_codepoint=32, max_codepoint=126), min_size=1, max_size=20)
)
@example("99")
@example("9912345")
@example("12345A1234")
def test_any_code_reads_back_as_itself(text):
    barcode = barcode_for("", text)
    found = read(barcode)
    assert found.text == text if barcode.symbology == "Code 128" else int(found.text) == int(text)


def test_a_code_that_no_barcode_can_hold_says_so(pack):
    path = pack(plan_of({"sku": "чай"}, {"barcode": "X" * 17}, {"barcode": "چای"}), "labels")
    assert page_texts(path)[0].count("No barcode can hold this code") == 3
    assert not barcodes_on(path, 0)


@pytest.mark.parametrize("paper", [A4, LETTER])
def test_labels_are_60_by_38_mm(pack, paper):
    ink = page_picture(pack(plan_of(*[{}] * 18), "labels", paper=paper), 0, 254)[230:] < 250

    def gaps(lines):
        return np.diff(lines[np.diff(lines, prepend=-9) > 5]).tolist()

    assert gaps(np.flatnonzero(ink.sum(axis=0) > 2200)) == pytest.approx([600] * 3, abs=2)
    assert gaps(np.flatnonzero(ink.sum(axis=1) > 1750)) == pytest.approx([380] * 6, abs=2)


@pytest.mark.parametrize(
    ("prices", "shown"),
    [
        ((1299.99, 2.0), ("1,299.99", "2.00")),
        ((185000.0, 90.0), ("185,000 ", " 90 ")),
        ((1.275, 0.335, 2.0), ("1.275", "0.335", "2.000")),
        ((0.335, 2.0, 1.5), ("0.335", "2.00 ", "1.50 ")),
    ],
)
def test_a_price_is_never_rounded_away(pack, prices, shown):
    (text,) = page_texts(pack(plan_of(*({"price": price} for price in prices)), "labels"))
    assert all(price in text for price in shown)


@pytest.mark.parametrize(
    ("item", "why"),
    [
        ({"price": 5.89, "price_source": "average"}, "only an average"),
        ({"price": 5.89, "price_source": "net"}, "before tax"),
        ({"price": 5.89, "price_source": "guessed"}, "is a guess"),
        ({"price": 100.1 / 17}, "only an average"),
        ({"price": 0.0}, "gives none"),
    ],
)
def test_a_price_that_the_shop_does_not_charge_is_left_off(pack, item, why):
    plan = plan_of(item, {"price": 2.49})
    (text,) = page_texts(pack(plan, "labels"))
    assert re.findall(r"\d+\.\d\d+", text) == ["2.49"] and "the label has none" in text
    assert ": Tea (T0)." in notes_of(plan) and why in notes_of(plan)


def test_labels_follow_the_data_even_while_it_has_errors(pack):
    plan = plan_of({}, {}, {}, {}, {})
    draft = draft_of(plan.store)
    edited, mistyped, _, twice, unplannable = draft.items
    rows = [
        edited.with_cells({"price": 1.79, "barcode": "96385074", "name": "Assam"}),
        mistyped.with_cells({"price": "1.x"}),
        twice,
        twice.with_cells({"price": 9.0}),
        unplannable.with_cells({"price": 3.2, "width_cm": None}),
    ]
    draft = draft.with_rows("items", rows)
    path = pack(plan, "labels", draft=draft)
    assert re.findall(r"\d+\.\d\d+|Assam", page_texts(path)[0]) == ["Assam", "1.79", "3.20"]
    assert "96385074" in {found.text for found in barcodes_on(path, 0)}
    assert re.search(r"gives none.*: Tea \(T1\), Tea \(T2\), Tea \(T3\)\.", notes_of(plan, draft=draft))


def test_a_batch_prints_the_projects_prices(qapp, tmp_path):
    plan = plan_of({})
    PackWriter()(Project(draft_of(plan_of({"price": 777.0}).store), plan), tmp_path / "a.pdf", lambda: False)
    assert "777" in page_texts(tmp_path / "a.pdf")[-1]


@pytest.mark.parametrize(
    ("size", "price", "usual", "per_100"),
    [
        ("250g", 1.5, "6.00 per kg", "0.60 per 100 g"),
        ("6 x 330 ml", 3.96, "2.00 per litre", "0.20 per 100 ml"),
        ("2L", 0.45, "0.23 per litre", "0.023 per 100 ml"),
        ("4 ROLL", 2.0, "0.50 each", "0.50 each"),
    ],
)
def test_a_label_gives_the_size_and_the_unit_price(pack, size, price, usual, per_100):
    plan = plan_of({"size": size, "price": price})
    (text,) = page_texts(pack(plan, "labels"))
    assert size in text and usual in text and not notes_of(plan)
    assert per_100 in page_texts(pack(plan, "labels", per_100=True, label_size="strip"))[0]


def test_a_size_that_is_guessed_or_unknown_is_said_before_printing(pack):
    plan = plan_of({"name": "TEA 125G"}, {"size": "Large"}, {"size": "1 kg"})
    assert re.search(r"size is not known.*: Tea \(T1\)\. .*guessed from.*: TEA 125G \(T0\)\.$", notes_of(plan))
    (text,) = page_texts(pack(plan, "labels"))
    assert re.findall(r"\S+ per kg", text) == ["12.00 per kg", "1.50 per kg"] and "has no unit price" in text


@pytest.mark.parametrize("size", LABEL_SIZES)
def test_nothing_on_a_label_overlaps_or_leaves_it(qapp, size):
    long = {"name": "Long name " * 9, "size": "12 x 330 ml in a gift box", "price": 12999.99, "sku": "S" * 20}
    plan = plan_of(long | {"barcode": "4006381333931"}, {"barcode": "4006381333932", "size": "1 g"}, {})
    report = compose_pack(plan, PackOptions(frozenset({"labels"}), paper=A4, label_size=size))
    (page,) = report.pages
    metrics = TextMetrics()
    boxes = [QRectF(*box) for _, box in page.drawings]
    for left, baseline, line, style in zip(*(page.texts[n::4] for n in range(4)), strict=True):
        boxes.append(QRectF(left, baseline - 0.72 * style.size, metrics.width(line, style), 0.72 * style.size))
    assert not [(a, b) for a, b in combinations(boxes, 2) if a.intersects(b)]
    cuts = [QRectF(*box).adjusted(-5, -5, 5, 5) for box in page.rules[RULE, 1]]
    assert not [box for box in boxes if any(map(box.intersects, cuts))]
