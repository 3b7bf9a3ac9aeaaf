"""The chosen section: what it is worth, what is planned for it, and the buttons that scan, plan and tick it off."""

from PySide6.QtWidgets import QPushButton

from shelfplanner.layout.edits import pinned_skus
from shelfplanner.plan import Plan
from shelfplanner.settings import Section
from ui.pages.shelves.controls import ActionButton, Controls
from ui.pages.shelves.descriptions import share_text
from ui.pages.shelves.oddities import OddityList
from ui.pages.shelves.sections import share_of, skus_in
from ui.pages.shelves.side_card import SideCard
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.messages import plain_label
from ui.widgets.store_text import StoreText

_RULES_SHOWN = 4


class SectionPanel(SideCard):
    def __init__(self, workspace: Workspace, controls: Controls) -> None:
        super().__init__()
        self._workspace, self._controls = workspace, controls
        self.name, self.status = plain_label(role="heading", wrap=True), plain_label(wrap=True)
        self.caution, self.held = plain_label(role="muted", wrap=True), plain_label(wrap=True)
        self.rules = plain_label(role="error", wrap=True)
        self.oddities = OddityList(workspace)
        self._buttons = {action: ActionButton(action) for action in (*controls.section_actions, controls.release_all)}
        self._section = Section()
        self.measure = QPushButton(self.tr("Measure from a photo…"))
        self.measure.clicked.connect(lambda: workspace.measure_requested.emit(next(iter(self._section.bays), None)))
        hint = self.tr(
            "Click a bay, an aisle's name or a category to choose it; Ctrl+click adds more. "
            "Double-click to zoom in, then drag a pack or a shelf. Right-click to add a shelf or pack photos."
        )
        self.hint = plain_label(hint, "muted", wrap=True)
        column = self.column
        *buttons, release = self._buttons.values()
        for part in (self.name, self.status, *buttons, self.measure, self.held, release, self.caution, self.rules):
            part.setMinimumWidth(1)
            column.addWidget(part)
        column.addWidget(self.oddities, 100)
        column.addStretch(1)
        column.addWidget(self.hint)

    def show_section(self, section: Section, drawn: Plan | None, planned: Plan | None) -> None:
        """`drawn` is the `planned` one, or else today's shelves."""
        controls, workspace = self._controls, self._workspace
        checked, idle = workspace.document.checked, not workspace.optimiser.running
        store = checked.store if checked and checked.store else drawn.store if drawn else None
        surveyed = {run.board[:2] for run in store.positions} if store else set()
        # An aisle or a bay can be planned by itself only once it is known what stands there.
        unscanned = bool(section.aisles or section.bays) and not any(section.holds_bay(*bay) for bay in surveyed)
        # A bay with no positions may also be new, and planning it fills it.
        is_known_empty = unscanned and bool(surveyed) and store is not None and not store.positions_partial
        unscanned &= not is_known_empty
        skus = skus_in(planned, section) if planned else set()
        pins = len(pinned_skus(drawn)) if drawn else 0
        controls.show_section(section, is_part=bool(planned and len(skus) < len(planned.changes.changes)))
        self.oddities.show_section(section)
        for action, offered in (
            (controls.plan, store is not None and (bool(surveyed) or not unscanned)),
            (controls.tidy, bool(section and surveyed) and not (unscanned or is_known_empty)),
            (controls.print, bool(skus)),
            (controls.tick_off, bool(skus)),
            (controls.scan, bool(workspace.document.draft.items)),
            (controls.release_all, pins > 0),
        ):
            action.setEnabled(offered and idle)
            self._buttons[action].setVisible(offered)
        self._section = section
        self.measure.setVisible(bool(surveyed) and not (unscanned or is_known_empty) and idle)
        first = controls.scan if unscanned or store is None else controls.print if skus else controls.plan
        for action, button in self._buttons.items():
            theme.with_role(button, "primary" if action is first else "")
        self.hint.setVisible(drawn is not None and not skus)
        self.name.setText(workspace.formats.section(section))
        held = self.tr("1 item is pinned") if pins == 1 else self.tr("{count} items are pinned").format(count=pins)
        for label, text in (
            (self.status, self._status(section, planned, skus, unscanned) if idle else self.tr("Planning…")),
            (self.held, self.tr("{pinned}: planning keeps what you set by hand.").format(pinned=held) * (pins > 0)),
            (self.caution, self._caution(section, drawn) if drawn else ""),
            (self.rules, self._rules(planned) if planned else ""),
        ):
            label.setText(text)
            label.setVisible(bool(text))

    def _status(self, section: Section, planned: Plan | None, skus: set[str], unscanned: bool) -> str:
        formats = self._workspace.formats
        if planned and skus and planned.today:
            text = share_text(share_of(planned, skus), planned, formats)
            return text + "\n" + self.tr("Scan it to plan it by itself.") if unscanned else text
        if unscanned and self._controls.plan.isEnabled():
            return self.tr("Nothing is known to stand here. Scan it or, if it is empty, plan it to fill it.")
        if unscanned:
            return self.tr("Scan it to plan it by itself.")
        if planned and skus:
            return ""
        if planned and planned.search and (planned.search.section or Section()) == section:
            just_planned = self._workspace.optimiser.plan is planned
            return (
                self.tr("Nothing here is worth changing.") if just_planned else self.tr("Nothing is left to do here.")
            )
        ranking = self._workspace.ranking
        worth = next((each for each in ranking.sections if each.section == section), None)
        checked = self._workspace.document.checked
        if worth and worth.changes and checked and checked.store:
            words = StoreText(formats, checked.store)
            text = self.tr("A reset would bring {gain}, for about {time} of work.")
            return text.format(gain=words.each_period(words.gain(worth.gain)), time=formats.duration(worth.hours))
        if worth:
            return self.tr("Nothing here is worth changing.")
        return self.tr("No change is planned here.") if planned else ""

    def _caution(self, section: Section, drawn: Plan) -> str:
        items = {item.sku: item for item in drawn.store.items if "width_cm" in item.guessed}
        named = section.named_skus(drawn.store)
        guessed = {
            run.sku
            for run in drawn.placements or ()
            if run.sku in items
            if not section or section.holds_bay(run.aisle, run.bay) or run.sku in named
        }
        text = self.tr("Estimated widths: {count}. To be sure that a plan fits, measure their bays from a photo.")
        lines = [text.format(count=len(guessed))] if guessed else []
        if not section and (aside := sum(bool(row.get("set_aside")) for row in self._workspace.document.draft.items)):
            text = self.tr("Items set aside, and in no plan: {count}. To plan them too, bring them back under Data.")
            lines.append(text.format(count=aside))
        return "\n\n".join(lines)

    def _rules(self, planned: Plan) -> str:
        """The rules that the plan breaks. Real shelves break some already, which is not the plan's doing."""
        already = planned.today.violations if planned.today and planned.store.positions else ()
        broken = self._workspace.formats.wording.lines(rule for rule in planned.violations if rule not in already)
        more = [self.tr("… and {count} more.").format(count=len(broken) - _RULES_SHOWN)] * (len(broken) > _RULES_SHOWN)
        return "\n".join([self.tr("This plan breaks your rules:"), *broken[:_RULES_SHOWN], *more]) if broken else ""
