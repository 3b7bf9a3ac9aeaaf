"""A Windows user under Wine, with a name that is hard on paths, and no Python in reach."""

import os
import shutil
import struct
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

NAME = "Мария کریمی"
# Root would otherwise write into read-only folders.
_AS_ANYONE = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []
WINE = [*_AS_ANYONE, "wine"]


class User:
    def __init__(self, prefix: Path, display: str) -> None:
        self.home = prefix / "drive_c" / "users" / NAME
        kept = {name: os.environ[name] for name in ("PATH", "WINEDLLOVERRIDES") if name in os.environ}
        self.environment = kept | {
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "USER": NAME,
            "HOME": str(prefix),
            "LC_ALL": "C.UTF-8",
            "DISPLAY": display,
        }

    def start(self, *command: object) -> subprocess.Popen[bytes]:
        quiet = subprocess.DEVNULL
        words = [str(word) for word in command]
        return subprocess.Popen(
            words, env=self.environment, cwd=self.home.parent, stdin=quiet, stdout=quiet, stderr=quiet
        )

    def run(self, *command: object) -> int:
        return self.start(*command).wait(timeout=900)

    def read(self, *command: object) -> str:
        words = [str(word) for word in command]
        return subprocess.run(words, env=self.environment, input="", capture_output=True, errors="replace").stdout

    def log_in(self) -> None:
        """Wine stays up from here on, so that no timing includes its own start."""
        self.run(*_AS_ANYONE, "wineserver", "--persistent")
        self.run(*WINE, "wineboot")

    def log_out(self) -> None:
        self.run("wineserver", "--kill")
        self.run("wineserver", "--wait")

    def set_scaling(self, percent: int) -> None:
        key = r"HKCU\Control Panel\Desktop"
        self.run(*WINE, "reg", "add", key, "/v", "LogPixels", "/t", "REG_DWORD", "/d", 96 * percent // 100, "/f")
        # Wine's own font is smaller than Windows' 9 points, and would hide text that does not fit. This is a LOGFONT.
        font = struct.pack("<5i8x64s", 9, 0, 0, 0, 400, "Liberation Sans".encode("utf-16-le")).hex()
        for name in ("MessageFont", "MenuFont", "StatusFont", "IconFont"):
            self.run(*WINE, "reg", "add", rf"{key}\WindowMetrics", "/v", name, "/t", "REG_BINARY", "/d", font, "/f")
        for name in ("Segoe UI", "Tahoma"):
            self.run(
                *WINE, "reg", "add", r"HKCU\Software\Wine\Fonts\Replacements", "/v", name, "/d", "Liberation Sans", "/f"
            )
        # Killing Wine would lose the change.
        self.run(*WINE, "wineboot", "--end-session")
        self.log_out()
        self.log_in()

    def windows(self, title: str) -> list[str]:
        return self.read("xdotool", "search", "--onlyvisible", "--name", title).split()

    def window(self, title: str) -> str:
        wait_until(lambda: self.windows(title), f"a window titled {title}")
        return self.windows(title)[0]

    def press(self, window: str, keys: str) -> None:
        self.run("xdotool", "windowactivate", "--sync", window, "key", "--delay", 300, *keys.split())

    def photograph(self, window: str, path: Path) -> None:
        """Waits until the window has stopped changing."""
        before, still = b"", 0
        # A blinking cursor never stops.
        for _ in range(15):
            time.sleep(1.5)
            self.run("import", "-silent", "-window", window, "-strip", path)
            now = path.read_bytes()
            before, still = now, still + 1 if now == before else 0
            if still == 2:
                return


def wait_until(holds: Callable[[], object], what: str, seconds: float = 90) -> None:
    deadline = time.monotonic() + seconds
    while not holds():
        if time.monotonic() > deadline:
            sys.exit(f"FAILED: waited in vain for {what}")
        time.sleep(0.05)


@contextmanager
def new_user(template: Path, prefix: Path) -> Iterator[User]:
    """In a copy of the Wine prefix `template`, on a screen of its own."""

    def pythons(folder: str, names: list[str]) -> list[str]:
        return [name for name in names if os.path.exists(os.path.join(folder, name, "python.exe"))]

    shutil.copytree(template, prefix, symlinks=True, ignore=pythons)
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "2100x1250x24", "-nolisten", "tcp"]
    with subprocess.Popen(screen, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        assert server.stdout is not None
        user = User(prefix, f":{server.stdout.readline().strip()}")
        manager = user.start("openbox")
        try:
            user.log_in()
            yield user
        finally:
            user.log_out()
            manager.terminate()
            manager.wait()
            server.terminate()
