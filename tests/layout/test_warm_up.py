"""Waiting for the layout's kernels."""

import threading

import pytest

from shelfplanner.errors import Cancelled
from shelfplanner.layout import warm_up
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.warm_up import WarmUp


def test_stop_answers_while_kernels_compile(monkeypatch):
    done = threading.Event()
    warming = WarmUp("slow", done.wait)
    monkeypatch.setattr(warm_up, "start_warm_up", lambda: warming)
    try:
        with pytest.raises(Cancelled):
            warm_up.wait_for_layout(SearchClock(None, None, lambda: True))
    finally:
        done.set()
        warming.join()


def test_a_failed_rehearsal_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(warm_up, "start_warm_up", lambda: WarmUp("broken", lambda: 1 / 0))
    with pytest.raises(ZeroDivisionError):
        warm_up.wait_for_layout(SearchClock())
