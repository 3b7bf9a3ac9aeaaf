"""The sales history counts each day once, and knows what was on the shelves when."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.errors import InputError
from shelfplanner.store.history import PART_STOCKED, FacingChange, History, Reset
from shelfplanner.store.history_sheets import history_of_sheets, history_sheets
from shelfplanner.store.sales_report import with_report
from tests.helpers.sales import MONDAY, daily, report


def test_days_are_summed_into_weeks_from_monday():
    history, repeated = with_report(None, daily({"a": 2}, 3, 14), silent=["b"])
    assert [(p.first_day - MONDAY, p.days, p.trading_days) for p in history.periods] == [
        (3, 4, 4),
        (7, 7, 7),
        (14, 3, 3),
    ]
    assert (history.units.tolist(), repeated) == ([[8, 14, 6], [0, 0, 0]], 0)


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(1, 20), st.booleans()), min_size=1, max_size=5))
def test_overlapping_reports_count_each_day_once(spans):
    history, seen = None, set()
    for first, days, by_day in spans:
        new = daily({"a": 2}, first, days) if by_day else report(("a", first, days, 2 * days))
        history, repeated = with_report(history, new)
        assert repeated == len(seen & set(range(first, first + days)))
        seen |= set(range(first, first + days))
    assert np.nansum(history.units) == pytest.approx(2 * len(seen))
    assert sum(period.days for period in history.periods) == len(seen)


def test_a_corrected_export_replaces_the_first():
    history, _ = with_report(with_report(None, daily({"a": 2}, 0, 7))[0], daily({"a": 3}, 0, 7))
    assert history.units.tolist() == [[21]]


def test_another_departments_report_for_the_same_days_is_no_repeat():
    history, repeated = with_report(with_report(None, daily({"a": 2}, 0, 7))[0], daily({"b": 1}, 0, 14))
    assert repeated == 0
    np.testing.assert_array_equal(history.units, [[14, np.nan], [7, 7]])


def test_a_holiday_and_a_part_week_do_not_pass_for_low_demand():
    """The shop is shut on Sundays and sells three times as much on Saturdays."""
    days = [day for day in range(18) if day % 7 != 6 and day != 8]
    history, _ = with_report(None, report(*(("a", day, 1, 30 if day % 7 == 5 else 10) for day in days)))
    rates = history.units[0] / [period.trading_days for period in history.periods] * 7
    assert rates == pytest.approx([80, 80, 80], rel=1e-3)


def test_a_week_is_cut_at_a_reset_and_a_total_across_one_gets_the_mean_facings():
    changes = (FacingChange("a", 1, 3), FacingChange("b", 2, 0))
    empty, index, now = History(resets=(Reset(MONDAY + 2, changes),)), {"a": 0, "b": 1}, np.array([3, 0])
    assert with_report(empty, daily({"a": 1, "b": 1}, 0, 7))[0].facings(index, now).tolist() == [[1, 3], [2, 0]]
    assert with_report(empty, report(("a", 0, 4, 9)))[0].facings(index, now).tolist() == [[2], [PART_STOCKED]]


def test_a_reset_without_a_date_holds_from_the_first_new_day():
    history = with_report(None, daily({"a": 1}, 0, 7))[0].with_reset(Reset(None, (FacingChange("a", 1, 2),)))
    assert with_report(history, daily({"a": 1}, 0, 7))[0].resets[0].day is None
    later, _ = with_report(history, daily({"a": 1}, 0, 14))
    assert later.facings({"a": 0}, np.array([2])).tolist() == [[1, 2]]


def test_a_renamed_item_keeps_its_weeks():
    history, _ = with_report(History(resets=(Reset(1, (FacingChange("a", 1, 2),)),)), daily({"a": 1, "b": 2}, 0, 7))
    renamed = history.renamed({"a": "z"})
    assert renamed.units_of(["z", "b"]).tolist() == [[7], [14]] and renamed.resets[0].changes[0].sku == "z"


def test_the_sheets_give_the_same_history_and_name_a_spoilt_cell():
    reset = Reset(date(2025, 1, 9).toordinal(), (FacingChange("a", 1, 2),), (("Tea", 1.5),), -0.5, 3.0)
    history, _ = with_report(History(resets=(reset,)), daily({"a": 1.5}, 0, 10))
    history, _ = with_report(history, report(("b", 14, 30, 5)))
    history = history.with_reset(Reset(None, (FacingChange("b", 1, 0),)))
    sheets = {name: list(rows) for name, rows in history_sheets(history)}
    assert history_of_sheets("f.xlsx", sheets) == history
    sheets["Sales history"][4][2] = "lots"
    with pytest.raises(InputError, match=r"f\.xlsx, sheet Sales history, cell C5"):
        history_of_sheets("f.xlsx", sheets)
