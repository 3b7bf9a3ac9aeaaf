"""Drive the import wizard as a manager does."""

from datetime import date

from PySide6.QtCore import QDate, QLocale
from PySide6.QtWidgets import QMenu, QWidget

from ui.pages.importing.flow import import_files
from ui.pages.importing.plan_step import Start
from ui.pages.importing.wizard import ImportWizard
from ui.widgets.formats import Formats


class Shop:
    def __init__(self, qtbot, workspace):
        self.qtbot, self.workspace, self.document = qtbot, workspace, workspace.document
        workspace.formats = Formats(QLocale("en_GB"))
        self.window = QWidget()
        qtbot.addWidget(self.window)

    def settle(self):
        """The wizard that is open once all work is done, if any."""
        self.qtbot.waitUntil(lambda: not self.workspace.tasks.running, timeout=600_000)
        return next((each for each in self.window.findChildren(ImportWizard) if each.isVisible()), None)

    def drop(self, *paths, **options):
        import_files(self.workspace, paths, self.window, **options)
        return self.settle()

    def click(self, button):
        assert button.isVisible() and button.isEnabled()
        button.click()
        return self.settle()

    def choose(self, box, text):
        box.setCurrentText(text)
        assert box.currentText() == text
        box.activated.emit(box.currentIndex())
        self.settle()

    def drop_and_confirm(self, *paths):
        """The wizard at its second step, with every layout confirmed as it was read."""
        wizard = self.drop(*paths)
        self.confirm(wizard)
        return wizard

    def confirm(self, wizard):
        while wizard.step is wizard.roles:
            self.click(wizard.next)

    def answer(self, wizard, question, header, way=None):
        """Choose the column that answers one of the form's questions, and how it does."""
        form = wizard.roles.page.form
        box = form.columns[question]
        texts = map(box.itemText, range(box.count()))
        self.choose(box, next(text for text in texts if text.split("   (")[0] == header))
        if way is not None:
            self.choose(form.ways[question], way)

    def pick(self, menu, text):
        actions = (action for each in (menu, *menu.findChildren(QMenu)) for action in each.actions())
        next(action for action in actions if action.text() == text).trigger()
        self.settle()

    def read_as(self, wizard, column, name):
        self.pick(wizard.roles.page.preview.column_menu(column), name)

    def say_days(self, wizard, first, last):
        for field, day in ((wizard.check.days.last, last), (wizard.check.days.first, first)):
            field.setDate(QDate(day))
            self.settle()

    def finish(self, wizard, start=Start.LATER):
        """Accept whatever is offered."""
        while wizard is not None:
            if wizard.step is wizard.check and wizard.outcome.needs_days:
                self.say_days(wizard, date(2025, 1, 6), date(2025, 1, 12))
            if wizard.step is wizard.plan:
                self.click(wizard.plan.choices[start])
            if wizard.step is wizard.roles:
                self.confirm(wizard)
                continue
            step, wizard = wizard.step, self.click(wizard.next)
            assert wizard is None or wizard.step is not step, wizard.refusal.label.text()

    def column(self, key):
        return [row.get(key) for row in self.document.draft.items]
