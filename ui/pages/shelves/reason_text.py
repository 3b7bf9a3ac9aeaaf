"""Why an item has its facings, in the shop's words."""

from shelfplanner.advice.change_reasons import change_reason
from shelfplanner.advice.why import Reason, Why
from shelfplanner.notes import Wording
from shelfplanner.plan import Plan
from ui.widgets.messages import tr

# The plan keeps to these, so an item that breaks one needs the remedy more than the reason for the change.
_OVERRULED = ("top seller left out", "trial cut short", "breaks its limits")


def reason_text(plan: Plan, why: Why, wording: Wording, limited: bool) -> str:
    """The reason that the list of changes gives; or, for an item that does not change, why it stays as it is.

    `limited` says that the plan could change only some items.
    """
    if why.reason not in _OVERRULED and (note := change_reason(plan, why.sku)):
        return f"{note.text(wording)}."
    store = plan.store
    for_fit = tr("This count makes the packs fit the space, or was set by hand.")
    for_supply = tr("This count keeps to Min days of supply, makes the packs fit the space, or was set by hand.")
    compromise = for_supply if store.min_days_of_supply else for_fit
    held = compromise
    if limited:
        held = tr("It stays as today: a change would not pay for the work, or is beyond what this plan may change.")
    elif store.is_careful or store.hourly_cost:
        held = tr("It stays as today because a change would not pay for the work.")
    sentences: dict[Reason, str] = {
        "earns its space": tr("It earns its space. Another facing would earn no more than other lines do there."),
        "at max facings": tr("It earns its space, and has all the facings that Max facings allows."),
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
        "earns too little": tr("Other lines earn more from the space that it would take."),
        "at max items": tr(
            "It would pay for its space, but its category already has as many items as Max items allows."
        ),
        "breaks its limits": tr(
            "These facings are outside its Min facings and Max facings. Optimise to put that right."
        ),
        "as today": held,
        "compromise": compromise,
    }
    return sentences[why.reason]
