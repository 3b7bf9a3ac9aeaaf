"""The planogram to tape to the shelves: a section's bays side by side with their packs, on a landscape page."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import groupby

from shelfplanner.layout.geometry import walk
from shelfplanner.layout.geometry.walk import Bay
from ui.reports.contents import Contents, bays_text
from ui.reports.drawings import ShelfDrawings
from ui.reports.flow import Flow
from ui.reports.paper import MM
from ui.reports.typography import HEADING
from ui.widgets.messages import tr

# A page takes this much shelving before its packs shrink, and at most this much before their names cannot be read.
_FULL_PAGE_MM = 3800
_WIDEST_PAGE_MM = 6500

Categories = Mapping[tuple[str, int], list[str]]


def add_planograms(flow: Flow, contents: Contents) -> None:
    """A page for the plan's section; without one, for each run of bays that share their categories."""
    if not contents.placed:
        return
    section = contents.section if contents.work_order else None
    bays = [bay for bay in contents.bays if not section or (bay.aisle, bay.number) in contents.section_bays]
    # A bay's own sheet shows it whole, and a reset of the whole store has no section to show.
    if contents.work_order and "changes" in contents.options.sections and (not section or len(bays) < 2):
        return
    held: dict[tuple[str, int], list[str]] = defaultdict(list)
    for run in contents.all_runs:
        held[run.aisle, run.bay].append(run.category)
    drawings = ShelfDrawings(contents)
    is_one_page = section and bays and _width(bays) <= _WIDEST_PAGE_MM
    for own in [bays] if is_one_page else _pages(contents, bays, held):
        keys = [(bay.aisle, bay.number) for bay in own]
        legend = tr("Numbers count from the left of each bay. Shelf 1 is the lowest.")
        flow.new_page(tr("Planogram"), bays_text(keys), legend)
        flow.page.landscape = True
        paper = flow.paper.landscape
        names = dict.fromkeys(name for key in keys for name in held[key])
        title = " · ".join([flow.page.subject, *names])
        flow.page.write(paper.left, paper.top, flow.metrics.wrap(title, HEADING, paper.text_width, 1)[0], HEADING)
        top = paper.top + HEADING.leading + 2 * MM
        flow.page.draw(partial(drawings.bays, own), (paper.left, top, paper.text_width, paper.bottom - top))
        flow.y = flow.paper.bottom


def _width(bays: list[Bay]) -> int:
    return sum(bay.width_mm for bay in bays)


def _pages(contents: Contents, bays: list[Bay], held: Categories) -> Iterator[list[Bay]]:
    """Share each aisle's bays among pages, turning the page between categories where that can be done."""
    wanted = {(bay.aisle, bay.number) for bay in bays}
    walked = walk.bays(contents.plan.fitted_store)
    for (_, is_wanted), row in groupby(walked, lambda bay: (bay.aisle, (bay.aisle, bay.number) in wanted)):
        page: list[Bay] = []
        for block in _blocks(list(row), held) if is_wanted else ():
            if page and _width(page + block) > _FULL_PAGE_MM:
                yield page
                page = []
            page = page + block
        if page:
            yield page


def _blocks(row: list[Bay], held: Categories) -> Iterator[list[Bay]]:
    """Neighbouring bays that share a category. Those too wide for a page are cut into equal parts."""
    blocks: list[list[Bay]] = []
    before: set[str] = set()
    for bay in row:
        own = set(held[bay.aisle, bay.number])
        if own.isdisjoint(before):
            blocks.append([])
        blocks[-1].append(bay)
        before = own
    for block in blocks:
        parts = 1 if _width(block) <= _WIDEST_PAGE_MM else math.ceil(_width(block) / _FULL_PAGE_MM)
        each = math.ceil(len(block) / parts)
        yield from (block[first : first + each] for first in range(0, len(block), each))
