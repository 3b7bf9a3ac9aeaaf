"""The dialog in which one of the shop's rules is put together, with its sentence and today's figure."""

from collections import defaultdict
from dataclasses import astuple, fields

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit, QStackedWidget, QWidget

from shelfplanner.advice.rule_figures import standing
from shelfplanner.errors import InputError
from shelfplanner.plan import Plan
from shelfplanner.store.columns import CATEGORIES, ITEMS, RULES
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.editing import shown_rows, with_changes
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.shop_rules import (
    SHARE_RULES,
    item_column,
    number_in,
    plain,
    row_faults,
)
from shelfplanner.store.values import ShopRule
from ui.pages.data.form import FormDialog
from ui.session.workspace import Workspace
from ui.widgets.cell_text import CellText
from ui.widgets.messages import plain_label, tr
from ui.widgets.number_box import NumberBox

# The columns of Items that are offered, where some item fills them. A workbook may name any other.
_COLUMNS = ("brand", "supplier", "sub_category", "sku", "quality", "size", "colour")

# By column key and SKU: the labels that are only guessed.
Guesses = dict[str, dict[str, str]]


class RuleDialog(FormDialog):
    """Adds a rule, or changes the one in row `index` of the Rules table."""

    def __init__(
        self, parent: QWidget, workspace: Workspace, index: int | None, today: Plan | None, guesses: Guesses
    ) -> None:
        title, verb = (tr("Add a rule"), tr("Add")) if index is None else (tr("Change the rule"), tr("Change"))
        lead = tr("Every plan keeps your rules, even where that earns less.")
        super().__init__(parent, workspace.document, CellText(workspace.formats), title, lead, verb)
        self.setMinimumWidth(540)
        draft = self.document.draft
        self._index = len(draft.rules) if index is None else index
        self._today = today
        self._guesses = guesses
        self._make_fields()
        row = Row() if index is None else draft.rules[index]
        self._offer(row)
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self.column.currentIndexChanged.connect(self._list_values)
        self.value.currentTextChanged.connect(self._list_categories)
        for signal in (self.category.currentIndexChanged, self.amount.valueChanged, self.shelves.textChanged):
            signal.connect(self._preview)
        self._preview()

    def changed(self, draft: Draft) -> Draft:
        rule = self._rule()
        key = self.column.currentData()
        # A rule goes by what the table says, so a guessed label that it names becomes the items' own.
        guessed = {sku for sku, label in self._guesses.get(key, {}).items() if plain(label) == plain(rule.value)}
        confirmed = {n: {key: rule.value} for n, row in enumerate(draft.items) if row.text("sku") in guessed}
        cells = dict(zip((each.name for each in fields(rule)), astuple(rule), strict=True))
        return with_changes(with_changes(draft, ITEMS.key, confirmed), RULES.key, {self._index: cells})

    def _make_fields(self) -> None:
        self.kind = self._add_box(tr("&Rule"))
        for kind, (text, _, _) in _kinds().items():
            self.kind.addItem(text, kind)
        self.column = self._add_box(tr("&For"))
        self.value = self._add_box(tr("&Which"))
        self.value.setEditable(True)
        self.value.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        completer = self.value.completer()
        assert completer is not None
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        self.category = self._add_box(tr("&In"))
        self.amount = NumberBox()
        self.amount.setAccessibleName(tr("Amount"))
        self.shelves = QLineEdit(placeholderText=tr("Such as 1, 2. Shelf 1 is the lowest."))
        self.shelves.setAccessibleName(tr("Shelves"))
        self._amounts = QStackedWidget()
        self._amounts.addWidget(self.amount)
        self._amounts.addWidget(self.shelves)
        self._amounts.setFixedHeight(self.amount.sizeHint().height())
        self.form.addRow(tr("&Amount"), self._amounts)
        self.sentence = plain_label(role="heading", wrap=True)
        self.sentence.setContentsMargins(0, 10, 0, 0)
        self.figure = plain_label(role="muted", wrap=True)
        self.form.addRow(self.sentence)
        self.form.addRow(self.figure)

    def _add_box(self, label: str) -> QComboBox:
        box = QComboBox(maxVisibleItems=14)
        box.setAccessibleName(label.replace("&", ""))
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.form.addRow(label, box)
        return box

    def _offer(self, row: Row) -> None:
        """Fill the fields from a row, as far as its cells can be used."""
        named = item_column(row.text("column")) if row.text("value") else None
        names = {"sku": tr("One item"), "brand": tr("A brand"), "supplier": tr("A supplier")}
        names["sub_category"] = tr("A sub-category")
        for key in dict.fromkeys([*_COLUMNS, *([named.key] if named else [])]):
            if (named and key == named.key) or self._labels(key):
                self.column.addItem(names.get(key, tr(ITEMS.by_key[key].header)), key)
        self.column.addItem(tr("All items"), "")
        self.kind.setCurrentIndex(max(0, self.kind.findData(plain(row.text("rule")))))
        self.column.setCurrentIndex(self.column.findData(named.key if named else "") if row.cells else 0)
        self._follow_kind()
        self._list_values()
        if named:
            known = [plain(self.value.itemData(n)) for n in range(self.value.count())]
            if plain(row.text("value")) in known:
                self.value.setCurrentIndex(known.index(plain(row.text("value"))))
            else:
                self.value.setCurrentText(row.text("value"))
            self._list_categories()
        if row.cells:
            self.category.setCurrentIndex(max(0, self.category.findData(row.text("category"))))
        if self.kind.currentData() == "shelves":
            self.shelves.setText(row.text("amount"))
        elif (amount := number_in(row.text("amount"))) is not None:
            self.amount.setValue(amount)

    def _labels(self, key: str) -> dict[str, set[str]]:
        """The labels in a column of Items, given or guessed, each with its items' categories."""
        found = defaultdict(set)
        guessed = self._guesses.get(key, {})
        for row in self.document.draft.items:
            if row.in_use and (label := row.text(key) or guessed.get(row.text("sku"))):
                found[label].add(row.text("category"))
        return found

    def _follow_kind(self) -> None:
        kind = self.kind.currentData()
        _, unit, usual = _kinds()[kind]
        field = self.shelves if kind == "shelves" else self.amount
        self._amounts.setCurrentWidget(field)
        self._amounts.setFocusProxy(field)
        self.amount.setDecimals(0 if kind == "min items" else 2 if kind == "min cases" else 1)
        self.amount.setRange(0, 100 if kind in SHARE_RULES else 100_000)
        self.amount.setSuffix(unit)
        self.amount.setValue(usual)
        self._preview()

    def _list_values(self) -> None:
        key = self.column.currentData()
        self._categories_of = self._labels(key) if key else {}
        names = {row.text("sku"): row.text("name") for row in self.document.draft.items} if key == "sku" else {}
        shown = {f"{names[label]} ({label})" if names.get(label) else label: label for label in self._categories_of}
        self.value.blockSignals(True)
        self.value.clear()
        for text in sorted(shown, key=str.casefold):
            self.value.addItem(text, shown[text])
        self.value.blockSignals(False)
        self.form.setRowVisible(self.value, bool(key))
        self._list_categories()

    def _list_categories(self) -> None:
        """Offer the chosen group's categories, or else all."""
        chosen = self.category.currentData()
        own = self._categories_of.get(self._chosen_value() or "")
        names = [row.text("name") for row in shown_rows(self.document.draft, CATEGORIES.key)]
        self.category.clear()
        self.category.addItem(tr("Each category that it is in") if own else tr("Each category"), "")
        for name in names:
            if name and (not own or name in own):
                self.category.addItem(name, name)
        self.category.setCurrentIndex(1 if self.category.count() == 2 else max(0, self.category.findData(chosen)))
        self._preview()

    def _chosen_value(self) -> str | None:
        at = self.value.findText(self.value.currentText().strip(), Qt.MatchFlag.MatchFixedString)
        return None if at < 0 else self.value.itemData(at)

    def _rule(self) -> ShopRule:
        """The rule in the fields. Raises InputError if it is not complete."""
        kind = self.kind.currentData()
        key = self.column.currentData()
        value = self._chosen_value() if key else ""
        if value is None:
            raise InputError(tr("No item has that. Type a part of it, and pick one from the list."))
        if not key and kind in SHARE_RULES:
            raise InputError(tr("Choose whose share it is, such as a brand's or a supplier's."))
        amount = self.shelves.text().strip() if kind == "shelves" else f"{self.amount.value():.10g}"
        if any(row_faults({"rule": kind, "amount": amount})):
            raise InputError(tr("Enter shelf numbers, such as 1, 2. Shelf 1 is the lowest."))
        return ShopRule(kind, amount, ITEMS.by_key[key].header if key else "", value, self.category.currentData() or "")

    def _preview(self) -> None:
        self.refusal.hide()
        wording = self.text.formats.wording
        try:
            rule = self._rule()
        except InputError as error:
            self.sentence.setText("…")
            self.figure.setText(error.text(wording))
            return
        self.sentence.setText(rule_text(rule, self.document.draft, self.text))
        lines = []
        if self._today is not None:
            lines.append(tr("Today: {figure}").format(figure=standing(self._today, rule).figure.text(wording)))
        guessed = set(self._guesses.get(self.column.currentData(), {}).values())
        if plain(rule.value) in map(plain, guessed):
            lines.append(tr("This group is guessed. The rule keeps the guess as your own."))
        self.figure.setText("\n".join(lines))


def rule_text(rule: ShopRule, draft: Draft, text: CellText) -> str:
    """A rule's sentence, with an item's name in place of its SKU."""
    if item_column(rule.column) is ITEMS.by_key["sku"]:
        name = next((row.text("name") for row in draft.items if row.text("sku") == rule.value), "")
        rule = ShopRule(rule.rule, rule.amount, "Name", name, rule.category) if name else rule
    return sentence(rule).text(text.formats.wording)


def _kinds() -> dict[str, tuple[str, str, float]]:
    """By rule: its name, its amount's unit, and a usual amount."""
    return {
        "min share": (tr("At least a share of the space"), " %", 30),
        "max share": (tr("At most a share of the space"), " %", 30),
        "min items": (tr("At least a number of lines"), " " + tr("lines"), 2),
        "min days": (tr("At least so many days of stock"), " " + tr("days"), 2),
        "max days": (tr("At most so many days of stock"), " " + tr("days"), 28),
        "min cases": (tr("At least so many cases on the shelf"), " " + tr("cases"), 1),
        "shelves": (tr("Only on certain shelves"), "", 0),
    }
