"""Ticking off applies the ticked changes to the shop as it is now, and alters nothing else."""

import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shelfplanner
from shelfplanner.demand.model import build_model
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.importing.loading import read_files
from shelfplanner.importing.options import ImportOptions
from shelfplanner.importing.updating import update_draft
from shelfplanner.layout.edits import pinned_skus
from shelfplanner.plan import Plan
from shelfplanner.project import Project, Scenario
from shelfplanner.routine.adoption import adopt, tick_off
from shelfplanner.routine.placing_changes import AlsoStandElsewhere, LeftOverfull, ShelvesGone
from shelfplanner.routine.renaming import with_skus_renamed
from shelfplanner.routine.scanning import read_bay, with_bay
from shelfplanner.settings import Section
from shelfplanner.store.build import build_store
from shelfplanner.store.codes import Scan
from shelfplanner.store.draft import Draft, Row, draft_of
from shelfplanner.store.editing import renamed_skus, with_changes
from tests.helpers.plans import best_plan, placed
from tests.helpers.shop_files import text_file
from tests.helpers.stores import worked_example

SKUS = [f"s{number}" for number in range(12)]


def shop(*positions, boards=((1, 1), (1, 2), (2, 1))):
    """Eight teas and four wines, all selling and 10 cm wide. A position is SKU, bay, shelf and facings."""
    money = {"width_cm": 10.0, "price": 2.0, "margin_percent": 25.0, "units_sold": 9.0}
    return Draft(
        items=tuple(Row({"sku": sku, "category": "Tea" if n < 8 else "Wine", **money}) for n, sku in enumerate(SKUS)),
        shelves=tuple(Row({"aisle": "A", "bay": bay, "shelf": shelf, "width_cm": 100.0}) for bay, shelf in boards),
        positions=tuple(
            Row({"sku": sku, "aisle": "A", "bay": bay, "shelf": shelf, "facings": count})
            for sku, bay, shelf, count in positions
        ),
    )


def planned(draft, *positions):
    """The project with a plan for these positions, packed from the left. Unscanned items keep their facings."""
    store, ends, runs = build_store(draft), Counter(), []
    for sku, bay, shelf, count in positions:
        runs.append((sku, "A", bay, shelf, ends[bay, shelf], count))
        ends[bay, shelf] += 100 * count
    plan = placed(store, *runs)
    unscanned = [item.current_facings if item.elsewhere else 0 for item in store.items]
    return Project(draft, replace(plan, facings=plan.facings + unscanned))


def scanned(project, bay, shelf_from_top, *scans):
    found = read_bay(project.draft, "A", bay).with_scans(shelf_from_top, [Scan(*scan) for scan in scans])
    return replace(project, draft=with_bay(project.draft, found, partial=True))


def edited(project, table, changes):
    draft = with_changes(project.draft, table, changes)
    return with_skus_renamed(replace(project, draft=draft), renamed_skus(project.draft, draft))


def updated(project, folder, units):
    lines = "\n".join(f"{sku},{count}" for sku, count in units.items())
    imported = read_files([text_file(folder, f"SKU,Units sold\n{lines}")], ImportOptions(days=7))
    return replace(project, draft=update_draft(project.draft, imported).draft)


def standing(project):
    return {(run.sku, run.bay, run.shelf, run.facings) for run in build_store(project.draft).positions}


def reset_of_the_first_shelf():
    draft = shop(("s0", 1, 1, 5), ("s1", 1, 1, 5), ("s2", 1, 2, 4))
    return planned(draft, ("s0", 1, 1, 8), ("s1", 1, 1, 2), ("s2", 1, 2, 4))


def test_a_bay_scanned_and_a_shelf_corrected_meanwhile_stay():
    project = scanned(reset_of_the_first_shelf(), 3, 0, ("s8", 3))
    after = tick_off(edited(project, "positions", {2: {"facings": 6}}))
    assert standing(after.project) == {("s0", 1, 1, 8), ("s1", 1, 1, 2), ("s2", 1, 2, 6), ("s8", 3, 1, 3)}
    assert not after.warnings and not after.project.plan.changes.changes
    assert after.project.plan.store == build_store(after.project.draft)


def test_a_second_place_found_meanwhile_is_kept_and_named():
    after = tick_off(scanned(reset_of_the_first_shelf(), 2, 0, ("s0", 1)))
    assert {("s0", 1, 1, 8), ("s0", 2, 1, 1)} <= standing(after.project)
    assert [type(note) for note in after.warnings] == [AlsoStandElsewhere]


def test_the_rest_of_an_outdated_plan_stays_open_and_outdated():
    after = adopt(edited(reset_of_the_first_shelf(), "items", {5: {"price": 3.0}}), skus=["s1"])
    assert after.plan.changes.by_sku.keys() == {"s0"}
    assert not build_store(after.draft).plans_like(after.plan.store)


def test_a_part_that_leaves_a_shelf_overfull_warns():
    project = reset_of_the_first_shelf()
    assert tick_off(project, skus=["s0"]).warnings == (LeftOverfull("A", 1, 1, 1300, 1000),)
    with pytest.warns(UserWarning, match="130 cm of packs"):
        shelfplanner.adopt(project.plan, skus=["s0"])


def test_a_script_ticks_off_in_the_store_as_it_is_now():
    project = scanned(reset_of_the_first_shelf(), 2, 0, ("s8", 3))
    store = shelfplanner.adopt(project.plan, store=build_store(project.draft))
    assert {run.sku: run.facings for run in store.positions} == {"s0": 8, "s1": 2, "s2": 4, "s8": 3}


def test_changes_on_a_shelf_that_has_gone_stay_open():
    project = edited(reset_of_the_first_shelf(), "shelves", {0: {"shelf": 7}})
    after = tick_off(project)
    assert standing(after.project) == standing(project) and not after.done
    assert [type(note) for note in after.warnings] == [ShelvesGone]


def test_placing_one_wine_leaves_the_others_on_their_unscanned_shelves():
    draft = shop(("s0", 1, 1, 5))
    draft = replace(draft, items=(*draft.items[:11], draft.items[11].with_cells({"current_facings": 0})))
    after = adopt(planned(draft, ("s0", 1, 1, 5), ("s11", 1, 1, 2)))
    assert [(item.current_facings, item.elsewhere) for item in build_store(after.draft).items[8:]] == [
        (1, True), (1, True), (1, True), (2, False),
    ]  # fmt: skip


def test_a_month_without_a_sale_leaves_an_unscanned_item_stocked(tmp_path):
    project = updated(Project(shop(("s0", 1, 1, 5))), tmp_path, dict.fromkeys(SKUS[:11], 5))
    project = updated(project, tmp_path, dict.fromkeys(SKUS, 7))
    item = build_store(project.draft).items[11]
    assert (item.current_facings, item.elsewhere, item.units_sold) == (1, True, 7)


@pytest.mark.parametrize("by_script", [False, True])
def test_an_unscanned_item_whose_first_month_was_blank_is_found_by_its_sales(tmp_path, by_script):
    draft = with_changes(shop(), "items", {11: {"units_sold": 0.0}})
    draft = replace(draft, positions=shop(("s0", 1, 1, 5)).positions)
    project = updated(Project(draft_of(build_store(draft)) if by_script else draft), tmp_path, dict.fromkeys(SKUS, 7))
    item = build_store(project.draft).items[11]
    assert (item.current_facings, item.elsewhere, item.units_sold) == (1, True, 7)


def test_a_plan_without_places_changes_the_facings_of_positions_scanned_meanwhile():
    draft = shop()
    draft = replace(draft, items=tuple(row.with_cells({"current_facings": 1}) for row in draft.items))
    project = Project(draft, Plan(build_model(build_store(draft)), [3, 0, *[1] * 10]))
    after = adopt(scanned(project, 2, 0, ("s0", 1), ("s1", 1), ("s2", 2)))
    assert standing(after) == {("s0", 2, 1, 3), ("s2", 2, 1, 2)}


def test_a_part_of_a_plan_made_without_facings_leaves_the_rest_on_sale():
    store = worked_example()
    store = replace(store, items=tuple(replace(item, current_facings=None) for item in store.items))
    after = shelfplanner.adopt(best_plan(store), Section(categories=("Tea",)))
    assert [item.current_facings for item in after.items] == [0, 2, 3, 1, 1, 1]


def test_a_changed_sku_keeps_its_photo_its_pin_and_its_part_of_each_plan(tmp_path):
    project = reset_of_the_first_shelf()
    runs = tuple(replace(run, pinned=run.sku == "s0") for run in project.plan.placements)
    plan = replace(project.plan, placements=runs)
    project = replace(project, plan=plan, scenarios=(Scenario("Kept", plan),), photos={"s0": b"photo"})
    save_project(edited(project, "items", {0: {"sku": "new"}}), tmp_path / "a.shelfplan")
    project = open_project(tmp_path / "a.shelfplan")
    assert project.photos == {"new": b"photo"} and build_store(project.draft).plans_like(project.plan.store)
    assert pinned_skus(project.plan) == pinned_skus(project.scenarios[0].plan) == {"new"}
    assert ("new", 1, 1, 8) in standing(adopt(project))


def some_positions(chance, skus):
    return [(sku, 1, chance.randint(1, 2), chance.randint(1, 3)) for sku in chance.sample(skus, chance.randint(2, 4))]


def meddle(project, chance, folder):
    """One thing that a manager might do while the staff are at work."""
    skus = [row.text("sku") for row in project.draft.items]
    item, position = chance.randrange(len(skus)), chance.randrange(len(project.draft.positions))
    scans = [(sku, chance.randint(1, 3)) for sku in chance.sample([*skus, "unknown"], 3)]
    return chance.choice([
        lambda: scanned(project, chance.randint(1, 3), 0, *scans),
        lambda: edited(project, "positions", {position: {"facings": chance.randint(1, 4)}}),
        lambda: edited(project, "items", {item: {"price": 3.0, "width_cm": 9.0}}),
        lambda: edited(project, "items", {item: {"sku": skus[item] + "x"}}),
        lambda: edited(project, "items", {len(skus): {**project.draft.items[0].cells, "sku": f"n{len(skus)}"}}),
        lambda: updated(project, folder, {sku: chance.randint(0, 20) for sku in chance.sample(skus, 9)}),
        lambda: adopt(project, skus=chance.sample(skus, 2)),
    ])()  # fmt: skip


def facing_places(store, keep):
    """Where each facing stands, so that a run equals the same run written as two."""
    width = {item.sku: item.width_mm for item in store.items}
    runs = [run for run in (*store.positions, *store.strays) if keep(run)]
    return Counter((r.sku, r.board, r.x_mm + n * width.get(r.sku, 0)) for r in runs for n in range(r.facings))


@settings(max_examples=150, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_nothing_outside_the_ticked_changes_is_ever_altered(seed, tmp_path_factory):
    chance, folder = random.Random(seed), tmp_path_factory.mktemp("sales")
    draft = shop(*some_positions(chance, SKUS[:8]))
    teas = tuple(row.with_cells({"units_sold": 0.0}) if n % 2 else row for n, row in enumerate(draft.items[:8]))
    draft = replace(draft, items=(*teas, *draft.items[8:]))
    movable = [item.sku for item in build_store(draft).items if not item.elsewhere]
    project = planned(draft, *some_positions(chance, movable))
    for _ in range(chance.randint(0, 5)):
        if project.draft.positions:
            project = meddle(project, chance, folder)
    changes = project.plan.changes.by_sku
    ticked = {sku for sku in changes if chance.random() < 0.7}

    after = adopt(project, skus=ticked)

    def is_ticked(run):
        return run.sku in ticked and run.board in changes[run.sku].boards

    old, new = build_store(project.draft), build_store(after.draft)
    assert facing_places(new, lambda run: not is_ticked(run)) == facing_places(old, lambda run: not is_ticked(run))
    assert set(filter(is_ticked, new.positions)) == set(filter(is_ticked, project.plan.placements))
    for was, now in zip(old.items, new.items, strict=True):
        if was.sku in ticked:
            now = replace(
                now, current_facings=was.current_facings, sold_facings=was.sold_facings, elsewhere=was.elsewhere
            )
        assert now == was
    assert replace(new, items=old.items, positions=old.positions, history=old.history) == old
    if old.history is not None:
        assert replace(new.history, resets=old.history.resets) == old.history
    assert after.plan.changes.by_sku.keys() == changes.keys() - ticked
