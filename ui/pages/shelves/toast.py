"""What the last edit did, or why it was refused, floating over the drawing so that nothing shifts."""

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QMouseEvent
from PySide6.QtWidgets import QWidget

from ui.pages.shelves.message import Message
from ui.widgets.banner import Banner

_MARGIN = 8
_WIDEST = 660
# A refusal or a broken rule stays until it is clicked away.
_INFO_MS = 8000


class Toast(Banner):
    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._message: Message | None = None
        self._over, self._at_top = over, False
        self._expiry = QTimer(self, singleShot=True, interval=_INFO_MS)
        self._expiry.timeout.connect(self.dismiss)
        self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.clicked.connect(self._remedy)
        over.installEventFilter(self)

    def show_message(self, message: Message, keep_clear: QRectF | None = None) -> None:
        """Show the message away from `keep_clear`, the part of the drawing that it is about."""
        self._message = message
        self._at_top = keep_clear is not None and keep_clear.center().y() > 0.55 * self._over.height()
        self.say(message.tone, message.text, message.button)
        self._place()
        self._expiry.stop()
        if message.tone == "info":
            self._expiry.start()
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, message.text))

    def dismiss(self) -> None:
        self._message = None
        self.hide()

    def _remedy(self) -> None:
        message = self._message
        self.dismiss()
        if message is not None and message.remedy is not None:
            message.remedy()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.dismiss()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and self._message is not None:
            self._place()
        return False

    def _place(self) -> None:
        room, metrics = self._over.rect(), self.label.fontMetrics()
        words = max(metrics.horizontalAdvance(line) for line in self.label.text().split("\n"))
        button = self.button.sizeHint().width() + 10 if self.button.text() else 0
        width = min(_WIDEST, room.width() - 2 * _MARGIN, words + button + 60)
        height = max(self.heightForWidth(width), self.button.sizeHint().height() + 12)
        top = _MARGIN if self._at_top else room.height() - height - _MARGIN
        self.setGeometry((room.width() - width) // 2, top, width, height)
        self.raise_()
