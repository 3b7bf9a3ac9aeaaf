"""The steps are judged by carrying them out."""

import random
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner.analysis.checklist import checklist, done_skus
from shelfplanner.analysis.steps import work_steps
from shelfplanner.store.values import Board, Category, Item, Store
from tests.helpers.plans import best_plan, carry_out, placed, reset_plan, standing

BOARDS = tuple(Board("A", bay, shelf, 500) for bay in (1, 2, 3) for shelf in (1, 2))
ITEMS = tuple(Item(sku, "Tea", 100, 2.0, margin_percent=25.0, units_sold=9.0) for sku in "abcdefg")
SHOP = Store(ITEMS, (Category("Tea"),), 3000, boards=BOARDS)


def plan_for(today, planned):
    """Each layout is a text for each board, with a letter for each facing and a dot for a gap."""

    def places(rows):
        for board, row in zip(BOARDS, rows, strict=False):
            for sku in dict.fromkeys(row.replace(".", "")):
                yield sku, *board.key, row.index(sku) * 100, row.count(sku)

    return placed(standing(SHOP, *places(today)), *places(planned))


def steps_for(today, planned):
    plan = plan_for(today, planned)
    steps = [step for job in work_steps(plan) for step in job.steps]
    carry_out(plan, steps)
    return [f"{step.action} {step.change.sku}" for step in steps]


def test_a_person_takes_off_then_slides_then_moves_then_brings_in():
    assert steps_for(["aabbc", "d"], ["bbcde"]) == ["take_off a", "slide b", "slide c", "move d", "bring_in e"]


def test_packs_that_slide_right_start_with_the_rightmost():
    assert steps_for(["abc"], ["ddabc"]) == ["slide c", "slide b", "slide a", "bring_in d"]


def test_facings_come_and_go_at_the_end_that_saves_a_slide():
    assert steps_for(["aaabb"], ["cabbb"]) == ["take_off a", "slide a", "bring_in c", "bring_in b"]
    assert steps_for(["aaab"], ["ccabb"]) == ["take_off a", "bring_in c", "bring_in b"]


def test_a_chain_of_moves_needs_no_trolley_and_a_swap_needs_it_once():
    assert steps_for(["a", "b", "c"], ["", "a", "b", "c"]) == ["move c", "move b", "move a"]
    assert [step.split()[0] for step in steps_for(["a", "b"], ["b", "a"])] == ["lift", "move", "move"]


def test_packs_never_slide_through_a_neighbour():
    assert steps_for(["ab"], [".ba"]) == ["move a"]


def test_a_stray_comes_off_only_a_shelf_that_changes():
    assert steps_for(["aX", "bY"], ["aa", "b"]) == ["take_off X", "bring_in a"]


def test_bays_that_exchange_no_packs_are_separate_jobs():
    assert [job.bays for job in work_steps(reset_plan())] == [(("Z", 1),), (("A", 1), ("A", 2))]


def test_without_positions_each_category_is_a_job_that_starts_with_what_comes_off():
    jobs = [(job.category, [step.change.sku for step in job.steps]) for job in work_steps(best_plan())]
    assert jobs == [("Tea", ["001", "002", "003"]), ("Salt", ["004", "005"])]


def random_layout(chance, store, rows, untidy):
    """Stands these rows of SKUs and facings on the boards. An untidy layout may overlap and overflow."""
    width = {item.sku: item.width_mm for item in store.items}
    for board, row in zip(store.boards, rows, strict=True):
        x, pillar = 0, board.blocked_from_mm or 0
        for sku, facings in row:
            length = facings * width.get(sku, 0)
            x = max(0, x + chance.choice([0, 0, 0, 0, 7, 40, -15 * untidy]))
            if board.blocked_width_mm and x < pillar + board.blocked_width_mm and x + length > pillar:
                x = pillar + board.blocked_width_mm
            if untidy or x + length <= board.width_mm:
                yield sku, *board.key, x, facings
            x += length


@settings(max_examples=300)
@given(st.integers(0, 10**9))
def test_any_reset_can_be_carried_out_and_so_can_its_jobs_in_any_order(seed):
    chance = random.Random(seed)
    items = tuple(replace(ITEMS[0], sku=f"{n}", width_mm=chance.choice([30, 50, 50, 85])) for n in range(24))
    store = replace(
        SHOP, items=items, boards=(replace(BOARDS[0], blocked_from_mm=200, blocked_width_mm=60), *BOARDS[1:])
    )
    skus = [item.sku for item in items]

    def run():
        return chance.choice(skus), chance.randint(1, 3)

    today = [[run() for _ in range(chance.randint(0, 5))] for _ in BOARDS]
    today[0] += [run(), ("stray", 1)]
    planned = [[each for each in row if each[0] != "stray"] for row in today]
    for _ in range(chance.choice([1, 3, 20])):
        row, other = chance.choice(planned), chance.choice(planned)
        sku, facings = row.pop(chance.randrange(len(row))) if row else run()
        target = chance.choice([row, row, other, []])
        target.insert(
            chance.randint(0, len(target)), chance.choice([(sku, facings), (sku, chance.randint(1, 4)), run()])
        )
    store = standing(store, *random_layout(chance, store, today, untidy=True))
    plan = placed(store, *random_layout(chance, store, planned, untidy=False))
    jobs = list(work_steps(plan))
    chance.shuffle(jobs)
    steps = [step for job in jobs for step in job.steps]
    carry_out(plan, steps)
    assert {step.change.sku for step in steps} == plan.changes.by_sku.keys()
    tasks = [task for sheet in checklist(plan) for task in sheet.tasks]
    carry_out(plan, [step for task in tasks for step in task.steps])
    assert done_skus(tasks, []) == plan.changes.by_sku.keys()
