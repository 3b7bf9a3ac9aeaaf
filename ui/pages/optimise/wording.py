"""What the Optimise page says about a run and its plan, in the shop's words."""

from __future__ import annotations

from math import ceil
from typing import TYPE_CHECKING

from shelfplanner.settings import Progress, SearchRecord
from ui.widgets.formats import Formats
from ui.widgets.messages import tr
from ui.widgets.store_text import StoreText

# The headline figures use this module, and must not wait for numpy.
if TYPE_CHECKING:
    from shelfplanner.advice.sensitivity import GainRange
    from shelfplanner.plan import Plan
    from shelfplanner.reset.ranking import SectionWorth

_PENNY = 0.005


def decimals_for(gain: float) -> int:
    """The decimals for a gain and its range. The pennies of a large one would be false precision."""
    return 0 if abs(gain) >= 100 else 2


def _money(value: float, gain: float, words: StoreText) -> str:
    return words.formats.money(words.weekly(value), words.store.currency, decimals_for(words.weekly(gain)))


def while_running(latest: Progress | None, stopping: bool, compiling: bool, formats: Formats) -> tuple[str, str]:
    """The headline, and the line beneath it, while a search runs."""
    if stopping:
        return tr("Stopping…"), tr("The best plan so far is kept.")
    if latest is None or latest.phase == "preparing":
        first_run = tr("The very first run on a computer can take a minute or two. Later ones take seconds.")
        return tr("Getting ready…"), first_run if compiling else ""
    headline = {"proving": tr("Checking for a better plan…"), "placing": tr("Placing items on the shelves…")}
    detail = tr("{seconds} s so far. Stop keeps the best plan found.").format(seconds=formats.number(latest.seconds))
    return headline.get(latest.phase, tr("Searching for the best plan…")), detail


def worth_name(worth: SectionWorth, formats: Formats) -> str:
    """A ranked section's name, which says so if its plan moves shelves."""
    name = formats.section(worth.section)
    return tr("{section}: move shelves").format(section=name) if worth.move_shelves else name


def section_on_offer(worth: SectionWorth | None, is_best: bool, words: StoreText) -> tuple[str, str]:
    """The headline and its line for the chosen section of the ranking, before it is planned."""
    if worth is None:
        return tr("No section is worth changing"), tr("No reset would pay for its work. That is a good result.")
    name = worth_name(worth, words.formats)
    if worth.gain <= 0:
        return name, tr("A reset would earn no more than today.")
    detail = tr("It should earn {money} more a week, for about {time} of work.").format(
        money=_money(worth.gain, worth.gain, words), time=words.formats.duration(worth.hours)
    )
    return tr("Start with {section}").format(section=name) if is_best else name, detail


def when_planned(plan: Plan, formats: Formats, just_made: bool) -> tuple[str, str]:
    """The result in words. `just_made` tells a search that found no change from a plan that was carried out."""
    words = StoreText(formats, plan.store)
    if not plan.facings.any():
        return tr("This plan stocks nothing"), tr(
            "No item both fits and earns. Check widths, prices, margins and sales."
        )
    loss = tr("It makes a loss: check the prices, and the margins or costs.") if plan.profit < 0 else ""
    if plan.today is None:
        text = tr("This plan should earn {money} {period}").format(money=words.money(plan.profit), period=words.period)
        if plan.store.is_careful and not loss:
            # Its profit reads each item's sales as those of one facing, which flatters it.
            text = tr("A first layout, of {count} items").format(count=formats.number(int((plan.facings > 0).sum())))
        return text, loss or tr("To see what it gains, add today's facings on the Data page, or scan a bay.")
    if not plan.changes.work:
        return _without_changes(plan, formats, just_made)
    gain, section = plan.profit - plan.today.profit, plan.search.section if plan.search else None
    if abs(gain) < _PENNY:
        headline = tr("{plan} earns the same as today")
    elif gain > 0:
        headline = tr("{plan} should earn {money} more {period} than today")
    else:
        headline = tr("{plan} earns {money} less {period} than today")
    name = formats.section(section) if section else tr("This plan")
    sentences = [_range(plan, gain, words), _work(plan, gain, formats), loss]
    if gain < 0 and plan.today.violations and not plan.violations:
        sentences.append(tr("Today's shelves break some of your rules; the plan keeps them all."))
    headline = headline.format(plan=name, money=_money(abs(gain), gain, words), period=words.period)
    return headline, " ".join(filter(None, sentences))


def how_it_ended(plan: Plan, formats: Formats) -> str:
    """What ran, why it ended, and how much any other plan could add."""
    if plan.search is None:
        return ""
    text = _what_ran(plan.search, formats)
    if plan.upper_bound is None:
        return text
    rivals = tr("No plan for this section") if plan.search.section else tr("No plan within your rules")
    record = plan.search
    if plan.store.positions and plan.store.keeps_layout and not (record.afresh or record.tidy):
        rivals = (
            tr("No plan that keeps this section's layout") if record.section else tr("No plan that keeps the layout")
        )
    if plan.change_limit is not None:
        rivals = tr("{plans} with so little work").format(plans=rivals)
    # Rounded up, so that it never claims more than was proven.
    room = max(ceil(StoreText(formats, plan.store).weekly(plan.upper_bound - plan.profit) * 100), 1) / 100
    verdict = tr("{plans} does better.") if plan.is_proven_best else tr("{plans} can add more than {money} a week.")
    return f"{text} {verdict.format(plans=rivals, money=formats.money(room, plan.store.currency, 2))}"


def _what_ran(record: SearchRecord, formats: Formats) -> str:
    seconds = formats.number(max(0.1, record.seconds), 1)
    if record.method == "annealing":
        ran = tr("Tried moves from today's shelves for {seconds} s")
    elif record.generations == 0:
        ran = tr("Solved in {seconds} s") if record.stopped_by == "proof" else tr("Searched for {seconds} s")
    else:
        ran = tr("Searched for 1 round, in {seconds} s")
        ran = ran if record.generations == 1 else tr("Searched for {rounds} rounds, in {seconds} s")
    ended = {
        "stop": tr("{ran}, until you stopped it."),
        "time limit": tr("{ran}, until the time limit."),
        "generations": tr("{ran}, until the limit on rounds."),
        "stagnation": tr("{ran}, until nothing better came."),
    }.get(record.stopped_by, tr("{ran}."))
    return ended.format(ran=ran.format(seconds=seconds, rounds=formats.number(record.generations)))


def how_sure(plan: Plan, found: GainRange, formats: Formats) -> str:
    """What is left of the gain if both guesses are wrong: the lift from facings, and how many shoppers switch."""
    words = StoreText(formats, plan.store)
    guesses = tr("If the lift from extra facings and the share of shoppers who switch are each off by up to half")
    if plan.gain_range is None:
        text = tr("{guesses}, the gain is {low} to {high} a week. That takes every sale at face value.")
    elif found.low > 0:
        text = tr("{guesses}, the plan still beats today.")
    else:
        text = tr("{guesses}, the plan may earn no more than today. To risk less, start with an hour of changes.")
    return text.format(guesses=guesses, low=words.gain(found.low), high=words.gain(found.high))


def _without_changes(plan: Plan, formats: Formats, just_made: bool) -> tuple[str, str]:
    from shelfplanner.reset.notes import NothingToPlan

    run = plan.search
    if run is None or not just_made:
        return tr("Your shelves match this plan"), tr("When you have new sales, drop the report on this window.")
    if run.stopped_by in ("stop", "time limit"):
        return tr("No change was found in that time"), tr("Optimise again, and let the search run to its end.")
    if any(isinstance(note, NothingToPlan) for note in plan.notes):
        return tr("There is nothing here to plan"), tr("Scan its shelves first, or unpin what stands on them.")
    if run.section:
        headline = tr("Nothing is worth changing in {section}").format(section=formats.section(run.section))
    else:
        headline = tr("Nothing is worth changing")
    if run.max_changes is not None:
        return headline, tr("Not within the limit on work: with more time, some changes may pay.")
    if plan.model.change_cost:
        return headline, tr("No change would pay for its work. That is a good result: look again with new sales.")
    return headline, tr("No change would earn more. That is a good result: look again with new sales.")


def _range(plan: Plan, gain: float, words: StoreText) -> str:
    if plan.gain_range is None:
        return ""
    low, high = plan.gain_range
    if low <= -_PENNY < high:
        text = tr("It could gain up to {high}, but it could also lose {low}.")
        return text.format(low=_money(-low, gain, words), high=_money(high, gain, words))
    return tr("Expect between {low} and {high}.").format(low=_money(low, gain, words), high=_money(high, gain, words))


def _work(plan: Plan, gain: float, formats: Formats) -> str:
    work = StoreText(formats, plan.store).changes(plan.changes.count)
    if boards := len(plan.changes.moved_boards):
        spare = plan.changes.spare_boards
        text = tr("{changes} and 1 shelf to move") if boards == 1 else tr("{changes} and {boards} shelves to move")
        work = text.format(changes=work, boards=boards)
        work += " " + tr("(spare shelves needed: {count})").format(count=spare) if spare else ""
    text = tr("The work is {changes}, about {time}.").format(changes=work, time=formats.duration(plan.work_hours))
    if plan.placements and not plan.store.positions:
        return text + " " + tr("Today's positions are not known, so moving packs to match the drawings comes on top.")
    if not plan.work_cost or gain < _PENNY:
        return text
    # The price on work is its cost, spread over the weeks allowed for it to pay.
    weeks = ceil(plan.work_cost * plan.store.payback_weeks / gain)
    pays = tr("It pays for itself within a week.") if weeks == 1 else tr("It pays for itself within {count} weeks.")
    return f"{text} {pays.format(count=formats.number(weeks))}"
