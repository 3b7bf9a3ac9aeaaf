"""What Qt needs from Linux and does not bring. Windows has all of it."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

_INSTALLERS = {
    "apt-get": "apt-get update && {sudo}apt-get -o DPkg::Lock::Timeout=300 install -y --no-install-recommends",
    "dnf": "dnf install -y",
    "pacman": "pacman -S --needed --noconfirm",
}
# A library, and its package for each installer above.
_TO_PAINT = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libX11", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_TO_SHOW = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
}
# Liberation has the widths of Arial, which the pack is set in. DejaVu adds Persian.
_FONTS = {
    "LiberationSans-Regular.ttf": ("fonts-liberation", "liberation-sans-fonts", "ttf-liberation"),
    "DejaVuSans.ttf": ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu"),
}


def provide(window: bool) -> None:
    """Install what is missing if run as root; otherwise end the script with the line that does."""
    if sys.platform != "linux" or not (lacking := missing(window)):
        return
    installer = next((name for name in _INSTALLERS if shutil.which(name)), None)
    if installer is None:
        sys.exit(f"Qt needs these files. Install the packages that hold them, then try again:\n    {' '.join(lacking)}")
    if os.geteuid() == 0:
        line = install_line(installer, lacking, sudo="")
        print(line, flush=True)
        if subprocess.call(line, shell=True, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"}) == 0:
            return
    sys.exit(f"Qt needs some system packages. Run this, then try again:\n\n    {install_line(installer, lacking)}\n")


def missing(window: bool) -> list[str]:
    libraries = [*_TO_PAINT, *(_TO_SHOW if window else ())]
    fonts = [name for name in _FONTS if not any(Path("/usr/share/fonts").rglob(name))]
    return [name for name in libraries if not _loads(name)] + fonts


def install_line(installer: str, files: list[str], sudo: str = "sudo ") -> str:
    column = list(_INSTALLERS).index(installer)
    packages = dict.fromkeys((_TO_PAINT | _TO_SHOW | _FONTS)[name][column] for name in files)
    return f"{sudo}{_INSTALLERS[installer].format(sudo=sudo)} {' '.join(packages)}"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
