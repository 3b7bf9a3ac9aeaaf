"""The checklist is judged by carrying it out. `test_steps.py` does so for random resets too."""

from dataclasses import replace

from shelfplanner.analysis.checklist import checklist, done_skus
from tests.analysis.test_steps import ITEMS, SHOP, plan_for
from tests.helpers.plans import carry_out, placed, standing


def tasks_of(plan):
    """For each bay, its tasks' kinds and items."""
    sheets = checklist(plan)
    carry_out(plan, [step for sheet in sheets for task in sheet.tasks for step in task.steps])
    return {
        sheet.bay[1]: [f"{task.kind} {''.join(step.change.sku for step in task.steps)}" for task in sheet.tasks]
        for sheet in sheets
    }


def test_a_kept_layout_is_done_shelf_by_shelf_from_the_top_and_each_closes_up_once():
    plan = plan_for(["aabc", "def"], ["abcc", "efg"])
    assert tasks_of(plan) == {1: ["take_off d", "slide ef", "bring_in g", "take_off a", "slide b", "bring_in c"]}


def test_packs_for_a_later_bay_wait_on_the_trolley_and_those_from_one_are_fetched():
    assert tasks_of(plan_for(["a", "", "b"], [".b", "", ".a"])) == {1: ["lift a", "move b"], 2: ["move a"]}


def test_many_moves_become_emptying_and_filling():
    items = tuple(replace(ITEMS[0], sku=sku) for sku in "abcdefghij")

    def rows(lower, upper):
        return [
            (sku, "A", 1, shelf, n * 100, 1) for shelf, row in ((1, lower), (2, upper)) for n, sku in enumerate(row)
        ]

    plan = placed(standing(replace(SHOP, items=items), *rows("abcde", "fghij")), *rows("fghij", "abcde"))
    assert tasks_of(plan) == {1: ["empty fghij", "empty abcde", "fill abcde", "fill fghij"]}


def test_a_shelf_on_which_something_stays_is_not_called_empty():
    assert tasks_of(plan_for(["abcd"], ["a", "", "bcd"])) == {1: ["clear bcd"], 2: ["fill bcd"]}


def test_an_item_is_done_with_all_its_tasks_but_need_not_have_slid():
    (sheet,) = checklist(plan_for(["aabc"], ["abcc"]))
    take_off, slide, bring_in = sheet.tasks
    assert done_skus([take_off, bring_in], [slide]) == {"a", "c"}
    lift, _, put_back = checklist(plan_for(["a", "b"], ["b", "a"]))[0].tasks
    assert done_skus([lift], [put_back]) == set()
