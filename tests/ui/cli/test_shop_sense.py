"""The commands on a till's files, judged by the independent check of shop sense."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers.shared_files import shared_file
from ui.cli import main

FAULTS = (
    "overfull shelves", "too tall", "impossible bays", "in two places", "sub-categories in pieces", "brands in pieces",
    "sub-categories lost", "cheapest lost", "dead lines kept", "new lines left out",
)  # fmt: skip


def judged(*words):
    check = shared_file("../checks/shop_sense.py")
    program = Path(sys.executable).with_stem("shelfplanner")
    text = subprocess.check_output([sys.executable, check, "--program", program, *words], text=True)
    return {name: figure for name, _, figure in (line.partition(": ") for line in text.splitlines())}


def test_a_shopkeeper_would_carry_the_plan_out_and_moving_shelves_earns_more():
    kept, moved = judged("measured"), judged("measured", "--", "--move-shelves")
    assert {figures[fault] for figures in (kept, moved) for fault in FAULTS} == {"0"}
    assert float(kept["earned %"]) >= 6.5 and int(kept["changed"]) <= 70
    assert float(moved["earned %"]) >= float(kept["earned %"]) + 2.5


@pytest.mark.parametrize(("flags", "drops_best"), [([], True), (["--planning", "careful"], False)])
def test_a_tills_file_is_planned_carefully_on_request_and_a_literal_run_says_what_it_lacks(
    tmp_path, capsys, flags, drops_best
):
    till = tmp_path / "till.csv"
    rows = ["SKU,Category,Width (cm),Price,Margin %,Units sold", "best,Tea,10,1,1,90", "rich,Tea,10,9,50,20"]
    till.write_text("\n".join(rows))
    assert main(["optimize", str(till), "--shelf-length", "30", "--json", *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["facings"]["best"] == 0) == drops_best
    assert any("--planning careful" in warning for warning in result["warnings"]) == drops_best
