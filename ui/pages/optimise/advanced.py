"""The search's settings. They belong to the project, so each change is an undo step."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QPushButton, QSpinBox, QWidget

from shelfplanner.settings import METHODS, SearchSettings
from ui.session.document import Document
from ui.widgets import theme
from ui.widgets.messages import plain_label, tooltip, tr


def change_settings(document: Document, settings: SearchSettings) -> None:
    project = document.project
    if settings == project.settings:
        return
    plan, before, after = project.plan, project.settings.max_changes, settings.max_changes
    if plan is not None and plan.search is not None and before is not None and (after is None or after > before):
        # Its bound held only for plans within the old limit.
        plan = replace(plan, search=replace(plan.search, upper_bound=None))
    document.change(tr("Change search settings"), replace(project, plan=plan, settings=settings))


class Advanced(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        theme.with_role(self, "card")
        self._document = document
        self._grid = QGridLayout(self)
        self._grid.setHorizontalSpacing(12)
        self._grid.setVerticalSpacing(3)
        self.method = QComboBox()
        names = {"tuned": self.tr("Tuned (best)"), "published": self.tr("As published")}
        for method in METHODS:
            self.method.addItem(names[method], method)
        self.method.activated.connect(lambda: self.change("method", self.method.currentData()))
        self._add(
            self.tr("Method"),
            self.tr("As published is the research paper's algorithm: slower, and it cannot say how good its plan is."),
            self.method,
        )

        self.numbers: dict[str, QSpinBox] = {}
        automatic, no_limit = self.tr("Automatic"), self.tr("No limit")
        # One below a setting's least value stands for "not set".
        for name, least, most, unset, title, tip in (
            ("max_changes", 0, 10**6, no_limit, self.tr("Most items to change"),
             self.tr("At most this many items get other facings or another shelf.")),
            ("time_limit", 1, 86_400, no_limit, self.tr("Time limit (seconds)"),
             self.tr("The search ends by itself when more time would not pay. A limit can end it sooner.")),
            ("generations", 1, 10**9, automatic, self.tr("Rounds"), self.tr("The most generations of the search.")),
            ("population", 2, 1000, automatic, self.tr("Plans a round"), self.tr("The size of the population.")),
            ("seed", 0, 2**31 - 1, "", self.tr("Seed"), self.tr("Another seed tries other plans along the way.")),
        ):  # fmt: skip
            box = self.numbers[name] = QSpinBox(minimum=least - bool(unset), maximum=most)
            box.setSpecialValueText(unset)
            box.setKeyboardTracking(False)
            box.valueChanged.connect(partial(self._change_number, name))
            self._add(title, tip, box)

        self.reset = QPushButton(self.tr("Use the defaults"))
        self.reset.clicked.connect(lambda: change_settings(document, SearchSettings()))
        self._grid.addWidget(self.reset, 1, self._grid.columnCount())
        document.changed.connect(self._refresh)
        self._refresh()

    def _add(self, title: str, tip: str, field: QWidget) -> None:
        label, column = plain_label(title, "muted"), self._grid.count() // 2
        label.setBuddy(field)
        field.setAccessibleName(title)
        field.setMinimumWidth(90)
        for row, widget in enumerate((label, field)):
            widget.setToolTip(tooltip(tip))
            self._grid.addWidget(widget, row, column)
        self._grid.setColumnStretch(column, 1)

    def _change_number(self, name: str, value: int) -> None:
        box = self.numbers[name]
        self.change(name, None if box.specialValueText() and value == box.minimum() else value)

    def change(self, name: str, value: object) -> None:
        settings = replace(self._document.project.settings, **{name: value})  # type: ignore[arg-type]
        change_settings(self._document, settings)

    def _refresh(self) -> None:
        settings = self._document.project.settings
        self.method.setCurrentIndex(METHODS.index(settings.method))
        for name, box in self.numbers.items():
            value = getattr(settings, name)
            box.blockSignals(True)
            box.setValue(box.minimum() if value is None else min(box.maximum(), int(-(-value // 1))))
            box.blockSignals(False)
        self.reset.setEnabled(settings != SearchSettings())
