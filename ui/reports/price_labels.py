"""Shelf-edge labels for the items whose prices have changed, where they stand today. They need no plan."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QBoxLayout, QWidget

from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.settings import ShouldStop
from shelfplanner.store.values import Store
from ui.reports.contents import PackOptions
from ui.reports.jobs import chosen_paper
from ui.reports.label_choice import LabelChoice
from ui.reports.pack import compose_pack
from ui.reports.page import Report
from ui.reports.paper import Paper
from ui.reports.viewer import PreviewDialog
from ui.session.workspace import Workspace
from ui.widgets.messages import tr
from ui.widgets.note_list import NoteList


def price_labels(store: Store, skus: frozenset[str], options: PackOptions) -> tuple[Plan, PackOptions]:
    """Today's shelves, and the options that print only these items' labels from them."""
    facings = np.array([1 if item.current_facings is None else item.current_facings for item in store.items])
    # An item on an unscanned shelf has no place to print, and would get no label among those that have.
    are_placed = skus <= {run.sku for run in store.positions}
    today = Plan(build_model(store), facings, store.positions if are_placed else None)
    return today, replace(options, sections=frozenset({"labels"}), work_order=False, labelled=skus)


class PriceLabelsDialog(PreviewDialog):
    """A preview of these items' labels, with the choice of size and what the labels lack."""

    def __init__(self, workspace: Workspace, parent: QWidget | None, store: Store, skus: frozenset[str]) -> None:
        choice = LabelChoice()
        # Workers read the last of these, never the widget.
        chosen = [PackOptions(formats=workspace.formats, label_size=choice.size_key, per_100=choice.per_100)]

        def compose(paper: Paper, should_stop: ShouldStop) -> Report:
            return compose_pack(*price_labels(store, skus, replace(chosen[-1], paper=paper)), should_stop)

        def follow_choice() -> None:
            chosen.append(replace(chosen[-1], label_size=choice.size_key, per_100=choice.per_100))
            self.viewer.lay_out(compose, chosen_paper(workspace))

        super().__init__(workspace, parent, tr("Labels for new prices"), compose)
        self.choice = choice
        self.notes = NoteList(tr("What the labels lack"), most_lines=4)
        column = self.layout()
        assert isinstance(column, QBoxLayout)
        column.insertWidget(0, self.notes)
        buttons = column.children()[-1]
        assert isinstance(buttons, QBoxLayout)
        buttons.insertWidget(0, choice)
        choice.changed.connect(follow_choice)
        self.viewer.laid_out.connect(
            lambda report: self.notes.show_notes(report.notes if report else (), workspace.formats)
        )
