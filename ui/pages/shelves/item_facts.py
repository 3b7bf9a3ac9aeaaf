"""An item's figures as the till and the shelf give them: sold, price, margin, case and days of stock."""

import math

from shelfplanner.advice.sold import RecentSales
from shelfplanner.plan import Plan
from shelfplanner.store.values import Item
from ui.widgets.formats import Formats
from ui.widgets.messages import tr
from ui.widgets.store_text import StoreText


def item_facts(plan: Plan, index: int, formats: Formats) -> dict[str, str]:
    """Each figure by its name, in the order shown."""
    item = plan.store.items[index]
    price = formats.money(item.price, plan.store.currency, 2 if round(item.price, 2) == round(item.price, 3) else 3)
    # A quarter's average would hide that a line has stopped selling.
    sold = 0.0 if plan.model.findings.dead[index] else RecentSales(plan).weekly(index)
    return {
        **_sales(plan, index, sold, formats),
        tr("Price"): _marked(price, "price" in item.guessed),
        tr("Margin"): _margin(item, plan.store.currency, formats),
        tr("Case"): formats.number(item.case_pack) if item.case_pack else tr("not given"),
        tr("Days of stock"): _days_of_stock(plan, index, sold, formats),
    }


def _sales(plan: Plan, index: int, sold: float | None, formats: Formats) -> dict[str, str]:
    """The till's own figure. Only where it has none is the forecast shown, under its own name."""
    words = StoreText(formats, plan.store)
    if sold == 0:
        return {tr("Sold"): RecentSales(plan).silence(index).text(formats.wording)}
    if sold is not None:
        return {tr("Sold"): words.each_period(formats.number(sold, 0 if sold >= 100 else 1))}
    facts = {tr("Sold"): tr("no till figure")}
    if plan.facings[index]:
        facts[tr("Expected")] = words.each_period(words.units(plan.earnings.units[index]))
    return facts


def _margin(item: Item, currency: str, formats: Formats) -> str:
    """As a share of the price before tax, and as money."""
    net_price = item.price / (1 + (item.tax_percent or 0) / 100)
    text = tr("{money} each").format(money=formats.money(item.unit_profit, currency))
    if net_price > 0:
        text = f"{formats.percent(item.unit_profit / net_price, 0)}, {text}"
    return _marked(text, bool({"margin_percent", "cost"} & set(item.guessed)))


def _days_of_stock(plan: Plan, index: int, sold: float | None, formats: Formats) -> str:
    """How long a full shelf lasts: the plan's or, for a line that it drops, today's."""
    stocked = plan if plan.facings[index] else plan.today
    if stocked is None or not stocked.facings[index]:
        return tr("not stocked")
    capacity = stocked.supply.capacity[index]
    days = stocked.supply.days[index]
    if math.isnan(capacity):
        is_placed = any(run.sku == plan.store.items[index].sku for run in stocked.placements or ())
        return tr("needs depths") if is_placed else tr("needs its shelf")
    if sold == 0 or not math.isfinite(days):
        return tr("no sales (holds {units})").format(units=formats.number(capacity))
    text = tr("{days}: too few (holds {units})") if stocked.supply.short[index] else tr("{days} (holds {units})")
    return text.format(days=formats.number(days, int(days < 10)), units=formats.number(capacity))


def _marked(text: str, is_guess: bool) -> str:
    return tr("{figure}, a guess").format(figure=text) if is_guess else text
