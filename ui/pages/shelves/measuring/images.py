"""Photos as arrays and back. These run on worker threads."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QImageReader

from shelfplanner.errors import InputError
from shelfplanner.photo.perspective import Pixels
from ui.widgets.messages import tr

# A bay that fills such a photo has over a pixel to the millimetre, which is all that measuring uses.
_LONGEST_SIDE = 3200
_SHORTEST_SIDE = 16


def read_photo(path: Path) -> Pixels:
    """Read a photo, upright and no larger than is useful. Raises InputError if it cannot be."""
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    if max(reader.size().toTuple()) > _LONGEST_SIDE:
        limit = QSize(_LONGEST_SIDE, _LONGEST_SIDE)
        reader.setScaledSize(reader.size().scaled(limit, Qt.AspectRatioMode.KeepAspectRatio))
    image = reader.read()
    if min(image.size().toTuple()) >= _SHORTEST_SIDE:
        return as_pixels(image)
    if path.suffix.lower() in (".heic", ".heif"):
        text = tr(
            "{name} is in Apple's HEIC format, which cannot be read. Send it by e-mail, which makes it a JPEG, or set "
            "the iPhone's camera to Formats, Most Compatible."
        )
    else:
        text = tr("{name} cannot be read as a photo. Save it as a JPEG, and try again.")
    raise InputError(text.format(name=path.name))


def as_pixels(image: QImage) -> Pixels:
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)[:, :, :3].copy()


def as_image(pixels: Pixels) -> QImage:
    height, width, _ = pixels.shape
    packed = np.ascontiguousarray(pixels)
    # Converting copies the pixels, which the first image only borrows.
    image = QImage(packed.data, width, height, 3 * width, QImage.Format.Format_RGB888)
    return image.convertToFormat(QImage.Format.Format_RGB32)
