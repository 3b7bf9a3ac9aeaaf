"""The commands keep their contract: flags, JSON keys, exit statuses, and never a traceback."""

import json
import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

from shelfplanner import planning
from shelfplanner.errors import Cancelled
from shelfplanner.files.project_file import open_project
from shelfplanner.files.workbook import write_workbook
from shelfplanner.importing.loading import load_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.values import Board, Category
from tests.helpers.driving import ROOT
from tests.helpers.large_store import large_workbook
from tests.helpers.stores import worked_example
from ui.cli import COMMANDS, main

EVALUATE_KEYS = {
    "profit",
    "direct_profit",
    "substitution_profit",
    "current_profit",
    "width_cm",
    "facings",
    "categories",
    "warnings",
}
SEARCH_KEYS = {"upper_bound", "gap", "seed", "generations", "stopped_by", "seconds", "history"}


@pytest.fixture
def book(tmp_path):
    def write(**changes):
        write_workbook(draft_of(replace(worked_example(), **changes)), tmp_path / "store.xlsx")
        return tmp_path / "store.xlsx"

    return write


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main([str(each) for each in arguments])
        out, err = capsys.readouterr()
        assert "Traceback" not in err
        return status, json.loads(out) if "--json" in arguments and out else out, err

    return run


def test_evaluate_gives_todays_profit(run, book):
    status, result, _ = run("evaluate", book(), "--json")
    assert (status, set(result)) == (
        0,
        EVALUATE_KEYS
        | {"week", "year", "current_week", "current_year", "shelf_used_cm", "shelf_length_cm"}
        | {"period_days", "planning", "broken_rules", "expected_units", "shelves", "findings", "planning_day"},
    )
    assert result["profit"] == result["current_profit"] == pytest.approx(66.4)
    assert "66.40" in run("evaluate", book())[1]


def test_optimize_prints_every_promised_key_and_keeps_progress_off_standard_output(run, book):
    status, result, err = run("optimize", book(), "--json", "--seed", 5)
    assert status == 0
    assert set(result) >= EVALUATE_KEYS | SEARCH_KEYS and "placements" not in result
    assert result["facings"] == {"001": 0, "002": 2, "003": 3, "004": 0, "005": 2, "006": 0}
    assert (result["profit"], result["width_cm"], result["seed"]) == (pytest.approx(97.965017), 66.3, 5)
    assert result["direct_profit"] + result["substitution_profit"] == pytest.approx(result["profit"])
    assert result["gap"] == pytest.approx((result["upper_bound"] - result["profit"]) / result["upper_bound"], abs=1e-9)
    assert result["history"][-1][1] == pytest.approx(result["profit"])
    tea, salt = result["categories"]
    assert tea == {
        "category": "Tea",
        "width_cm": 49.3,
        "items": 2,
        "facings": 5,
        "profit": pytest.approx(result["profit"] - salt["profit"]),
    }
    assert "100%" in err and "drops top sellers" in err


def test_a_store_with_shelves_gets_placements(run, book):
    result = run("optimize", book(boards=(Board("A", 1, 1, 700),)), "--json")[1]
    assert all(set(each) == {"sku", "aisle", "bay", "shelf", "x_cm", "facings"} for each in result["placements"])
    assert sum(each["facings"] for each in result["placements"]) == sum(result["facings"].values()) > 0


def test_search_flags_reach_the_search(run, book):
    assert run("optimize", book(), "--json", "--max-changes", 2)[1]["profit"] == pytest.approx(82.206453)
    flags = ("--method", "published", "--generations", 2, "--population", 6, "--time-limit", 500)
    result = run("optimize", book(), "--json", *flags)[1]
    assert (result["method"], result["generations"], result["stopped_by"]) == ("published", 2, "generations")


def test_warnings_about_the_data_reach_standard_error_and_the_json(run, book):
    _, result, err = run("evaluate", book(categories=(*worked_example().categories, Category("Soap"))), "--json")
    assert "Soap" in err and any("Soap" in warning for warning in result["warnings"])


def test_plans_are_written_and_can_be_read_again(run, book, tmp_path, qapp):
    project, pack, workbook = (tmp_path / name for name in ("plan.shelfplan", "pack.pdf", "plan.xlsx"))
    assert run("optimize", book(), "--out", project, "--report", pack, "--seed", 3)[0] == 0
    assert open_project(project).plan.profit == pytest.approx(97.965017)
    assert pack.read_bytes().startswith(b"%PDF")
    status, result, _ = run("optimize", project, "--out", workbook, "--shelf-length", 50, "--json")
    assert (status, result["seed"]) == (0, 3) and result["width_cm"] <= 50
    assert load_store(workbook).shelf_length_mm == 500


def test_rules_that_cannot_be_met_exit_3_with_their_numbers(run, book):
    status, out, err = run("optimize", book(), "--shelf-length", 30, "--json")
    assert status == 3
    assert "35 cm" in out["error"]
    assert "35 cm" in err and "30 cm" in err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--out", "store.xlsx"), "also an input"),
        (("--out", "nowhere/plan.xlsx"), "no folder"),
        (("--out", "plan.csv"), ".xlsx or .shelfplan"),
        (("--report", "pack.doc"), ".pdf"),
        (("--seed", "-1"), "seed"),
        (("--time-limit", "nan"), "time limit"),
        (("--shelf-length", "inf"), "not a length"),
        (("--map", "Width"), "not a pair"),
        (("--method", "magic"), "invalid choice"),
        (("other.shelfplan",), "Give it alone"),
    ],
)
def test_bad_usage_exits_2_before_any_search(run, book, tmp_path, monkeypatch, flags, cause):
    before = book().read_bytes()
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(planning, "optimise")
    status, out, err = run("optimize", tmp_path / "store.xlsx", *flags)
    assert (status, out) == (2, "") and cause in err
    assert (tmp_path / "store.xlsx").read_bytes() == before


def test_bad_usage_still_gives_a_script_its_json(run, book):
    status, out, err = run("optimize", book(), "--seed", "x", "--json")
    assert status == 2 and "--seed" in out["error"]
    assert "usage: shelfplanner optimize" in err and out["error"] in err


def test_a_proven_plan_is_called_so(run, book):
    assert "no plan earns over 97.97 a week; proven best" in run("optimize", book())[1]


@pytest.mark.parametrize("name", ["gone.xlsx", "gone.shelfplan"])
def test_a_missing_file_is_named(run, tmp_path, name):
    status, _, err = run("evaluate", tmp_path / name)
    assert status == 2 and name in err


def test_a_mistyped_command_opens_no_window(run):
    status, _, err = run("optimze", "store.xlsx", "--json")
    assert status == 2 and "“optimize”" in err


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(run, command):
    status, out, _ = run(command, "--help")
    assert status == 0 and f"shelfplanner {command}" in out and command in run("--help")[1]


def test_example_and_template_are_written(run, tmp_path):
    assert run("example", tmp_path / "a.xlsx")[0] == 0
    assert len(load_store(tmp_path / "a.xlsx").items) == 1257
    status, _, err = run("template", tmp_path / "a.xlsx")
    assert status == 0 and "replaced" in err
    assert run("evaluate", tmp_path / "a.xlsx")[0] == 2


def test_an_unexpected_error_is_logged_and_told_in_a_line(run, book, monkeypatch, own_home):
    monkeypatch.setattr(planning, "evaluate", lambda store: 1 / 0)
    status, _, err = run("evaluate", book())
    assert status == 1 and "ZeroDivisionError" in err and "shelfplanner.log" in err
    assert "Traceback" in (own_home / "logs" / "shelfplanner.log").read_text()


def test_ctrl_c_before_there_is_a_plan_is_not_bad_input(run, book, monkeypatch):
    def stopped(*_, **__):
        raise Cancelled("Stopped before any plan was placed on the shelves.")

    monkeypatch.setattr(planning, "optimise", stopped)
    status, out, _ = run("optimize", book(), "--json")
    assert status == 130 and "Stopped" in out["error"]


def test_ctrl_c_returns_the_best_plan_so_far(run, tmp_path, monkeypatch):
    real = planning.optimise

    def interrupted(store, settings, *, on_progress, **rest):
        pressed = []

        def press(progress):
            if progress.best is not None and not pressed:
                pressed.append(signal.raise_signal(signal.SIGINT))

        return real(store, settings, on_progress=press, **rest)

    monkeypatch.setattr(planning, "optimise", interrupted)
    status, result, _ = run("optimize", large_workbook(tmp_path), "--json", "--method", "published")
    assert (status, result["stopped_by"]) == (0, "stop") and result["profit"] > 0


def test_what_a_solver_prints_stays_out_of_the_json(book, monkeypatch, capfd):
    real = planning.optimise
    monkeypatch.setattr(planning, "optimise", lambda *given, **named: os.write(1, b"noise") and real(*given, **named))
    assert main(["optimize", str(book()), "--json"]) == 0
    out, err = capfd.readouterr()
    assert json.loads(out)["profit"] > 0 and "noise" in err


def test_a_windowed_build_has_no_streams(book, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["optimize", str(book())]) == 0
    assert main(["evaluate", "gone.xlsx"]) == 2
    sys.stdout.close()
    sys.stderr.close()


def test_python_m_ui_needs_neither_a_screen_nor_utf_8(book, tmp_path):
    items = tuple(replace(item, name="چای") for item in worked_example().items)
    plain = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-m", "ui", "optimize", book(items=items), "--json", "--report", tmp_path / "بسته.pdf"]
    done = subprocess.run(
        command, cwd=ROOT, env=plain | {"PYTHONIOENCODING": "ascii"}, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert "چای" in " ".join(json.loads(done.stdout)["warnings"])


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can lack a screen")
def test_the_window_without_a_screen_says_so(run, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    status, _, err = run()
    assert status == 2 and "no screen" in err


def test_self_test_passes_and_leaves_the_users_folder_alone(run, qapp, own_home):
    status, out, err = run("self-test")
    assert status == 0, err
    assert "All is well" in out and not list(own_home.iterdir())


def test_self_test_fails_when_a_part_is_broken(run, qapp, monkeypatch):
    monkeypatch.setattr(planning, "optimise", lambda *_, **__: 1 / 0)
    status, _, err = run("self-test")
    assert status == 1 and "Failed to optimise: ZeroDivisionError" in err
