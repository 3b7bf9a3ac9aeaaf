"""What the window loads and compiles behind the user's back."""

import threading
import time
from importlib import import_module

from shelfplanner.jit import background
from shelfplanner.search.warm_up import WarmUp
from tests.helpers.driving import PATIENCE_MS
from ui.session import libraries


def test_every_warm_up_starts_at_once_and_the_status_bar_shows_how_far_they_are(qtbot, window, monkeypatch):
    gates, started = {name: threading.Event() for name in ("search", "layout", "reset")}, {}

    def start(name):
        return started.get(name) or started.setdefault(name, WarmUp(name, gates[name].wait))

    for name in gates:
        monkeypatch.setattr(import_module(f"shelfplanner.{name}.warm_up"), "start_warm_up", lambda n=name: start(n))
    monkeypatch.setattr(background, "compiled_share", lambda: (1 + sum(gate.is_set() for gate in gates.values())) / 4)
    status = window.status
    try:
        window.libraries.load()
        for count, gate in enumerate(gates.values(), 1):
            qtbot.waitUntil(lambda count=count: status.progress.value() == 250 * count, timeout=PATIENCE_MS)
            assert status.progress.isVisible() and "Getting ready" in status.title.text() and status.cancel.isHidden()
            assert len(started) == len(gates)
            gate.set()
        qtbot.waitUntil(status.progress.isHidden, timeout=PATIENCE_MS)
    finally:
        for gate in gates.values():
            gate.set()


def test_closing_does_not_wait_for_the_libraries_but_does_for_a_save(window, monkeypatch):
    gate, saved, tasks = threading.Event(), [], window.workspace.tasks
    monkeypatch.setattr(libraries, "_import_all", lambda task: gate.wait(30))
    window.libraries.load()
    tasks.start("Saving", lambda task: (time.sleep(0.1), saved.append(True)), print, can_cancel=False)
    try:
        assert not tasks.shut_down(1) and saved
    finally:
        gate.set()
