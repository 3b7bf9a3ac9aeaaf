"""Load the heavy libraries and the kernels behind the window, once it is on screen."""

from collections.abc import Callable
from importlib import import_module

from PySide6.QtCore import QObject, QTimer

from ui.session.tasks import Task, TaskRunner

# Nothing here may create a Qt object as it loads: that object would belong to the worker's thread.
_MODULES = ("numpy", "openpyxl", "pandas", "shelfplanner.importing.loading", "shelfplanner.planning")
WARM_UPS = ("shelfplanner.search.warm_up", "shelfplanner.layout.warm_up", "shelfplanner.reset.warm_up")
_POLL_MS = 200


class Libraries(QObject):
    """Loads the libraries on a worker thread, then starts the kernels' warm-ups and follows their progress.

    Work that imports them waits its turn: two threads importing one package can each get half of it.
    """

    def __init__(self, tasks: TaskRunner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.loaded = False
        self._tasks = tasks
        self._started = False
        self._waiting: list[Callable[[], object]] = []
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._follow_kernels)

    def load(self) -> None:
        if not self._started:
            self._started = True
            task = self._tasks.start("", _import_all, self._warm_up, on_error=self._go_on, can_cancel=False)
            task.must_finish = False

    def when_loaded(self, call: Callable[[], object]) -> None:
        if self.loaded:
            call()
        else:
            self._waiting.append(call)
            self.load()

    def _warm_up(self, _: object) -> None:
        self._timer.start()
        self._follow_kernels()
        self._go_on(None)

    def _follow_kernels(self) -> None:
        from shelfplanner.jit.background import compiled_share

        warm_ups = [import_module(name).start_warm_up() for name in WARM_UPS]
        busy = any(each.is_alive() for each in warm_ups)
        if not busy:
            self._timer.stop()
        if (share := compiled_share() if busy else None) != self._tasks.compiled_share:
            self._tasks.compiled_share = share
            self._tasks.compiling.emit()

    def _go_on(self, _: object) -> None:
        """Start the work that waited, even if loading failed: whatever needs that library will show the error."""
        self.loaded = True
        while self._waiting:
            QTimer.singleShot(0, self, self._waiting.pop(0))


def _import_all(task: Task) -> None:
    for name in (*_MODULES, *WARM_UPS):
        import_module(name)
