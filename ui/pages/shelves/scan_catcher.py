"""Catches a scan that was typed into another control, and hands it to the scan field."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from shelfplanner.store.codes import codes_of, scanned_code
from shelfplanner.store.gtin import SHORTEST_BARCODE, is_whole_barcode
from ui.pages.shelves.scan_field import END_KEYS, ScanField
from ui.widgets.number_box import NumberBox

# A scanner types faster than this, and a person cannot put the keyboard down and scan within it.
_PAUSE_SECONDS = 0.3
# Where nothing else tells how much of a text is the barcode, the commoner lengths go first.
_LENGTHS = (13, 12, 8, 15, 18, 14)


class _Key(NamedTuple):
    text: str
    after_pause: bool
    # Puts the control back as it was before this key.
    restore: Callable[[], None]


class ScanCatcher(QObject):
    """A scanner is a keyboard, and types wherever the focus is: behind a width that was not ended with Enter, say.

    This remembers the keys that each control gets. If they end in a code, the control is put back as it was before
    that code began.
    """

    def __init__(self, field: ScanField, controls: Iterable[QWidget], parent: QObject) -> None:
        super().__init__(parent)
        self._field = field
        self._keys: list[_Key] = []
        self._last_key_at = 0.0
        for control in controls:
            control.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self._keys.clear()
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if event.key() in END_KEYS:
            return self._hand_over()
        if event.text() and event.text().isprintable():
            now = time.monotonic()
            self._keys.append(_Key(event.text(), now - self._last_key_at > _PAUSE_SECONDS, _restorer(watched)))
            self._last_key_at = now
        return False

    def _hand_over(self) -> bool:
        """Give the field the code that the keys end in, if they do."""
        keys = self._keys
        self._keys = []
        texts = ["".join(key.text for key in keys[start:]) for start in range(len(keys))]
        catalogue = self._field.catalogue
        codes = {start: code for start, text in enumerate(texts) if (code := scanned_code(text, catalogue))}
        if not codes:
            return False

        def likelihood(start: int) -> tuple[bool, bool, bool, bool, int]:
            code = codes[start]
            sku = catalogue.sku_of(code)
            is_after_typing = start > 0 and keys[start].after_pause
            is_as_filed = sku is not None and code in (sku, *codes_of(catalogue.rows[sku].cells))
            # A barcode's tail may be some other item's short SKU by chance.
            is_long = len(code) >= SHORTEST_BARCODE
            rank = _LENGTHS.index(len(code)) if len(code) in _LENGTHS and is_whole_barcode(code) else len(_LENGTHS)
            return is_after_typing, is_long, sku is not None, is_as_filed, -rank

        start = max(codes, key=likelihood)
        keys[start].restore()
        self._field.setFocus()
        self._field.enter(texts[start])
        return True


def _restorer(control: QObject) -> Callable[[], None]:
    """A function that gives a control back the value that it has now."""
    if isinstance(control, QSpinBox):
        return partial(control.setValue, control.value())
    if isinstance(control, NumberBox):
        return partial(control.setValue, control.value())
    if isinstance(control, QComboBox):
        return partial(_restore_choice, control, control.currentIndex(), control.currentText())
    return lambda: None


def _restore_choice(box: QComboBox, index: int, text: str) -> None:
    box.setCurrentIndex(index)
    box.setCurrentText(text)
    # A letter may have chosen another entry, which its listeners were told of.
    if not box.isEditable():
        box.activated.emit(index)
