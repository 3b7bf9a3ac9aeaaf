"""What release 1 (b0451ee) saved still opens, and programs for it still run. Never regenerate its files."""

import json
import runpy
import zipfile
from pathlib import Path

import pytest

from shelfplanner import evaluate
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.store.build import build_store

HERE = Path(__file__).parent
EVERY_FIELD = HERE / "version-1-every-field.shelfplan"


def content_of(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("project.json"), parse_constant=str)


def with_stores_in_place(content):
    """The content with each plan's store in place of its number, which depends on the order of writing."""
    project = content["project"]
    for plan in project["plan"], *(scenario["plan"] for scenario in project["scenarios"]):
        plan["model"]["store"] = content["stores"][str(plan["model"]["store"])]
    return {"project": project, "sheets": content["sheets"]}


def lost(before, after, path=""):
    """The paths of whatever `before` holds and `after` does not. Later formats may add keys."""
    if isinstance(before, dict) and isinstance(after, dict):
        return [each for key in before for each in lost(before[key], after.get(key), f"{path}/{key}")]
    if isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        return [each for n, pair in enumerate(zip(before, after, strict=True)) for each in lost(*pair, f"{path}/{n}")]
    return [] if before == after else [path]


def test_a_project_that_uses_every_field_earns_what_it_did():
    project = open_project(EVERY_FIELD)
    plans = project.plan, project.scenarios[1].plan, project.scenarios[0].plan
    assert [plan.profit for plan in plans] == pytest.approx([135.67952743414, 124.63317757009, 206.43672828448])
    assert project.plan.warnings[0] == "A note kept with the plan."
    assert plans[2].warnings[-1] == "A warning kept with the model."


def test_saving_it_again_loses_nothing(tmp_path):
    save_project(open_project(EVERY_FIELD), tmp_path / "again.shelfplan")
    before, after = content_of(EVERY_FIELD), content_of(tmp_path / "again.shelfplan")
    before["project"]["scenarios"].append({"plan": before["project"].pop("shelved")})
    assert lost(with_stores_in_place(before), with_stores_in_place(after)) == []


def test_a_plan_that_was_put_on_the_shelves_becomes_todays_positions():
    project = open_project(HERE / "version-1-adopted.shelfplan")
    store, shelved = build_store(project.draft), project.scenarios[-1].plan
    assert set(store.positions) == set(shelved.placements)
    assert store.plans_like(project.plan.store)
    assert not project.plan.changes.changes
    assert evaluate(store).profit == pytest.approx(212.9371347855784)
    assert {change.sku for change in store.history.resets[0].changes} == shelved.changes.by_sku.keys()


def test_a_script_that_uses_every_public_name_runs(tmp_path, capsys):
    runpy.run_path(str(HERE / "release_1_script.py"))["main"](HERE / "release-1-store.xlsx", tmp_path)
    assert capsys.readouterr().out.endswith("All of release 1's names work.\n")
