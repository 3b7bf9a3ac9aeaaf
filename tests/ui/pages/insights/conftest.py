import numpy as np
import pytest
from PySide6.QtCore import QLocale

from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from tests.helpers.stores import worked_example
from ui.pages.insights.page import InsightsPage
from ui.widgets.formats import Formats


@pytest.fixture
def settle(qtbot, workspace):
    # The first search may wait for its kernels to compile.
    return lambda: qtbot.waitUntil(lambda: not workspace.tasks.running, timeout=300_000)


@pytest.fixture
def insights(qtbot, workspace, settle):
    """Opens a store, by default the worked example with its best plan, and shows one tab of the page."""
    workspace.formats = Formats(QLocale("en_GB"))
    failures = []
    workspace.tasks.failed.connect(failures.append)
    page = InsightsPage(workspace)
    qtbot.addWidget(page)
    page.resize(1220, 560)

    def show(tab, store=None, facings=(0, 2, 3, 0, 2, 0)):
        store = store or worked_example()
        plan = None if facings is None else Plan(build_model(store), np.array(facings))
        workspace.document.open(Project(draft_of(store), plan))
        page.turn_to(getattr(page, tab))
        page.show()
        settle()
        return getattr(page, tab)

    show.page = page
    yield show
    assert not failures
