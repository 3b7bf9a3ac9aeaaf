"""The plan's changes, each with its reason and a way to say no."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QMenu, QPushButton, QVBoxLayout, QWidget

from shelfplanner.advice.change_reasons import change_reasons
from shelfplanner.comparison import ItemChange
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.store.refusing import with_refusal, without_refusals
from shelfplanner.store.values import Item
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import menu_text, plain_label, tooltip

# What a manager would look at first comes first.
_ORDER = ("out", "in", "fewer", "more", "move")
_REFUSALS_LISTED = 30
# Measuring more rows than this would be slow, so in a longer list each reason keeps to one line.
_MOST_WRAPPED = 300


class ChangesPanel(QWidget):
    """Lists each line that comes, goes or changes. Saying no plans the same section again."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._document = workspace.document
        self._optimiser = workspace.optimiser
        self._plan: Plan | None = None
        self._reasons: dict[str, Note] = {}
        self._explaining = LatestTask(workspace.tasks, self)
        self.listing = Listing(self.tr("The plan's changes"))
        rows = self.listing.verticalHeader()
        rows.setMinimumSectionSize(rows.defaultSectionSize())
        self.reason = plain_label(wrap=True)
        self.refuse_button = QPushButton()
        self.refuse_button.setToolTip(
            tooltip(self.tr("Plans the same section again without this change. Later plans remember it too."))
        )
        self.show_button = theme.with_role(QPushButton(self.tr("Show it")), "link")
        self.refusals_button = QPushButton()
        self.refusals = QMenu(self)
        self.refusals_button.setMenu(self.refusals)
        row = QHBoxLayout()
        row.addWidget(self.refuse_button)
        row.addWidget(self.show_button)
        row.addStretch()
        row.addWidget(self.refusals_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.listing, 1)
        column.addWidget(self.reason)
        column.addLayout(row)
        self.listing.moved.connect(self._follow)
        self.listing.opened.connect(workspace.item_requested.emit)
        self.refuse_button.clicked.connect(self._refuse)
        self.show_button.clicked.connect(lambda: workspace.item_requested.emit(self.listing.chosen))
        self.refusals.aboutToShow.connect(self.list_refusals)
        workspace.formats_changed.connect(self._fill)

    @property
    def has_content(self) -> bool:
        """Whether there is a change to show, or a refusal to take back."""
        plan = self._document.plan
        return plan is not None and bool(plan.changes.count or self._refused())

    def refresh(self) -> None:
        """Follow the plan in hand. Its reasons are worked out in the background."""
        plan = self._document.plan
        if plan is not self._plan:
            self._plan = plan
            self._reasons = {}
            self._explaining.cancel()
            if plan is not None and plan.today is not None and self.has_content:
                self._explaining.start("", lambda _: change_reasons(plan), self._take_reasons)
            self._fill()
        count = len(self._refused())
        # The spaces keep the text clear of the menu's arrow.
        self.refusals_button.setText(self.tr("You said no to {count}").format(count=count) + "  ")
        self.refusals_button.setVisible(bool(count))
        self.refusals_button.setEnabled(not self._optimiser.running)
        self._follow()

    def list_refusals(self) -> None:
        """Fill the menu from which refusals are taken back."""
        texts = {
            "fewer": self.tr("Allow fewer of {name} again"),
            "more": self.tr("Allow more of {name} again"),
            "any": self.tr("Allow changes to {name} again"),
        }
        refused = self._refused()
        self.refusals.clear()
        for item in refused[:_REFUSALS_LISTED]:
            text = menu_text(texts[item.refused].format(name=item.label))
            self.refusals.addAction(text, partial(self._take_back, [item.sku]))
        if len(refused) > 1:
            self.refusals.addSeparator()
            self.refusals.addAction(
                self.tr("Allow all again"), partial(self._take_back, [each.sku for each in refused])
            )

    def _refused(self) -> list[Item]:
        checked = self._document.checked
        plan = self._document.plan
        store = checked.store if checked and checked.store else plan and plan.store
        return [item for item in store.items if item.refused] if store else []

    def _take_reasons(self, reasons: dict[str, Note]) -> None:
        self._reasons = reasons
        self._fill()

    def _fill(self) -> None:
        plan = self._plan
        wording = self._workspace.formats.wording
        changes = [each for each in plan.changes.changes if each.kind in _ORDER] if plan else []
        changes.sort(key=lambda change: _ORDER.index(change.kind))
        lines = []
        for change in changes:
            reason = self._reasons.get(change.sku)
            values = self._action(change), self._name(change.sku), reason.text(wording) if reason else ""
            lines.append(Line(change.sku, values if plan and plan.today else values[:2]))
        headings = [Heading(self.tr("Change")), Heading(self.tr("Item"))]
        # In a first layout everything comes in, so there is no change to explain or to refuse.
        if plan is not None and plan.today is not None:
            headings.append(Heading(self.tr("Why")))
        self.listing.setWordWrap(len(lines) <= _MOST_WRAPPED)
        mode = QHeaderView.ResizeMode.ResizeToContents if self.listing.wordWrap() else QHeaderView.ResizeMode.Fixed
        self.listing.verticalHeader().setSectionResizeMode(mode)
        self.listing.fill(headings, lines, stretch=len(headings) - 1)
        if lines and self.listing.chosen is None:
            self.listing.choose(self.listing.lines.lines[0].key)

    def _name(self, sku: str) -> str:
        assert self._plan is not None
        index = self._plan.model.index_of.get(sku)
        return sku if index is None else self._plan.store.items[index].label

    def _action(self, change: ItemChange) -> str:
        """What is done, with the signs of the printed steps."""
        texts = {
            "out": self.tr("× Take off"),
            "in": self.tr("● Bring in {after}"),
            "fewer": self.tr("▼ {before} → {after}"),
            "more": self.tr("▲ {before} → {after}"),
            "move": self.tr("→ Move"),
        }
        is_resized_move = change.kind == "move" and change.facings_before != change.facings_after
        text = self.tr("→ Move, {before} → {after}") if is_resized_move else texts[change.kind]
        return text.format(before=change.facings_before, after=change.facings_after)

    def _chosen(self) -> ItemChange | None:
        return self._plan.changes.by_sku.get(self.listing.chosen) if self._plan else None

    def _follow(self) -> None:
        """Spell the chosen line's reason out in full, and word the button for its change."""
        change = self._chosen()
        for widget in (self.refuse_button, self.show_button):
            widget.setVisible(change is not None)
        if change is None or self._plan is None:
            self.reason.setText(self.tr("The plan changes nothing."))
            self.reason.show()
            return
        reason = self._reasons.get(change.sku)
        because = reason.text(self._workspace.formats.wording) if reason else "…"
        self.reason.setVisible(self._plan.today is not None and not self.listing.wordWrap())
        self.refuse_button.setVisible(self._plan.today is not None)
        self.reason.setText(self.tr("{name}: {reason}.").format(name=self._name(change.sku), reason=because))
        texts = {
            "out": self.tr("No, keep it"),
            "in": self.tr("No, leave it out"),
            "fewer": self.tr("No, do not cut it"),
            "more": self.tr("No, give it no more"),
            "move": self.tr("No, leave it where it is"),
        }
        self.refuse_button.setText(texts.get(change.kind, ""))
        is_item = change.sku in self._plan.model.index_of
        self.refuse_button.setEnabled(is_item and not self._optimiser.running)

    def _refuse(self) -> None:
        if (change := self._chosen()) is None:
            return

        def edit(project: Project) -> Project:
            return replace(project, draft=with_refusal(project.draft, change.sku, change.kind))

        self._optimiser.replan(self.tr("Refuse the change"), edit, self._optimiser.request.unpinning(change.sku))

    def _take_back(self, skus: list[str]) -> None:
        request = self._optimiser.request
        # A refused move holds its item with a pin.
        for item in self._refused():
            if item.sku in skus and item.refused == "any":
                request = request.unpinning(item.sku)

        def edit(project: Project) -> Project:
            return replace(project, draft=without_refusals(project.draft, skus))

        self._optimiser.replan(self.tr("Allow the change again"), edit, request)
