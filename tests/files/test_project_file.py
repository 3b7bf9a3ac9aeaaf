"""A project comes back as it was saved, and no mishap costs the file that was there."""

import errno
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import atomic_write as saving
from shelfplanner.atomic_write import SaveError
from shelfplanner.demand.model import Model, build_model
from shelfplanner.errors import InputError
from shelfplanner.files.json_codec import TEXT, record, sequence
from shelfplanner.files.project_file import VERSION, open_project, save_project
from shelfplanner.notes import TextNote
from shelfplanner.plan import Plan
from shelfplanner.project import Project, Scenario
from shelfplanner.settings import SearchRecord, SearchSettings
from shelfplanner.store.columns import TABLES
from shelfplanner.store.draft import Draft, Origin, Row, draft_of
from shelfplanner.store.values import Board, Placement
from tests.helpers.stores import random_store, worked_example

VERSION_1 = Path(__file__).parents[1] / "compatibility" / "version-1.shelfplan"
ROOT = Path(__file__).resolve().parents[2]


def full_project():
    """Some of everything that a project can hold. version-1.shelfplan is this, as first saved."""
    store = replace(worked_example(), boards=(Board("A", 1, 1, 700, 300, 400),), currency="€")
    placements = (
        Placement("002", "A", 1, 1, 0, 2, pinned=True),
        Placement("003", "A", 1, 1, 280, 3),
        Placement("005", "A", 1, 1, 493, 2),
    )
    run = SearchRecord("tuned", 7, 12, "proof", 0.5, ((0.1, 90.0), (0.2, 97.965)), 97.97, 0.04)
    plan = Plan(build_model(store), [0, 2, 3, 0, 2, 0], placements, run, notes=(TextNote("A note"),))
    wider = Plan(
        build_model(replace(worked_example(), shelf_length_mm=900)), [1, 2, 3, 0, 4, 0], pinned=frozenset({"001"})
    )
    draft = draft_of(store)
    origin = Origin("till.xlsx", "Sheet1", 8, {"sku": "A", "price": "D"})
    bad = Row({"sku": "007", "name": "=1+1 <b>چای</b>", "price": "n/a", "set_aside": True}, (origin,))
    return Project(
        draft.with_rows("items", [*draft.items, bad]),
        plan,
        (Scenario("Two more decimetres", wider),),
        SearchSettings(seed=7, time_limit=30.0, max_changes=3),
    )


def essence(project):
    """All that a project holds, in a form that compares; repr tells 1 from 1.0 and True, and matches NaN."""

    def of_plan(plan):
        if plan is None:
            return None
        own = [getattr(plan, f.name) for f in fields(Plan) if f.name not in ("model", "facings", "warm_start")]
        model = [
            np.asarray(getattr(plan.model, f.name)).tolist()
            for f in fields(Model)
            if f.name not in ("store", "warnings")
        ]
        return plan.store, plan.facings.tolist(), own, model, plan.warnings

    rows = [[(repr(row.cells), row.origins) for row in project.draft.rows(table)] for table in TABLES]
    scenarios = [(each.name, of_plan(each.plan)) for each in project.scenarios]
    return rows, of_plan(project.plan), scenarios, project.settings


def rewritten(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: json.loads(archive.read(name)) for name in archive.namelist()}
    change(members[member])
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, json.dumps(content))


@pytest.fixture
def saved(tmp_path):
    save_project(full_project(), tmp_path / "store.shelfplan")
    return tmp_path / "store.shelfplan"


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("projects") / "any.shelfplan"


CELLS = st.one_of(st.text(max_size=8), st.floats(), st.integers(), st.booleans(), st.sampled_from(["=1+1", "\ud800"]))
ORIGINS = st.builds(
    Origin, st.text(max_size=4), st.none() | st.text(max_size=4), st.integers(1, 10**6), st.just({"sku": "B"})
)


def rows(table):
    cells = st.dictionaries(st.sampled_from(list(TABLES[table].by_key)), CELLS, max_size=5)
    return st.builds(Row, cells, st.lists(ORIGINS, max_size=2).map(tuple))


@st.composite
def plans(draw):
    model = build_model(random_store(draw(st.integers(0, 500))))
    if draw(st.booleans()):
        model = replace(model, shelf_length=draw(st.integers(1, 999)), base_demand=model.base_demand / 3)
    facings = draw(st.lists(st.integers(0, 3), min_size=len(model.width), max_size=len(model.width)))
    run = draw(st.none() | st.just(full_project().plan.search))
    return Plan(model, facings, search=run, notes=tuple(draw(st.lists(st.builds(TextNote, st.text(max_size=5))))))


PROJECTS = st.builds(
    Project,
    st.builds(Draft, **{t: rows(t) if t == "settings" else st.lists(rows(t), max_size=3).map(tuple) for t in TABLES}),
    st.none() | plans(),
    st.lists(st.builds(Scenario, st.text(max_size=5), plans()), max_size=2).map(tuple),
    st.builds(SearchSettings, seed=st.integers(0, 2**63 - 1), max_changes=st.none() | st.integers(0, 9)),
)


@settings(max_examples=30)
@given(PROJECTS)
def test_save_then_open_gives_the_same_project(scratch, project):
    save_project(project, scratch)
    assert essence(open_project(scratch)) == essence(project)


def test_tables_longer_than_one_piece_come_back_whole(tmp_path):
    draft = Draft(
        items=tuple(Row({"sku": str(n), "price": np.float64(n), "case_pack": np.int64(6)}) for n in range(1001))
    )
    save_project(Project(draft), tmp_path / "long.shelfplan")
    assert open_project(tmp_path / "long.shelfplan").draft == draft


def test_a_version_1_file_still_opens():
    project = open_project(VERSION_1)
    assert project.plan.profit == pytest.approx(97.965017)
    assert project.draft == full_project().draft
    assert project.draft.items[-1].place("price") == ("till.xlsx", "Sheet1", "D8")
    assert project.plan.placements == full_project().plan.placements
    assert (project.plan.search.seed, project.plan.notes, project.settings.max_changes) == (7, (TextNote("A note"),), 3)
    assert project.scenarios[1].plan.profit == pytest.approx(66.4)
    assert project.scenarios[0].plan.store.shelf_length_mm == 900
    assert project.scenarios[0].plan.pinned == {"001"}


@dataclass(frozen=True)
class Renamed:
    title: str
    marks: frozenset[str] = frozenset()


def test_a_renamed_attribute_keeps_its_key_and_a_later_key_may_be_absent():
    codec = record(Renamed, name=TEXT._replace(attribute="title"), marks=sequence(TEXT, frozenset))
    assert codec.write(Renamed("a", frozenset("yx"))) == {"name": "a", "marks": ["x", "y"]}
    assert codec.read({"name": "a"}) == Renamed("a")


def test_a_field_that_the_schema_lacks_fails_loudly():
    with pytest.raises(TypeError, match="marks"):
        record(Renamed, title=TEXT)


@pytest.mark.parametrize(
    ("member", "change", "cause"),
    [
        ("format.json", lambda label: label.update(version=VERSION + 1), "newer"),
        ("project.json", lambda content: content["project"].update(forecast=1), "newer.*forecast"),
        (
            "project.json",
            lambda content: content["project"]["draft"]["items"][0]["cells"].update(vegan=1),
            "newer.*vegan",
        ),
        ("format.json", lambda label: label.update(format="Other"), "not a Shelfplanner project"),
        ("project.json", lambda content: content["project"]["plan"]["facings"].pop(), "damaged"),
        ("project.json", lambda content: content["project"]["plan"]["placements"][0].update(bay=9), "damaged"),
        ("project.json", lambda content: content["stores"]["0"]["items"][0].update(price="4"), "damaged"),
    ],
)
def test_a_newer_or_senseless_file_is_refused_and_left_untouched(saved, member, change, cause):
    rewritten(saved, member, change)
    before = saved.read_bytes()
    with pytest.raises(InputError, match=f"store.shelfplan.*{cause}"):
        open_project(saved)
    assert saved.read_bytes() == before


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        open_project(tmp_path / "gone.shelfplan")
    with pytest.raises(InputError, match="folder"):
        open_project(tmp_path)


@settings(max_examples=100)
@given(st.data())
def test_damage_gives_the_same_project_or_our_own_error(scratch, data):
    content = bytearray(VERSION_1.read_bytes())
    at = data.draw(st.integers(0, len(content) - 1))
    content[at : at + data.draw(st.sampled_from([0, 1, 1, 9, len(content)]))] = data.draw(st.binary(max_size=2))
    scratch.write_bytes(content)
    try:
        project = open_project(scratch)
    except InputError:
        return
    assert essence(project) == essence(open_project(VERSION_1))


def test_a_process_killed_while_saving_leaves_the_previous_file_whole(saved):
    before = saved.read_bytes()
    code = """
import sys, time
from shelfplanner.files import project_file
from shelfplanner.project import Project
def stall(content):
    import os
    yield os.urandom(200_000).hex()
    print("half written", flush=True)
    time.sleep(600)
project_file._pieces = stall
project_file.save_project(Project(), sys.argv[1])
"""
    with subprocess.Popen([sys.executable, "-c", code, saved], cwd=ROOT, stdout=subprocess.PIPE) as saver:
        assert saver.stdout.readline().startswith(b"half written")
        saver.kill()
    assert any(part.stat().st_size for part in saved.parent.glob(".*.part*"))
    assert saved.read_bytes() == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on file size to stand for a full disk")
def test_a_disk_that_fills_while_writing_leaves_the_previous_file_whole(saved):
    import resource

    before, limits = saved.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        with pytest.raises(SaveError, match="Free some space"):
            save_project(replace(full_project(), scenarios=()), saved)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (saved.read_bytes(), os.listdir(saved.parent)) == (before, [saved.name])


def test_a_disk_found_full_only_on_flushing_leaves_the_previous_file_whole(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(saving.os, "fsync", full)
    with pytest.raises(SaveError, match="No space left"):
        save_project(Project(), saved)
    assert (saved.read_bytes(), os.listdir(saved.parent)) == (before, [saved.name])


def test_saving_outlasts_a_virus_scanner_that_holds_the_file(saved, monkeypatch):
    refusals, real = [PermissionError(), PermissionError()], os.replace

    def held(*paths):
        if refusals:
            raise refusals.pop()
        real(*paths)

    monkeypatch.setattr(saving.os, "replace", held)
    save_project(Project(), saved)
    assert open_project(saved).draft == Draft()


@pytest.mark.skipif(sys.platform == "win32", reason="Links and file modes differ on Windows")
def test_saving_keeps_a_files_privacy_and_writes_through_a_link(saved):
    saved.chmod(0o600)
    link = saved.with_name("link.shelfplan")
    link.symlink_to(saved)
    save_project(Project(), link)
    assert link.is_symlink()
    assert (open_project(saved).draft, saved.stat().st_mode & 0o777) == (Draft(), 0o600)
