"""A year in a synthetic shop, through the public API: offers, gaps, a death, a launch, a season and wrong reports."""

from datetime import date

import pytest

import shelfplanner as sp
from shelfplanner import advice
from tests.helpers import trading_shop as lines
from tests.helpers.trading_shop import TradingShop

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


class Year:
    """Each month the manager adds the report, reads the list, plans, and ticks the plan off on the 1st."""

    def __init__(self, folder):
        self.shop = shop = TradingShop(folder)
        # By month: what the list said after its report, the plan that followed, and the store once that was adopted.
        self.listed, self.plans, self.stores = {}, {}, {}
        self.before_blunder = {}
        store = sp.load_store(shop.workbook(), shop.month(1))
        for month in range(1, 13):
            store = self.blunder(sp.update(store, shop.month(month)) if month > 1 else store, month)
            self.listed[month] = {(chore.kind, chore.sku) for chore in sp.this_month(store)}
            plan = self.plans[month] = sp.optimise(store)
            if month == 6:
                # A price list comes while the staff are at work.
                store = sp.update(store, shop.file("prices.csv", ["SKU,Price", f"{lines.DEARER},2.20"]))
            store = self.stores[month] = sp.adopt(plan, day=date(2025 + month // 12, month % 12 + 1, 1), store=store)
            shop.facings = plan.facings_by_sku

    def blunder(self, store, month):
        """In April another shop's report is added and removed. In August the report is misdated and put right."""
        self.before_blunder[month] = store
        if month == 4:
            other = self.shop.file("other.csv", ["SKU,Units sold", *(f"{sku},900" for sku in self.shop.demand)])
            store = sp.update(store, other, options=sp.ImportOptions(days=7))
            store = self.after_removal = sp.remove_report(store, sp.sales_reports(store)[-1].id)
        if month == 8:
            number = sp.sales_reports(store)[-1].id
            store = sp.redate_report(store, number, date(2025, 1, 8))
            store = self.after_redating = sp.redate_report(store, number, date(2025, 8, 1))
        return store

    def months_listed(self, kind, sku):
        return [month for month, listed in self.listed.items() if (kind, sku) in listed]

    def months_stocked(self, sku):
        """The months that began with the line on the shelves."""
        return [month + 1 for month, plan in self.plans.items() if plan.facings_by_sku[sku]]


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    return Year(tmp_path_factory.mktemp("year"))


def test_the_history_is_the_twelve_reports_and_wrong_ones_leave_no_trace(year):
    reports = sp.sales_reports(year.stores[12])
    assert [(each.file, each.first_day) for each in reports] == [
        (f"sales-{n}.csv", date(2025, n, 1)) for n in range(1, 13)
    ]
    assert sum(each.days for each in reports) == 365
    for month, mended in ((4, year.after_removal), (8, year.after_redating)):
        assert sp.evaluate(mended).profit == pytest.approx(sp.evaluate(year.before_blunder[month]).profit)


def test_offers_and_gaps_do_not_bend_the_forecast(year):
    today = sp.evaluate(year.stores[12])
    expected = dict(zip(today.facings_by_sku, today.earnings.units, strict=True))
    for sku in (lines.ON_OFFER, lines.RUNS_OUT, lines.LAUNCHED, "Tea-0", "Sweets-0"):
        assert 0.85 < expected[sku] / (7 * year.shop.ordinary_rate(sku, date(2026, 1, 1))) < 1.2, sku
    assert len(year.months_listed("runs out", lines.RUNS_OUT)) >= 6


def test_a_dead_line_is_listed_and_taken_off_within_two_months(year):
    assert year.months_listed("dead", lines.DIES) in ([3], [4])
    assert year.months_stocked(lines.DIES)[-1] <= 4
    assert {sku for listed in year.listed.values() for kind, sku in listed if kind == "dead"} == {lines.DIES}


def test_a_new_line_is_listed_until_it_has_a_place(year):
    assert year.months_listed("no place", lines.LAUNCHED) == [5]
    assert year.months_stocked(lines.LAUNCHED) == list(range(6, 14))


def test_a_seasonal_line_is_announced_and_stocked_for_just_its_season(year):
    assert year.months_listed("season begins", lines.SEASONAL) == [8, 9]
    assert year.months_listed("season ends", lines.SEASONAL) == [10]
    assert year.months_stocked(lines.SEASONAL) == [10]


def test_a_new_price_outlives_the_tick_off_and_is_listed_until_its_label_is_changed(year):
    assert year.months_listed("new label", lines.DEARER) == list(range(7, 13))
    assert {item.sku: item.price for item in year.stores[12].items}[lines.DEARER] == 2.2


def test_the_shelves_settle_and_no_reset_is_said_to_have_lost(year):
    assert not any(plan.broken_rules for plan in year.plans.values())
    assert year.plans[12].changes.count <= 3
    assert advice.did_it_pay(year.stores[12]).high > 0


def test_the_year_survives_the_workbook(year, tmp_path):
    sp.write_plan(sp.evaluate(year.stores[12]), tmp_path / "shop.xlsx")
    read = sp.load_store(tmp_path / "shop.xlsx")
    assert read.history == year.stores[12].history
    assert sp.this_month(read) == sp.this_month(year.stores[12])
