"""The core's reasons, in the shop's words."""

from shelfplanner.advice.why import Obstacle, Reason, Why
from ui.widgets.messages import tr
from ui.widgets.store_text import StoreText

_CLOSE = 0.95


def verdict(today: int | None, now: int, words: StoreText) -> str:
    if now == 0:
        if today:
            return tr("Dropped (today {facings})").format(facings=words.facings(today))
        return tr("Not stocked")
    if today is None:
        return words.facings(now)
    if today == now:
        return tr("{facings}, as today").format(facings=words.facings(now))
    if today == 0:
        return tr("New, with {facings}").format(facings=words.facings(now))
    text = tr("{facings}, up from {today}") if now > today else tr("{facings}, down from {today}")
    return text.format(facings=words.facings(now), today=today)


def reason_text(why: Why, words: StoreText, limited: bool) -> str:
    """The reason as a sentence or two. `limited` says that the plan could change only some items."""
    worth = f"{words.each_period(words.per_length(why.worth_per_mm))} {words.each_length}"
    by_figures = tr("On the figures alone it would have other facings. ")
    for_fit = tr("This count makes the packs fit the space, or was set by hand.")
    for_supply = tr("This count keeps to Min days of supply, makes the packs fit the space, or was set by hand.")
    held = tr("It stays as today because this plan could change only so much.") if limited else ""
    if not held and (words.store.is_careful or words.store.hourly_cost):
        held = tr("It stays as today because the change would not pay for the work.")
    sentences: dict[Reason, str] = {
        "earns its space": tr(
            "It adds {worth}. Each extra facing adds less than the one before, and it stops "
            "near {rate}, which other items of its category can earn."
        ),
        "at max facings": tr("It adds {worth}, and has all the facings that Max facings allows."),
        "pinned": tr("It was set by hand or pinned, so Optimise leaves it as it is."),
        "elsewhere": tr("It stands on shelves that are not scanned yet, so plans leave it as it is."),
        "outside the section": tr("It is outside the section that was planned, so it stays as it is."),
        "refused": tr("You said no to changing it. The Optimise page can take that back."),
        "safeguard": tr("A safeguard of the range holds it here. The Rules tab of the Data page can lift that."),
        "in season": tr("It is in season, so it stays, whatever it sells."),
        "out of season": tr("It is out of season. Its dates of sale are on the Data page."),
        "on trial": tr("It is a new product, so it stays through its trial, whatever it sells."),
        "trial cut short": tr("It is a new product on trial, which plans keep. To drop it, untick New product."),
        "top seller left out": tr(
            "It is one of its category's best sellers, which plans keep. To drop it for good, mark it Never stock."
        ),
        "shop rule": tr("One of your rules decides its facings. The Rules tab, under Data, shows what each costs."),
        "locked": tr("Its facings are locked."),
        "must stock": tr("Its Min facings holds it here. Left free, it would give way to items that earn more."),
        "top seller": tr("It stays because of Keep top sellers %. Left free, it would give way to other items."),
        "fills min items": tr("Its category must carry a least number of items, and it helps to make that up."),
        "fills min width": tr("Its category must fill a least width, and these facings help to fill it."),
        "never stock": tr("It is marked Never stock."),
        "fits nowhere": tr("It fits on no shelf that it may stand on. Check its size, and your rules."),
        "no margin": tr("It makes no profit on a sale. Check its price and its margin or cost."),
        "no sales": tr("It has no sales of its own. Check its Units sold."),
        "shoppers switch": tr(
            "Enough of its shoppers take more profitable items that the store earns more without it."
        ),
        "earns too little": tr("At best it would add {worth}. Other items of its category earn {rate} in that space."),
        "at max items": tr(
            "It would pay for its space, but its category already has as many items as Max items allows."
        ),
        "breaks its limits": tr(
            "These facings are outside its Min facings and Max facings. Optimise to put that right."
        ),
        "as today": by_figures + held if held else "",
        "compromise": by_figures + (for_supply if words.store.min_days_of_supply else for_fit),
    }
    text = sentences[why.reason] or sentences["compromise"]
    if why.reason == "earns its space" and why.going_rate <= 0:
        text = tr("It adds {worth}, and no other item of its category needs the space.")
    elif why.reason == "earns too little" and why.worth_per_mm >= _CLOSE * why.going_rate:
        text = tr("It narrowly misses. It would add {worth}, about what the items in its place do.")
    return text.format(worth=worth, rate=words.per_length(why.going_rate))


def obstacle_text(obstacle: Obstacle | None) -> str:
    sentences: dict[Obstacle | None, str] = {
        None: "",
        "max facings": tr("Its Max facings forbids it."),
        "max items": tr("Another item of its category would have to go."),
        "max width": tr("Its category is full: another item would give up the space."),
        "shelf length": tr("The shelves are full: another item would give up the space."),
        "shop rule": tr("It would break one of your rules."),
        "min facings": tr("Plans do not give it fewer."),
        "min items": tr("Its category would have too few items."),
        "min width": tr("Another item would have to fill the gap."),
    }
    return sentences[obstacle]
