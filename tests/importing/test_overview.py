"""The figures that a manager checks against the till."""

from dataclasses import replace

import pytest

from shelfplanner.importing.assembling import Imported
from shelfplanner.importing.overview import overview
from shelfplanner.store.draft import Draft, Row


def shop(days, *items):
    return replace(Draft(), settings=Row({"period_days": days}), items=tuple(map(Row, items)))


def test_the_margin_is_a_share_of_the_takings_before_tax():
    draft = shop(7, {"sku": "1", "price": 1.2, "cost": 0.6, "tax_percent": 20, "units_sold": 10})
    figures = overview(Imported(draft))
    assert figures.takings == pytest.approx(12)
    assert figures.margin_share == pytest.approx(0.4)


def test_an_update_shows_the_reports_own_units_at_the_projects_prices():
    project = shop(
        7,
        {"sku": "adjusted", "price": 2, "units_sold": 50},
        {"sku": "off the shelf", "price": 3, "units_sold": 9, "current_facings": 0},
        {"sku": "not reported", "price": 1, "units_sold": 4},
    )
    report = shop(14, {"sku": "adjusted", "units_sold": 20}, {"sku": "off the shelf", "units_sold": 6})
    figures = overview(Imported(report), project)
    assert figures.units == pytest.approx(10 + 3 + 4)
    assert figures.takings == pytest.approx(20 + 9 + 4)
