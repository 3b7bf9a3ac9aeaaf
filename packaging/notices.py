"""Gathers the licences of all that the frozen program holds."""

import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

_LICENCE_FILE = re.compile(r"\.dist-info/(licenses/|licen[cs]e|copying|notice)", re.IGNORECASE)
_QT = """\
Qt and Qt for Python (PySide6, Shiboken6) are copyright The Qt Company Ltd. and others. They are used unchanged,
under the GNU Lesser General Public License version 3. They are separate libraries in the folders PySide6 and
shiboken6, which you may replace with your own builds. Their source is at https://download.qt.io/official_releases/
and the licences of the code that Qt itself includes are at https://doc.qt.io/qt-6/licenses-used-in-qt.html
"""


def notices(modules: Iterable[str]) -> str:
    """`modules` are the names of the modules that were frozen."""
    owners = metadata.packages_distributions()
    names = {owner for module in modules for owner in owners.get(module.partition(".")[0], ())}
    names.discard("shelfplanner")
    # Qt's wheels do not hold the texts that the LGPL asks to be passed on.
    lgpl, gpl = (_text(Path(__file__).parent / "licences" / name) for name in ("LGPL-3.0.txt", "GPL-3.0.txt"))
    sections = [("Qt", f"{_QT}\n{lgpl}\n{gpl}"), (f"Python {sys.version.split()[0]}", _python_licence())]
    for name in sorted(names, key=str.lower):
        library = metadata.distribution(name)
        text = "See Qt, above." if name.lower().startswith(("pyside6", "shiboken6")) else "\n".join(_texts(library))
        if not text:
            sys.exit(f"{name} has no licence file, so it cannot be shipped.")
        sections.append((f"{name} {library.version}", text))
    contents = "Shelfplanner includes this software:\n\n" + "".join(f"  {title}\n" for title, _ in sections)
    return contents + "".join(f"\n\n{title}\n{'=' * len(title)}\n\n{text.strip()}\n" for title, text in sections)


def _texts(library: metadata.Distribution) -> Iterator[str]:
    for file in library.files or ():
        if _LICENCE_FILE.search(file.as_posix()):
            yield _text(Path(str(file.locate())))


def _python_licence() -> str:
    places = (Path(sys.base_prefix), Path(sysconfig.get_path("stdlib")))
    return next(_text(place / "LICENSE.txt") for place in places if (place / "LICENSE.txt").exists())


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
