"""One shop in many layouts, with discounts, receipt numbers, decoys and headers that say nothing.

`pytest -s` prints how often no question was needed.
"""

from collections import Counter

import pytest

from tests.helpers.till_layouts import export, verdict

SEEDS = range(60)


@pytest.mark.parametrize(("nonsense", "least_unasked"), [(0, 0.75), (0.5, 0.45), (1, 0.4)])
def test_units_and_money_come_out_right_or_a_question_names_the_column(tmp_path, nonsense, least_unasked):
    verdicts = {seed: verdict(tmp_path, export(seed, nonsense)) for seed in SEEDS}
    counts = Counter(verdicts.values())
    print(f"\n{nonsense:.0%} of the headers nonsense: no question in {counts['right']} of {len(SEEDS)}")
    assert [seed for seed in SEEDS if verdicts[seed] == "wrong"] == []
    assert counts["right"] >= least_unasked * len(SEEDS)
