"""The sizes of label on offer. It imports no Qt, so that the commands can list them."""

from typing import NamedTuple


class LabelSize(NamedTuple):
    """A label's outline and its three bands, from the top: the name, the prices and the bars. In millimetres."""

    title: str
    width: int
    height: int
    name_height: float
    price_height: float
    bars_height: float
    # Its type, as a multiple of the standard label's.
    scale: float = 1.0


DEFAULT_LABEL_SIZE = "standard"
# Labels 38 mm high slide into the common 39 mm holder, and the strip into the 26 mm one.
# 18.3 mm is GS1's least height for EAN-13. The strip's bars are lower, which suits a hand scanner.
LABEL_SIZES = {
    DEFAULT_LABEL_SIZE: LabelSize("Standard", 60, 38, 7.2, 6.4, 18.3),
    "small": LabelSize("Small", 45, 38, 7.2, 6.4, 18.3),
    "strip": LabelSize("Narrow strip", 60, 25, 4.8, 5.8, 9.0, 0.87),
    "large": LabelSize("Large", 90, 50, 11.5, 13.0, 18.3, 1.5),
}
