"""The Check step's question about new products that have no sales yet: which item will each sell like?"""

from PySide6.QtWidgets import QFormLayout, QFrame

from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Draft
from shelfplanner.store.editing import with_changes
from ui.widgets import theme
from ui.widgets.like_box import LikeBox
from ui.widgets.messages import isolated, plain_label

_MOST_ASKED = 6


class NewProducts(QFrame):
    def __init__(self) -> None:
        super().__init__()
        theme.with_role(self, "note-info")
        # By the new product's SKU.
        self.boxes: dict[str, LikeBox] = {}
        self.label, self._form = plain_label(wrap=True), QFormLayout(self)
        self._form.addRow(self.label)
        self.hide()

    def show_products(self, before: Draft, after: Draft) -> None:
        known = {row.get("sku") for row in before.items}
        added = [row for row in after.items if row.get("sku") not in known and row.get("new_product") is True]
        unsold = [row for row in added if not row.get("units_sold") and "like_sku" not in row.cells]
        picked = {sku: box.currentText() for sku, box in self.boxes.items()}
        while self._form.rowCount() > 1:
            self._form.removeRow(1)
        self.boxes = {}
        for row in unsold[:_MOST_ASKED]:
            box = self.boxes[row.text("sku")] = LikeBox(
                (each for each in before.items if each.in_use), [row.get("category")]
            )
            box.setCurrentText(picked.get(row.text("sku"), box.currentText()))
            self._form.addRow(plain_label(isolated((row.text("name") or row.text("sku"))[:60])), box)
        text = self.tr("These new products have no sales yet. Which item will each sell like?")
        if more := len(unsold) - len(self.boxes):
            text += " " + self.tr("For {count:,} more, use Stocking on the Data page.").format(count=more)
        self.label.setText(text)
        self.setVisible(bool(unsold))

    def with_likes(self, draft: Draft) -> Draft:
        """The draft with the items picked. Raises InputError for a text that names none."""
        likes = {sku: box.item().get("sku") for sku, box in self.boxes.items()}
        changes = {
            n: {"like_sku": likes[sku]} for n, row in enumerate(draft.items) if (sku := row.text("sku")) in likes
        }
        return with_changes(draft, ITEMS.key, changes)
