"""Items, places and changes, in words."""

from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.plan import Plan
from ui.pages.shelves.sections import Share
from ui.planogram.drawing import Drawing
from ui.planogram.scene import FacingRun
from ui.widgets.formats import Formats
from ui.widgets.messages import tr
from ui.widgets.store_text import StoreText


def facings_text(count: int) -> str:
    if count == 0:
        return tr("Not stocked")
    return tr("1 facing") if count == 1 else tr("{count} facings").format(count=count)


def place_text(board: BoardKey) -> str:
    return tr("Aisle {aisle}, bay {bay}, shelf {shelf}").format(aisle=board[0], bay=board[1], shelf=board[2])


def position_text(board: BoardKey, number: int) -> str:
    return tr("{shelf}, position {number}").format(shelf=place_text(board), number=number)


def run_text(drawing: Drawing, run: FacingRun) -> str:
    """A run in words, for the tooltip and for screen readers."""
    item = run.item
    lines = [
        item.label,
        " · ".join(part for part in (item.sku if item.name else "", item.category) if part),
        f"{facings_text(run.facings)}, {drawing.formats.length(run.facings * item.width_mm)}",
        position_text(run.placement.board, run.number) if run.placement else "",
        drawing.colouring.describe(run.index),
        tr("Its width is an estimate") if "width_cm" in item.guessed else "",
        tr("Pinned") if item.sku in drawing.pinned else "",
    ]
    return "\n".join(line for line in lines if line)


def share_text(share: Share, plan: Plan, formats: Formats) -> str:
    words = StoreText(formats, plan.store)
    text = tr("{changes}, about {time} of work, for {gain}.") if plan.today else tr("{changes}, about {time} of work.")
    gain = words.each_period(words.gain(share.gain))
    return text.format(changes=words.changes(share.changes.count), time=formats.duration(share.hours), gain=gain)
