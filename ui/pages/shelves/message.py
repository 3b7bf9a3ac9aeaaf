"""What the page says of an edit."""

from collections.abc import Callable
from dataclasses import dataclass

from ui.widgets.theme import Tone


@dataclass(frozen=True)
class Message:
    tone: Tone
    text: str
    # The text of a button, and what it does.
    button: str = ""
    remedy: Callable[[], None] | None = None
