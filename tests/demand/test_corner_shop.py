"""The forecast of a synthetic convenience store, from its till's own files, against the truth behind them."""

import pandas as pd
import pytest

from shelfplanner import evaluate, load_store
from tests.helpers.shared_files import shared_file


@pytest.mark.parametrize("left_out", [[], ["Promo Qty"]], ids=["promotion column", "prices only"])
def test_each_kind_of_line_is_found_and_forecast_near_its_true_rate(tmp_path, left_out):
    shop = shared_file("shops/corner")
    sales = pd.concat([pd.read_csv(path) for path in sorted(shop.glob("sales-*.csv"))])
    sales.drop(columns=left_out).to_csv(tmp_path / "sales.csv", index=False)
    today = evaluate(load_store(shop / "items.csv", tmp_path / "sales.csv", shop / "scanned.xlsx"))
    truth = pd.read_csv(shop / "truth.csv", dtype={"sku": str}, index_col="sku")
    truth["expected"] = pd.Series(today.earnings.units * 7 / today.store.period_days, list(today.facings_by_sku))
    truth["true"] = truth.demand * truth.facings**0.17
    kinds = truth.groupby("kind")
    ratios = kinds.expected.sum() / kinds.true.sum()
    assert ratios[["steady", "promoted", "ran out"]].between(0.85, 1.2).all()
    assert kinds.expected.max()["dead"] == 0
    for finding, kind in (("dead", "dead"), ("had_offers", "promoted"), ("had_gaps", "ran out"), ("unplaced", "new")):
        assert today.model.flagged[finding] == set(kinds.groups[kind])
