"""This month's list: what the sales and the calendar ask of the manager, each with the click that deals with it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QGridLayout, QPushButton, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from shelfplanner.routine.this_month import (
    Chore,
    Kind,
    by_kind,
    section_of,
    this_month,
    with_chores_done,
    with_chores_left,
)
from shelfplanner.store.values import Store
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.messages import plain_label, tooltip, tr

_SHOWN_AT_FIRST = 4
_SHOWN_MORE = 40
# Their answer is a plan of their categories.
_PLANNED: tuple[Kind, ...] = ("no place", "season begins", "season ends")


class _Words(NamedTuple):
    title: str
    for_one: str
    for_all: str
    # What the click does, as a tooltip.
    effect: str


def _words(kind: Kind) -> _Words:
    plans_season = tr("Plans their categories for the day on which the season changes.")
    return {
        "dead": _Words(
            tr("Stopped selling"), tr("Drop it"), tr("Drop them all"),
            tr("Marked Never stock: the next plan takes them off and uses their space."),
        ),
        "silent": _Words(
            tr("No sale lately: check the stock"), tr("It ran out"), tr("They all ran out"),
            tr("Marked as out of stock, so that those days do not count against them."),
        ),
        "no place": _Words(
            tr("New, with no place"), tr("Find a place"), tr("Find them places"),
            tr("Plans their categories, with the new lines in them."),
        ),
        "runs out": _Words(
            tr("Keep running out"), tr("One more facing"), tr("One more facing each"),
            tr("Min facings is raised, so the next plan gives them one more."),
        ),
        "season begins": _Words(tr("Coming into season"), tr("Bring it in"), tr("Bring them in"), plans_season),
        "season ends": _Words(tr("Going out of season"), tr("Take it out"), tr("Take them out"), plans_season),
        "new label": _Words(
            tr("New prices"), tr("Print its label"), tr("Print the labels"),
            tr("Shelf-edge labels with the new prices, for just these."),
        ),
    }[kind]  # fmt: skip


class ThisMonth(QScrollArea):
    # `chores` has changed.
    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(widgetResizable=True)
        self._workspace, self._document = workspace, workspace.document
        self.chores: tuple[Chore, ...] = ()
        # Each kind's button for all of its entries, and each shown entry's own two.
        self.all_buttons: dict[Kind, QPushButton] = {}
        self.buttons: dict[tuple[Kind, str], tuple[QPushButton, QPushButton]] = {}
        # The store that the list is of, and the last that one was asked for.
        self._store: Store | None = None
        self._asked: Store | None = None
        self._shown: dict[Kind, int] = {}
        self._task = LatestTask(workspace.tasks, self)
        theme.with_role(self, "bare")
        self.setAccessibleName(self.tr("This month's list"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._document.opened.connect(lambda: self._take(None, ()))
        self._document.draft_changed.connect(self._enable)

    def refresh(self) -> None:
        """Work the list out again, if the data has changed."""
        checked = self._document.checked
        if checked is None or checked.store is self._asked:
            return
        store = self._asked = checked.store
        if store is None:
            self._task.cancel()
            self._take(None, ())
        else:
            self._task.start("", lambda task: this_month(store), partial(self._take, store))

    def _take(self, store: Store | None, chores: tuple[Chore, ...]) -> None:
        self._store, self.chores = store, chores
        self._fill()
        self.changed.emit()

    def _enable(self) -> None:
        """A list of older data must not be acted on."""
        checked = self._document.checked
        if (holder := self.widget()) is not None:
            holder.setEnabled(checked is not None and checked.store is self._store)

    def _fill(self) -> None:
        self.all_buttons, self.buttons = {}, {}
        holder, scrolled = QWidget(), self.verticalScrollBar().value()
        grid, column = QGridLayout(), QVBoxLayout(holder)
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(0, 1)
        for kind, own in by_kind(self.chores).items():
            self._add_group(grid, kind, own)
        column.setContentsMargins(0, 0, 6, 0)
        column.addLayout(grid)
        column.addStretch()
        # A button of the old list may be in the middle of its click.
        if (old := self.takeWidget()) is not None:
            old.setParent(self)
            old.hide()
            old.deleteLater()
        self.setWidget(holder)
        holder.setBackgroundRole(QPalette.ColorRole.Base)
        self.verticalScrollBar().setValue(scrolled)
        self._enable()

    def _add_group(self, grid: QGridLayout, kind: Kind, chores: list[Chore]) -> None:
        words, number = _words(kind), self._workspace.formats.number
        row = grid.rowCount()
        grid.setRowMinimumHeight(row, 8)
        grid.addWidget(plain_label(f"{words.title} ({number(len(chores))})", "heading"), row + 1, 0, 1, 2)
        if len(chores) > 1:
            button = self.all_buttons[kind] = _button(words.for_all, words.effect, partial(self._do, chores))
            grid.addWidget(button, row + 1, 2, 1, 2)
        shown = self._shown.get(kind, _SHOWN_AT_FIRST)
        # A link for one more would take that one's line.
        shown += len(chores) == shown + 1
        for chore in chores[:shown]:
            self._add_entry(grid, chore, words)
        if len(chores) > shown:
            text = self.tr("{count} more…").format(count=number(len(chores) - shown))
            more = theme.with_role(_button(text, "", partial(self._show_more, kind, shown)), "link")
            grid.addWidget(more, grid.rowCount(), 0, Qt.AlignmentFlag.AlignLeft)

    def _add_entry(self, grid: QGridLayout, chore: Chore, words: _Words) -> None:
        row, label = grid.rowCount(), chore.item.label
        name = plain_label(label)
        name.setToolTip(tooltip(f"{label}\n{chore.sku}, {chore.item.category}"))
        name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        if chore.kind == "new label":
            leave = _button(self.tr("Done"), self.tr("Its label is right already."), partial(self._leave, [chore]))
        else:
            tip = self.tr("Takes it off the list for a while, and changes nothing.")
            leave = _button(self.tr("Leave it"), tip, partial(self._leave, [chore]))
        buttons = self.buttons[chore.kind, chore.sku] = (
            _button(words.for_one, words.effect, partial(self._do, [chore])),
            leave,
        )
        grid.addWidget(name, row, 0)
        grid.addWidget(plain_label(self._detail(chore), "muted"), row, 1)
        for column, button in enumerate(buttons, 2):
            button.setAccessibleName(f"{button.text()}: {label}")
            grid.addWidget(theme.with_role(button, "link"), row, column, Qt.AlignmentFlag.AlignLeft)

    def _detail(self, chore: Chore) -> str:
        formats, item = self._workspace.formats, chore.item
        day = formats.day(chore.day) if chore.day else ""
        if chore.kind in ("dead", "silent"):
            return self.tr("last sold {day}").format(day=day) if day else self.tr("no sale on record")
        if chore.kind == "no place":
            return self.tr("{units} a week expected").format(units=formats.number(chore.weekly_units, 1))
        if chore.kind == "runs out":
            return self.tr("facings now: {count}").format(count=item.current_facings) if item.current_facings else ""
        if chore.kind == "new label":
            currency = self._store.currency if self._store else ""
            old, new = (formats.money(price or 0, currency) for price in (item.label_price, item.price))
            return self.tr("{old} → {new}").format(old=old, new=new)
        if day:
            return self.tr("from {day}").format(day=day)
        return self.tr("in season now") if chore.kind == "season begins" else self.tr("out of season now")

    def _show_more(self, kind: Kind, shown: int) -> None:
        self._shown[kind] = shown + _SHOWN_MORE
        self._fill()

    def _do(self, chores: Sequence[Chore]) -> None:
        if (store := self._store) is None:
            return
        kind, words = chores[0].kind, _words(chores[0].kind)
        if kind == "new label":
            self._print_labels(store, chores)
            return
        if (draft := with_chores_done(self._document.draft, store, chores)) != self._document.draft:
            self._document.change_draft(words.for_one if len(chores) == 1 else words.for_all, draft)
        if kind not in _PLANNED:
            self._workspace.said.emit(words.effect)
        elif chores[0].item.current_facings is None:
            # A category's own space is not known.
            self._workspace.optimiser.start()
        else:
            self._workspace.optimiser.start(section_of(store, chores))

    def _leave(self, chores: Sequence[Chore]) -> None:
        if self._store is not None:
            draft = with_chores_left(self._document.draft, self._store, chores)
            self._document.change_draft(self.tr("Take off this month's list"), draft)

    def _print_labels(self, store: Store, chores: Sequence[Chore]) -> None:
        from ui.reports.price_labels import PriceLabelsDialog

        dialog = PriceLabelsDialog(self._workspace, self.window(), store, frozenset(chore.sku for chore in chores))
        dialog.accepted.connect(partial(self._leave, chores))
        dialog.open()


def _button(text: str, tip: str, on_click: Callable[[], None]) -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tooltip(tip))
    button.clicked.connect(lambda: on_click())
    return button
