"""What became of one store, and the record that lets a later batch pass over it."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from shelfplanner.atomic_write import replacing


@dataclass(frozen=True)
class Outcome:
    """One store's result. It holds figures only, so that a batch's memory does not grow with its plans."""

    file: str
    # "kept" was planned by an earlier batch from the same file and settings. "waiting" was not reached.
    status: Literal["planned", "kept", "failed", "waiting"] = "waiting"
    error: str | None = None
    name: str = ""
    currency: str = ""
    period_days: float | None = None
    profit: float | None = None
    current_profit: float | None = None
    upper_bound: float | None = None
    gap: float | None = None
    items: int | None = None
    items_stocked: int | None = None
    items_changed: int | None = None
    width_cm: float | None = None
    shelf_length_cm: float | None = None
    warnings: tuple[str, ...] = ()
    # Names in the output folder.
    outputs: tuple[str, ...] = ()
    # Its value in the Store column, if it is one shop of a chain's files.
    shop: str | None = None
    # As a share of the described shelves. `width_cm` counts the unscanned ones too.
    shelf_used: float | None = None

    @property
    def label(self) -> str:
        """What lists and messages call it."""
        return self.shop or self.file

    @property
    def gain(self) -> float | None:
        return None if self.profit is None or self.current_profit is None else self.profit - self.current_profit

    @property
    def gain_share(self) -> float | None:
        return self.gain / abs(self.current_profit) if self.gain is not None and self.current_profit else None


class ItemFacings(NamedTuple):
    """An item's facings in one store's plan."""

    sku: str
    name: str
    category: str
    facings: int


def write_record(path: Path, key: str, outcome: Outcome, facings: Sequence[ItemFacings] = ()) -> None:
    """Save a finished store's outcome and facings, with the key of what they were made from."""
    with replacing(path) as file:
        file.write_text(json.dumps({"key": key, "outcome": asdict(outcome), "facings": facings}), encoding="ascii")


def read_facings(path: Path) -> list[ItemFacings]:
    """Read a finished store's facings; none if its record is gone or damaged."""
    try:
        return [ItemFacings(*item) for item in json.loads(path.read_bytes())["facings"]]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def read_record(path: Path, key: str) -> Outcome | None:
    """Read a finished store's outcome; None unless the record is whole and was made for this key."""
    try:
        record = json.loads(path.read_bytes())
        fields = record["outcome"]
        fields.update(status="kept", warnings=tuple(fields["warnings"]), outputs=tuple(fields["outputs"]))
        return Outcome(**fields) if record["key"] == key else None
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None
