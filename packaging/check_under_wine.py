"""Installs dist/'s installer for a new user under Wine, uses it, upgrades it and uninstalls it.

WINEPREFIX names a prefix in which Qt runs; it is copied, not changed. Run this with the Python of .venv.
An earlier release's installer, given as the argument, is installed first. Screenshots go to dist/screenshots.
"""

import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from environment import ROOT
from main_job import Program, expect, is_pack, main_job
from release import DIST, MOST_INSTALLER_BYTES, version
from wine_user import WINE, User, new_user, wait_until

INSTALLER = DIST / f"Shelfplanner-{version()}-setup.exe"
SAMPLES = ROOT.parent / "shared" / "data"
PAGES = ("optimise", "shelves", "data", "insights", "print")
LISTING = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Shelfplanner"


class Check:
    def __init__(self, user: User) -> None:
        self.user = user
        self.installed = user.home / "AppData/Local/Programs/Shelfplanner"
        self.own_files = user.home / "AppData/Local/Shelfplanner"
        self.shortcut = user.home / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Shelfplanner.lnk"
        self.work = user.home / "Shelf plans"
        self.work.mkdir()
        self.program = Program([*WINE, str(self.installed / "shelfplanner.exe")], self.work, user.environment)

    def too_old_windows(self) -> None:
        key = r"HKLM\Software\Microsoft\Windows NT\CurrentVersion"
        set_build = (*WINE, "reg", "add", key, "/f", "/v", "CurrentBuildNumber", "/d")
        self.user.run(*set_build, 17134)
        status = self.user.run(*WINE, INSTALLER, "/S")
        self.user.run(*set_build, 19045)
        expect(status == 3 and not self.installed.exists(), "the installer refuses Windows 10 before 1809")

    def save_with_earlier_release(self, installer: Path) -> float:
        """The profit of the project that it saved."""
        expect(self.user.run(*WINE, installer, "/S") == 0, f"{installer.name} installs")
        self.program.run("example", "earlier.xlsx")
        # Literal, since a later release may forecast better, but keeps that profit function.
        plan = self.program.answer("optimize", "earlier.xlsx", "--planning", "literal", "--out", "earlier.shelfplan")
        return float(plan["profit"])

    def open_earlier_project(self, profit: float) -> None:
        expect(version() in self.program.run("--version"), f"it is now version {version()}")
        self.program.run("report", "earlier.shelfplan", "--out", "earlier.pdf")
        self.program.run("adopt", "earlier.shelfplan", "--out", "adopted.shelfplan")
        again = self.program.answer("evaluate", "adopted.shelfplan")["profit"]
        expect(math.isclose(again, profit), f"the earlier release's plan prints, and earns {again:,.2f} as it did")
        self.user.start(*WINE, self.installed / "shelfplanner-window.exe", f"Z:{self.work / 'earlier.shelfplan'}")
        self._quit(self.user.window("^earlier.*Shelfplanner$"))

    def install(self) -> None:
        size = INSTALLER.stat().st_size
        expect(size <= MOST_INSTALLER_BYTES, f"the installer is {size / 1e6:.1f} MB")
        expect(not any(self.user.home.parents[1].rglob("python*.exe")), "the user's drive holds no Python")
        expect(
            self.user.run(*WINE, INSTALLER, "/S") == 0 and self.installed.is_dir(), f"/S installs to {self.installed}"
        )
        expect(self.shortcut.exists() and self._has_key(LISTING), "it is in the Start menu and the list of programs")

    def first_run(self) -> None:
        shutil.copy(ROOT / "resources" / "example.xlsx", self.work / "first.xlsx")
        seconds = []
        for _ in range(3):
            started = time.perf_counter()
            self.program.run("optimize", "first.xlsx", "--report", "first.pdf")
            seconds.append(time.perf_counter() - started)
        times = ", ".join(f"{each:.1f} s" for each in seconds)
        expect(is_pack(self.work / "first.pdf"), "optimize writes the pack")
        expect(seconds[0] <= 1.5 * seconds[1], f"the first run is {seconds[0] / seconds[1]:.2f} × the second ({times})")

    def every_search(self) -> None:
        for flags in (["--method", "published", "--generations", "5"], ["--max-changes", "50"], ["--prove"]):
            plan = self.program.answer("optimize", "store.xlsx", "--time-limit", "20", *flags)
            expect(plan["placements"], f"optimize {' '.join(flags)} gives {plan['profit']:,.2f}")

    def samples(self) -> None:
        if not SAMPLES.is_dir():
            print("skipped: study.xlsx and the till samples, because ../shared is not beside this checkout")
            return
        for file in [SAMPLES / "stores" / "study.xlsx", *(SAMPLES / "tills").iterdir()]:
            shutil.copyfile(file, self.work / file.name)
        here = self.program.answer("optimize", "study.xlsx")["profit"]
        linux = Program([sys.executable, "-m", "ui"], ROOT).answer("optimize", str(self.work / "study.xlsx"))["profit"]
        expect(here >= linux * 0.9999, f"study.xlsx gives {here:,.3f}, and {linux:,.3f} on Linux")
        for case in json.loads((self.work / "expected.json").read_bytes()):
            read = self.program.answer(
                "check", *case["files"], "--shelf-length", "500", status=2 if case["missing"] else 0
            )
            right = len(read["items"]) == len(case["items"]) and all(map(_agrees, read["items"], case["items"]))
            expect(right and read["missing"] == case["missing"], f"it reads {' + '.join(case['files'])}")

    def window(self) -> None:
        user, seconds = self.user, []
        for _ in range(3):
            started = time.perf_counter()
            running = user.start(*WINE, self.installed / "shelfplanner-window.exe")
            window = user.window("^Shelfplanner$")
            seconds.append(time.perf_counter() - started)
            self._quit(window)
            running.wait(timeout=60)
        expect(
            running.returncode == 0, f"the window appears in {median(seconds):.1f} s (first time, {seconds[0]:.1f} s)"
        )
        # Windows merges the user's file types with the machine's. Wine reads only the machine's.
        for key in (r"Software\Classes\.shelfplan", r"Software\Classes\Shelfplanner.Project"):
            user.run(*WINE, "reg", "copy", rf"HKCU\{key}", rf"HKLM\{key}", "/s", "/f")
        user.start(*WINE, "start", "/unix", self.work / "plan.shelfplan")
        self._quit(user.window("^plan.*Shelfplanner$"))
        expect(True, "opening a .shelfplan starts the window with it")

    def screenshots(self, percent: int) -> None:
        user, folder = self.user, DIST / "screenshots"
        folder.mkdir(exist_ok=True)
        user.set_scaling(percent)
        user.start(*WINE, self.installed / "shelfplanner-window.exe")
        window = user.window("^Shelfplanner$")
        # What a maximised window gets of a 1366 × 768 screen at 100%, and of a 1920 × 1080 one at 150%.
        size = (1366, 705) if percent == 100 else (1920, 985)
        user.run("xdotool", "windowmove", window, 0, 0, "windowsize", window, *size)
        user.photograph(window, folder / f"{percent}-start.png")
        self._quit(window)
        # As Explorer does with a file dropped on the icon.
        user.start(*WINE, self.installed / "shelfplanner-window.exe", r"Z:" + str(self.work / "store.xlsx"))
        window = user.window("^(store|Example).*Shelfplanner$")
        user.run("xdotool", "windowmove", window, 0, 0, "windowsize", window, *size)
        user.photograph(window, folder / f"{percent}-opened.png")
        user.press(window, "F5")
        user.photograph(window, folder / f"{percent}-planning.png")
        for number, page in enumerate(PAGES, 1):
            user.press(window, f"ctrl+{number}")
            user.photograph(window, folder / f"{percent}-{page}.png")
        for keys, title, name in (
            ("F1", "guide", "guide"),
            ("alt+h a", "About", "about"),
            ("alt+f m", "many", "batch"),
        ):
            user.press(window, keys)
            dialog = user.window(title)
            user.photograph(dialog, folder / f"{percent}-{name}.png")
            user.press(dialog, "Escape")
        pictures = {(folder / f"{percent}-{page}.png").read_bytes() for page in PAGES}
        expect(len(pictures) == len(PAGES), f"every page at {percent}% is in {folder}")
        user.log_out()
        user.log_in()
        shutil.rmtree(self.own_files / "autosave", ignore_errors=True)

    def upgrade(self) -> None:
        user, stale = self.user, self.installed / "shelfplanner-libraries" / "of an earlier version.dll"
        stale.touch()
        running = user.start(*WINE, self.installed / "shelfplanner-window.exe")
        window = user.window("^Shelfplanner$")
        expect(user.run(*WINE, INSTALLER, "/S") == 2 and stale.exists(), "an upgrade refuses while the program is open")
        self._quit(window)
        running.wait(timeout=60)
        settings = (self.own_files / "settings.ini").read_bytes()
        expect(user.run(*WINE, INSTALLER, "/S") == 0 and not stale.exists(), "an upgrade replaces the libraries")
        self.program.run("self-test")
        expect(b"plan.shelfplan" in settings == (self.own_files / "settings.ini").read_bytes(), "it keeps the settings")

    def uninstall(self) -> None:
        mine = shutil.copy(self.work / "plan.shelfplan", self.installed / "mine.shelfplan")
        self.user.run(*WINE, self.installed / "Uninstall Shelfplanner.exe", "/S")
        # The uninstaller hands over to a copy of itself, whose last step this is.
        wait_until(lambda: not self._has_key(LISTING), "the uninstaller")
        expect(list(self.installed.iterdir()) == [mine], "uninstalling leaves only the user's file in its folder")
        links = [*self.user.home.rglob("Shelfplanner.lnk")]
        expect(not links and not self._has_key(r"HKCU\Software\Classes\.shelfplan"), "no shortcut or file type is left")
        expect((self.own_files / "settings.ini").exists() and is_pack(self.work / "pack.pdf"), "the user's files stay")

    def shortcut_to_another_folder(self) -> None:
        """Wine, unlike Windows, keeps a shortcut's target in a code page, which cannot hold this user's name."""
        self.user.run(*WINE, INSTALLER, "/S", r"/D=C:\Elsewhere")
        self.user.start(*WINE, "start", "/unix", self.shortcut)
        self._quit(self.user.window("^Shelfplanner$"))
        there = self.user.home.parents[1] / "Elsewhere" / "shelfplanner.exe"
        expect(there.exists(), "/D chooses the folder, and the Start menu's shortcut opens the window")

    def portable(self) -> None:
        with zipfile.ZipFile(DIST / f"Shelfplanner-{version()}-windows-portable.zip") as archive:
            archive.extractall(self.work)
        Program([*WINE, "Shelfplanner/shelfplanner.exe"], self.work, self.user.environment).run("self-test")
        expect(True, "the portable zip passes self-test")

    @contextmanager
    def read_only(self) -> Iterator[None]:
        subprocess.run(["chmod", "-R", "a-w", self.installed], check=True)
        try:
            self.user.run(*WINE, "cmd", "/c", "mkdir", f"Z:{self.installed}/probe".replace("/", "\\"))
            expect(not (self.installed / "probe").exists(), "the installed folder is now read-only")
            yield
        finally:
            subprocess.run(["chmod", "-R", "u+w", self.installed], check=True)

    def nothing_went_wrong_unseen(self) -> None:
        compiled = [path.name for path in self.own_files.rglob("*.kernel")]
        expect(not compiled, f"no kernel had to be compiled {' '.join(compiled)}")
        log = (self.own_files / "logs" / "shelfplanner.log").read_text(encoding="utf-8")
        expect("Traceback" not in log, f"the log holds no traceback\n{log}".strip())

    def _has_key(self, key: str) -> bool:
        return self.user.run(*WINE, "reg", "query", key) == 0

    def _quit(self, window: str) -> None:
        self.user.press(window, "ctrl+q")
        wait_until(lambda: not self.user.windows("Shelfplanner$"), "the window to close")


def _agrees(read: dict[str, object], wanted: dict[str, object]) -> bool:
    return all(
        math.isclose(read[key], value)
        if isinstance(value, float) and isinstance(read[key], float)
        else read[key] == value
        for key, value in wanted.items()
    )


def main() -> None:
    if "WINEPREFIX" not in os.environ or not INSTALLER.exists():
        sys.exit(__doc__)
    with (
        tempfile.TemporaryDirectory() as scratch,
        new_user(Path(os.environ["WINEPREFIX"]), Path(scratch, "pc")) as user,
    ):
        check = Check(user)
        check.too_old_windows()
        earlier_profits = [check.save_with_earlier_release(Path(name).resolve()) for name in sys.argv[1:2]]
        check.install()
        with check.read_only():
            check.first_run()
            for profit in earlier_profits:
                check.open_earlier_project(profit)
            main_job(check.program)
            check.every_search()
            check.samples()
            check.window()
        check.upgrade()
        for percent in (100, 150):
            check.screenshots(percent)
        check.nothing_went_wrong_unseen()
        check.uninstall()
        check.shortcut_to_another_folder()
        check.portable()
    print("All checks passed.")


if __name__ == "__main__":
    main()
