"""The set-up and build scripts, as far as they can be checked without a build."""

import ast
import importlib
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.utils import canonicalize_name
from PySide6.QtGui import QImageReader

from resources import resource

ROOT = Path(__file__).parents[2]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module


@pytest.fixture(scope="module")
def imported():
    """Every outside module that the source names, also inside functions."""
    names = set()
    for path in [*ROOT.glob("shelfplanner/**/*.py"), *ROOT.glob("ui/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                names.add(node.module)
    return {name for name in names if name.partition(".")[0] not in ("shelfplanner", "ui", "resources")}


def test_every_library_that_the_source_imports_is_pinned(imported):
    pins = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    pinned = {canonicalize_name(pin.partition("==")[0]) for pin in pins if "==" in pin}
    owners = metadata.packages_distributions()
    libraries = {name.partition(".")[0] for name in imported} - sys.stdlib_module_names
    assert [name for name in libraries if pinned.isdisjoint(map(canonicalize_name, owners[name]))] == []


def test_the_source_needs_nothing_that_the_frozen_program_leaves_out(script, imported):
    wanted = sorted(name for name in imported if importlib.util.find_spec(name.partition(".")[0]))
    unused = script("trimming").UNUSED_MODULES
    code = f"import sys; sys.modules.update(dict.fromkeys({unused})); import {', '.join(wanted)}"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_source_has_no_means_to_reach_the_network(imported):
    network = ("socket", "ssl", "http", "urllib.request", "ftplib", "smtplib", "PySide6.QtNetwork")
    assert [name for name in imported if name.startswith(network)] == []


@pytest.mark.parametrize(
    ("name", "needed"),
    [
        (r"PySide6\opengl32sw.dll", False),
        (r"PySide6\Qt6Network.dll", False),
        ("ucrtbase.dll", False),
        (r"scipy.libs\libscipy_openblas-64ed.dll", False),
        (r"numpy.libs\libscipy_openblas64_-63c8.dll", True),
        (r"PySide6\icuuc.dll", False),
        ("PySide6/Qt/lib/libicuuc.so.73", True),
        (r"PySide6\plugins\platforms\qwindows.dll", True),
        (r"PySide6\plugins\imageformats\qjpeg.dll", True),
    ],
)
def test_trimming(script, name, needed):
    assert script("trimming").is_needed(name) == needed


def test_the_notices_hold_the_lgpl_and_each_frozen_librarys_licence(script):
    text = script("notices").notices(["PySide6.QtCore", "openpyxl.cell", "json", "ui.cli"])
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in text and "Copyright (c) 2010 openpyxl" in text
    assert "\npandas " not in text
    assert "HarfBuzz: MIT" in text and "ask whoever gave you this installer" in text


def test_the_installers_picture_is_a_bitmap_of_the_icon(script, qapp, tmp_path):
    script("branding").write_banner(resource("icons/app.svg"), tmp_path / "app.bmp")
    reader = QImageReader(str(tmp_path / "app.bmp"))
    assert reader.format() == b"bmp"
    picture = reader.read()
    assert picture.pixel(80, 190) != picture.pixel(0, 0)


def test_the_icon_holds_each_size_that_explorer_shows(script, qapp, tmp_path):
    script("branding").write_icon(resource("icons/app.svg"), tmp_path / "app.ico")
    reader = QImageReader(str(tmp_path / "app.ico"))
    images = [reader.jumpToImage(index) and reader.read() for index in range(reader.imageCount())]
    assert {16, 32, 48, 256} <= {image.width() for image in images}
    assert all(image.pixelColor(image.rect().center()).alpha() == 255 for image in images)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks libraries that Qt needs")
def test_a_user_who_is_not_root_is_given_the_line_to_run(script, monkeypatch):
    libraries = script("system_libraries")
    monkeypatch.setattr(libraries, "_loads", lambda name: name not in ("libEGL.so.1", "libxcb-cursor.so.0"))
    monkeypatch.setattr("shutil.which", lambda name: name == "apt-get")
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    with pytest.raises(SystemExit, match=r"sudo apt-get .*install .* libegl1 libxcb-cursor0"):
        libraries.provide(window=True)


def windows_file(path, signed=False):
    """The headers of a 64-bit Windows program, as far as its certificate table."""
    path.write_bytes(
        b"MZ" + bytes(58) + b"\x40\0\0\0PE\0\0" + bytes(20) + b"\x0b\x02" + bytes(146) + bytes([signed]) + bytes(91)
    )
    return path


def test_signing_gives_every_unsigned_program_and_library_to_the_command(script, tmp_path, monkeypatch):
    """The signer is planted: it only fills in the certificate table."""
    signing, signer = script("signing"), tmp_path / "a signer.py"
    signer.write_text(
        "import sys\nfor name in sys.argv[1:]:\n f = open(name, 'rb+'); f.seek(236); f.write(b'1'); f.close()"
    )
    ours = [windows_file(tmp_path / name) for name in ("a.exe", "b.DLL", "c.pyd")]
    windows_file(tmp_path / "qt.dll", signed=True)
    assert signing.unsigned_in(tmp_path) == ours
    monkeypatch.setenv("SIGN_COMMAND", f'"{sys.executable}" -c pass')
    with pytest.raises(SystemExit, match="left these unsigned"):
        signing.sign(ours)
    monkeypatch.setenv("SIGN_COMMAND", f'"{sys.executable}" "{signer}"')
    signing.sign(ours)
    assert signing.unsigned_in(tmp_path) == []


@pytest.mark.parametrize("version", [(3, 10, 9), (3, 15, 0)])
def test_a_python_without_wheels_is_told_at_once_which_versions_work(script, monkeypatch, version):
    start = script("start")
    monkeypatch.setattr(start, "sys", SimpleNamespace(version_info=version, version="", maxsize=2**63, exit=sys.exit))
    monkeypatch.setattr(sys, "argv", ["start.py"])
    monkeypatch.setattr(start.system_libraries, "provide", lambda window: pytest.fail("Setting up began."))
    with pytest.raises(SystemExit, match=r"Python 3\.11 to 3\.14"):
        start.main()
