"""The field that a barcode scanner types into, and the items whose names match what a person types there."""

import time

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from shelfplanner.store.codes import Catalogue, scanned_code, split_count
from ui.pages.shelves.finder import folded

_MATCHES_SHOWN = 30
# Some scanners end each code with two keys: Enter or Tab, in any pair.
_SECOND_KEY_SECONDS = 0.15
# On a French or Czech keyboard a scanned code may begin with - or +, so these wait this long to see what follows.
_SIGN_WAIT_MS = 250
_SIGNS = {"+": "more", "-": "fewer"}
_COMMANDS: dict[int, str] = {Qt.Key.Key_Down: "next", Qt.Key.Key_Up: "previous", Qt.Key.Key_Delete: "remove"}
END_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)


class ScanField(QWidget):
    """Turns keys into entries and commands. Nothing that a scanner types is taken for a command."""

    # A code or a count, as typed.
    entered = Signal(str)
    # The SKU of an item chosen by name.
    named = Signal(str)
    # A key pressed while the field is empty: one of `_COMMANDS` or `_SIGNS`, or "undo".
    commanded = Signal(str)

    def __init__(self, catalogue: Catalogue) -> None:
        super().__init__()
        self.catalogue = catalogue
        self._entered_at = 0.0
        self._sign_timer = QTimer(self, singleShot=True, interval=_SIGN_WAIT_MS)
        self._sign_timer.timeout.connect(self._obey_signs)
        self._words: dict[str, str] = {}
        self.edit = QLineEdit()
        self.edit.setAccessibleName(self.tr("Barcode, or an item's name"))
        self.edit.setMinimumHeight(2 * self.fontMetrics().height() + 4)
        self.edit.installEventFilter(self)
        self.edit.textChanged.connect(self._list_matches)
        self.edit.textEdited.connect(lambda: self._sign_timer.start())
        self.matches = QListWidget()
        self.matches.setAccessibleName(self.tr("Matching items"))
        self.matches.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.matches.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.matches.itemClicked.connect(self._pick)
        self.matches.hide()
        self.setFocusProxy(self.edit)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.edit)
        column.addWidget(self.matches)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.edit.setPlaceholderText(self.tr("Scan a pack, or type its name"))
        elif event.type() == QEvent.Type.FocusOut:
            self.edit.setPlaceholderText(self.tr("Click here before you scan"))
        return isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._take_key(event)

    def enter(self, text: str) -> None:
        """Take a text as if it had been typed here and ended."""
        self.edit.clear()
        if not self._is_code(text):
            rest = text.lstrip("".join(_SIGNS))
            for sign in text.removesuffix(rest):
                self.commanded.emit(_SIGNS[sign])
            text = rest
        for entry in filter(None, split_count(text, self.catalogue)):
            self.entered.emit(entry)
        # From now, since a second key has been waiting while the scan was drawn.
        self._entered_at = time.monotonic()

    def _take_key(self, event: QKeyEvent) -> bool:
        """Act on a key, and say whether it is used up."""
        key = event.key()
        if event.text() in _SIGNS and event.modifiers() & Qt.KeyboardModifier.KeypadModifier and not self.edit.text():
            self.commanded.emit(_SIGNS[event.text()])
            return True
        is_undo = event.matches(QKeySequence.StandardKey.Undo)
        if is_undo or key in _COMMANDS:
            self._obey_signs()
        if text := self.edit.text().strip():
            return self._edit_key(key, text)
        if key in END_KEYS and time.monotonic() - self._entered_at < _SECOND_KEY_SECONDS:
            return True
        if key in END_KEYS and key != Qt.Key.Key_Tab:
            self.commanded.emit("next")
        elif is_undo:
            self.commanded.emit("undo")
        elif key in _COMMANDS:
            self.commanded.emit(_COMMANDS[key])
        else:
            return False
        return True

    def _edit_key(self, key: int, text: str) -> bool:
        """Act on a key that is pressed while the field holds text."""
        if key in END_KEYS and self.matches.currentRow() >= 0:
            self._pick(self.matches.currentItem())
            self._entered_at = time.monotonic()
        elif key in END_KEYS:
            self.enter(text)
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and (count := self.matches.count()):
            self.matches.setCurrentRow((self.matches.currentRow() + (1 if key == Qt.Key.Key_Down else -1)) % count)
        elif key == Qt.Key.Key_Escape:
            self.edit.clear()
        else:
            return False
        return True

    def _obey_signs(self) -> None:
        """Carry out the + and - keys that no code has followed."""
        text = self.edit.text()
        if text and set(text) <= _SIGNS.keys():
            self.edit.clear()
            for sign in text:
                self.commanded.emit(_SIGNS[sign])

    def _is_code(self, text: str) -> bool:
        return bool(self.catalogue.sku_of(text) or scanned_code(text, self.catalogue))

    def _pick(self, row: QListWidgetItem) -> None:
        sku = row.data(Qt.ItemDataRole.UserRole)
        self.edit.clear()
        self.named.emit(sku)

    def _list_matches(self, text: str) -> None:
        """List the items whose names hold the text. Enter takes the first, unless the text could be a scanned code."""
        wanted = folded(text).split()
        rows = self.catalogue.rows
        self.matches.clear()
        if len(text) > 1 and text[0] not in _SIGNS and not any(letter.isdigit() for letter in text[:2]):
            self._words = self._words or {
                sku: folded(f"{row.text('name')} {row.text('brand')} {sku}") for sku, row in rows.items()
            }
            found = [sku for sku, words in self._words.items() if all(word in words for word in wanted)]
            for sku in found[:_MATCHES_SHOWN]:
                QListWidgetItem(rows[sku].text("name") or sku, self.matches).setData(Qt.ItemDataRole.UserRole, sku)
            could_be_code = len(wanted) == 1 and any(letter.isdigit() for letter in text)
            if found and not could_be_code and not self._is_code(text.strip()):
                self.matches.setCurrentRow(0)
        self.matches.setVisible(self.matches.count() > 0)
