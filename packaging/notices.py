"""Gathers the licences of all that the frozen program holds."""

import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

_LICENCE_FILE = re.compile(r"\.dist-info/(licenses/|licen[cs]e|copying|notice)", re.IGNORECASE)
_QT = """\
Qt and Qt for Python (PySide6, Shiboken6) {version} are copyright The Qt Company Ltd. and others. They are used
unchanged, under the GNU Lesser General Public License version 3. They are separate libraries in the folders PySide6
and shiboken6, which you may replace with your own builds.

To get their source, ask whoever gave you this installer or zip, such as your head office or software supplier, for
the source of Qt and Qt for Python {version}. Whoever hands the program out must supply it too, at no further charge.
Its makers also publish it at https://download.qt.io/official_releases/

These libraries are built into the parts of Qt that Shelfplanner ships. Each one's copyright notice and full licence
are in Qt's source, and at https://doc.qt.io/qt-6/licenses-used-in-qt.html

{libraries}

This software is based in part on the work of the Independent JPEG Group, and on that of the FreeType Team.
"""
# From Qt's own list of third-party code, for Core, GUI, SVG, the image formats and the Windows plugin.
_INSIDE_QT = {
    "Adobe Glyph List For New Fonts": "BSD 3-Clause",
    "Apache Tika MIME type definitions": "Apache 2.0",
    "BLAKE2": "CC0 1.0 or Apache 2.0",
    "D3D12 Memory Allocator": "MIT",
    "double-conversion": "BSD 3-Clause",
    "Easing equations by Robert Penner": "BSD 3-Clause",
    "Emoji Segmenter": "Apache 2.0",
    "FreeType": "FreeType Project License",
    "HarfBuzz": "MIT",
    "libjpeg-turbo": "Independent JPEG Group License and BSD 3-Clause",
    "libpng": "PNG Reference Library License version 2",
    "libtiff": "libtiff License",
    "libwebp": "BSD 3-Clause",
    "MD4, MD5 and SHA-1": "public domain",
    "MD4C": "MIT",
    "PCRE2": "BSD 3-Clause",
    "SHA-2 (RFC 6234)": "BSD 3-Clause",
    "SHA-3 (Keccak)": "CC0 1.0 and BSD 2-Clause",
    "SipHash": "CC0 1.0",
    "sRGB colour profile": "International Color Consortium License",
    "TinyCBOR": "MIT",
    "Unicode Character Database and CLDR": "Unicode License",
    "Vulkan Memory Allocator": "MIT",
    "Wintab API": "LCS-Telegraphics License",
    "XSVG": "Historical Permission Notice and Disclaimer",
    "zlib": "zlib License",
}


def notices(modules: Iterable[str]) -> str:
    """`modules` are the names of the modules that were frozen."""
    owners = metadata.packages_distributions()
    names = {owner for module in modules for owner in owners.get(module.partition(".")[0], ())}
    names.discard("shelfplanner")
    # Qt's wheels do not hold the texts that the LGPL asks to be passed on.
    lgpl, gpl = (_text(Path(__file__).parent / "licences" / name) for name in ("LGPL-3.0.txt", "GPL-3.0.txt"))
    inside = "\n".join(f"  {name}: {licence}" for name, licence in _INSIDE_QT.items())
    qt = _QT.format(version=metadata.version("PySide6-Essentials"), libraries=inside)
    sections = [("Qt", f"{qt}\n{lgpl}\n{gpl}"), (f"Python {sys.version.split()[0]}", _python_licence())]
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
