import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

# Seeded, and never timed: the first example may wait for a kernel to compile.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """Settings, logs and autosaves go to a fresh folder, never to the user's own."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("SHELFPLANNER_HOME", str(home))
    return home


@pytest.fixture
def workspace(qapp):
    """What a page needs, without the main window."""
    from ui.workspace import Workspace

    workspace = Workspace()
    yield workspace
    workspace.tasks.shut_down()
    qapp.processEvents()
