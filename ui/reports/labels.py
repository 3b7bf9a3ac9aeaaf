"""Shelf-edge labels at true size, in walking order."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import starmap
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from ui.reports.barcodes import Barcode
from ui.reports.contents import Contents, bay_text
from ui.reports.flow import RULE, Flow
from ui.reports.label_data import Label, labels_for
from ui.reports.label_prices import PriceText, usual_decimals
from ui.reports.label_sizes import LABEL_SIZES, LabelSize
from ui.reports.paper import DOTS_PER_INCH, MM
from ui.reports.typography import BLACK, NOTE, TextStyle, is_right_to_left
from ui.widgets.messages import tr

_PAD = 2.5 * MM
_NAME_TOP = 1.1 * MM
_NAME_LEADING = 1.12
_SMALL_FACT = TextStyle(19)
# A bar is a whole number of dots wide on a printer of 300 or 600 dpi. Four is near EAN's nominal 0.33 mm.
_DOT = DOTS_PER_INCH / 300
_USUAL_DOTS, _FEWEST_DOTS = 4, 3
# The widest quiet zone that any of the symbologies needs.
_QUIET_MODULES = 11
# What the label's place needs to stand beside the bars.
_PLACE_WIDTH = 19 * MM


def add_labels(flow: Flow, contents: Contents) -> None:
    paper, store, options = flow.paper, contents.plan.store, contents.options
    size = LABEL_SIZES[options.label_size]
    width = size.width * MM
    height = size.height * MM
    skus = dict.fromkeys(run.sku for run in contents.label_runs)
    most_modules = int(width / (_FEWEST_DOTS * _DOT)) - 2 * _QUIET_MODULES
    labels, notes = labels_for(skus, store, options.draft, most_modules, flow.check_stop)
    flow.notes += notes
    currency = store.currency if options.draft is None else options.draft.settings.text("currency")
    decimals = usual_decimals(label.price for label in labels.values() if label.price)
    writer = _LabelWriter(flow, contents, size, PriceText(flow.formats, currency, decimals, options.per_100))
    across = paper.text_width // width
    down = (paper.bottom - paper.top - 6 * MM) // height
    left = paper.left + (paper.text_width - across * width) / 2
    top = paper.top + 6 * MM
    note = tr("Print one-sided, at actual size: each label is {0} × {1} mm.").format(size.width, size.height)
    for first in range(0, len(contents.label_runs), across * down):
        runs = contents.label_runs[first : first + across * down]
        subject = bay_text(runs[0].aisle, runs[0].bay) if contents.placed else ""
        flow.new_page(tr("Shelf-edge labels"), subject, _legend([labels[run.sku] for run in runs]))
        flow.page.one_sided = True
        flow.paragraph(note, NOTE)
        rows = -(-len(runs) // across)
        for row in range(rows + 1):
            flow.page.rule((left, top + row * height, across * width, 0), RULE, 1)
        for column in range(across + 1):
            flow.page.rule((left + column * width, top, 0, rows * height), RULE, 1)
        for n, run in enumerate(runs):
            writer.add(labels[run.sku], run, left + n % across * width, top + n // across * height)


def _legend(labels: Sequence[Label]) -> str:
    """What a sheet of these labels lacks or guesses, the most serious only."""
    if any(label.price is None for label in labels):
        return tr("Where the shelf price is not known, the label has none. Write it in.")
    if any(label.size is None for label in labels):
        return tr("Where the pack's size is not known, the label has no unit price. Write it in.")
    if any(label.is_size_guessed for label in labels):
        return tr("Some sizes are guessed from the item's name. Check them against the pack.")
    return ""


class _LabelWriter:
    """Sets labels of one size on the flow's current page. `x` and `y` are a label's top left corner."""

    def __init__(self, flow: Flow, contents: Contents, size: LabelSize, prices: PriceText) -> None:
        self._flow = flow
        self._contents = contents
        self._size = size
        self._prices = prices
        self._width = size.width * MM
        self._room = self._width - 2 * _PAD
        self._names = [TextStyle(round(each * size.scale), bold=True) for each in (32, 27, 24, 21)]
        tallest = size.price_height * MM * 1.15
        self._price_styles = [TextStyle(round(tallest * share), bold=True) for share in (1, 0.84, 0.68, 0.54, 0.4)]
        self._pack = TextStyle(round(26 * size.scale))
        self._unit_styles = [TextStyle(round(each * size.scale), bold=True) for each in (27, 23, 19, 15)]
        self._fact = TextStyle(round(23 * min(size.scale, 1.15)))
        self._prices_foot = _NAME_TOP + (size.name_height + size.price_height) * MM
        self._bars_foot = size.height * MM - self._fact.size - 1.2 * MM

    def add(self, label: Label, run: Any, x: float, y: float) -> None:
        self._add_name(label.name, x, y)
        self._add_prices(label, x, y)
        bars_width = self._bars_width(label.barcode)
        zone = self._width if label.barcode is None else bars_width * (1 + 2 * _QUIET_MODULES / _modules(label.barcode))
        height = self._size.bars_height * MM
        if self._width - zone >= _PLACE_WIDTH:
            # The same for all short codes, so that a sheet's places line up.
            zone = max(zone, self._width * 2 / 3)
            self._add_place_beside(label, run, x + zone, y, self._width - zone - MM)
        else:
            zone = self._width
            self._add_place_above(run, x, y + self._bars_foot - height)
            height -= self._fact.leading + 0.4 * MM
        self._add_barcode(label, x + zone / 2, y + self._bars_foot, bars_width, height, zone)

    def _add_name(self, name: str, x: float, y: float) -> None:
        metrics = self._flow.metrics
        for style in self._names:
            most = max(1, int(self._size.name_height * MM / (style.size * _NAME_LEADING)))
            lines = metrics.wrap(name, style, self._room, most)
            if not lines[-1].endswith("…"):
                break
        for n, line in enumerate(lines):
            indent = self._room - metrics.width(line, style) if is_right_to_left(line) else 0
            self._flow.page.write(x + _PAD + indent, y + _NAME_TOP + n * style.size * _NAME_LEADING, line, style)

    def _add_prices(self, label: Label, x: float, y: float) -> None:
        """The price on the right, and the pack's size over its unit price on the left. No price is ever cut short."""
        metrics, page = self._flow.metrics, self._flow.page
        price = self._prices.price(label.price) if label.price else ""
        unit_price = self._prices.unit_price(label.price, label.size) if label.price and label.size else ""
        unit_style = self._largest(unit_price, self._unit_styles, self._room * 0.55)
        price_room = self._room - max(metrics.width(unit_price, unit_style), self._room / 4) - 1.5 * MM
        style = self._largest(price, self._price_styles, price_room)
        width = metrics.width(price, style)
        foot = y + self._prices_foot
        page.write(x + self._width - _PAD - width, foot - style.size, price, style)
        page.write(x + _PAD, foot - unit_style.size, unit_price, unit_style)
        pack = self._line(label.size_text, self._pack, self._room - width - MM)
        page.write(x + _PAD, foot - self._unit_styles[0].size - self._pack.leading, pack, self._pack)

    def _place(self, run: Any) -> tuple[str, list[str], str]:
        """The label's aisle or category, the parts of its spot there, and its facings."""
        number = tr("no. {0}").format(run.position)
        facings = tr("1 facing") if run.facings == 1 else tr("{0} facings").format(self._contents.number(run.facings))
        if not self._contents.placed:
            return run.category, [number], facings
        return (
            tr("Aisle {0}").format(run.aisle),
            [tr("bay {0}, shelf {1},").format(run.bay, run.shelf), number],
            facings,
        )

    def _add_place_beside(self, label: Label, run: Any, left: float, y: float, room: float) -> None:
        area, spot, facings = self._place(run)
        style = self._fact
        most = int((self._size.bars_height * MM + style.leading) / style.leading)
        lines = [*spot[:-1], f"{spot[-1]}, {facings}"]
        if self._flow.metrics.width(lines[-1], style) > room:
            lines[-1:] = [f"{spot[-1]},", facings]
        if run.sku != label.code and len(lines) + 1 < most:
            lines += self._flow.metrics.wrap(run.sku, style, room, min(2, most - len(lines) - 1))
        lines[:0] = self._flow.metrics.wrap(f"{area},", style, room, min(3, most - len(lines)), sentence=True)
        top = y + self._bars_foot + style.leading - len(lines) * style.leading
        for n, line in enumerate(lines):
            self._flow.page.write(left, top + n * style.leading, line, style)

    def _add_place_above(self, run: Any, x: float, top: float) -> None:
        """The place in one line, where a long aisle or category gives way."""
        area, spot, facings = self._place(run)
        metrics = self._flow.metrics
        rest = f", {' '.join(spot)}, {facings}"
        style = self._largest(area + rest, [self._fact, _SMALL_FACT], self._room)
        area = metrics.wrap(area, style, max(self._room - metrics.width(rest, style), 4 * MM), 1, sentence=True)[0]
        self._flow.page.write(x + _PAD, top, area + rest, style)

    def _bars_width(self, barcode: Barcode | None) -> float:
        if barcode is None:
            return 0
        fits = (_modules(barcode) + 2 * _QUIET_MODULES) * _USUAL_DOTS * _DOT <= self._width
        return _modules(barcode) * (_USUAL_DOTS if fits else _FEWEST_DOTS) * _DOT

    def _add_barcode(self, label: Label, middle: float, foot: float, width: float, height: float, room: float) -> None:
        caption = label.code
        if label.barcode is None:
            self._write_centred(tr("No barcode can hold this code:"), middle, foot - 3 * MM, room)
        else:
            left = round((middle - width / 2) / _DOT) * _DOT
            self._flow.page.draw(partial(_draw_bars, label.barcode), (left, foot - height, width, height))
            if label.barcode.mistyped:
                caption = tr("{0} (wrong check digit)").format(caption)
        self._write_centred(caption, middle, foot + 0.1 * MM, room)

    def _write_centred(self, text: str, middle: float, top: float, room: float) -> None:
        style = self._largest(text, [self._fact, _SMALL_FACT], room - 2 * MM)
        line = self._line(text, style, room - 2 * MM)
        self._flow.page.write(middle - self._flow.metrics.width(line, style) / 2, top, line, style)

    def _line(self, text: str, style: TextStyle, room: float) -> str:
        return self._flow.metrics.wrap(text, style, room, 1)[0] if text else ""

    def _largest(self, text: str, styles: Sequence[TextStyle], room: float) -> TextStyle:
        """The first of these styles in which the text fits, else the last."""
        return next((style for style in styles if self._flow.metrics.width(text, style) <= room), styles[-1])


def _modules(barcode: Barcode) -> int:
    return len(barcode.modules)


def _draw_bars(barcode: Barcode, painter: QPainter, box: QRectF) -> None:
    painter.translate(box.x(), box.y())
    painter.scale(box.width() / _modules(barcode), box.height())
    painter.setBrush(QColor(BLACK))
    painter.drawRects(list(starmap(_bar, barcode.bars)))


@cache
def _bar(first: int, end: int) -> QRectF:
    return QRectF(first, 0, end - first, 1)
