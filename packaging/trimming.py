"""What the frozen program leaves out. tests/packaging checks that the source needs none of it."""

import re

_SCIPY = (
    "cluster constants datasets differentiate fft fftpack integrate interpolate io misc linalg ndimage odr optimize "
    "signal sparse.csgraph sparse.linalg spatial special stats"
)
_QT = "DBus Designer Help Network Qml Quick QuickWidgets Sql Test UiTools Xml"

UNUSED_MODULES = (
    *(f"scipy.{name}" for name in _SCIPY.split()),
    *(f"PySide6.Qt{name}" for name in _QT.split()),
    # Nothing uses the network.
    "ssl", "_ssl", "http.server", "xmlrpc", "ftplib",
    # Optional helpers that libraries would bring along.
    "python_calamine", "numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool",
    # Tools that libraries import only for their own tests, builds and demonstrations.
    "pytest", "_pytest", "hypothesis", "setuptools", "pkg_resources", "distutils", "pygments", "mypy", "tkinter",
    "sqlite3", "pydoc_data", "numpy.distutils", "numba.pycc", "numba.testing", "numba.tests",
    "pandas.tests", "pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter",
    # The example's generator.
    "resources.example_store", "resources.example_range", "resources.example_shelves",
)  # fmt: skip

_UNUSED_FILES = re.compile(
    r"""
    # Widgets are painted without OpenGL, and the window speaks English only.
      opengl32sw | PySide6/(Qt/)?translations/
    | Qt6(Network|Pdf|Qml|Quick|VirtualKeyboard|Test)
    | plugins/(generic|networkinformation|tls|egldeviceintegrations)/
    | (qdirect2d|qminimal|qicns|qpdf|qtga|qwbmp|qvnc|qtvirtualkeyboardplugin)\.
    | ^barcode/fonts/ | ^tzdata/zoneinfo/ | \.pyi$
    # Only scipy's sparse arrays are used, and they need no BLAS.
    | scipy\.libs/libscipy_openblas
    # Windows 10 has these, and a copy from the build machine could be the wrong one.
    | (^|/)(ucrtbase|icuuc|icu|mscms|bcryptprimitives|api-ms-win-[\w-]+)\.dll$
    """,
    re.VERBOSE | re.IGNORECASE,
)


def is_needed(name: str) -> bool:
    """`name` is a file's path inside the frozen program's folder of libraries."""
    return not _UNUSED_FILES.search(name.replace("\\", "/"))
