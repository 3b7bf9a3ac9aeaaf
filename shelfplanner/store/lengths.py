"""Lengths are whole millimetres inside the program, so that fit is exact."""

import math

MM_PER_INCH = 25.4
_in_inches = False


def mm_up(cm: float) -> int:
    """For what needs room. The inner rounding keeps 7.1 cm at 71 mm, whatever its binary form."""
    return math.ceil(round(cm * 10, 6))


def mm_down(cm: float) -> int:
    """For what offers room."""
    return math.floor(round(cm * 10, 6))


def write_in_inches(inches: bool) -> None:
    """For every later message of this process. Only the window asks for it: commands always write cm."""
    global _in_inches
    _in_inches = inches


def length_text(mm: float) -> str:
    """A length for a message: "1,250.5 cm" or "492.33 in"."""
    if _in_inches:
        # Rounded up, so that a suggested maximum, once typed in, offers the whole millimetre.
        return f"{math.ceil(round(mm / MM_PER_INCH * 100, 6)) / 100:,.2f}".rstrip("0").removesuffix(".") + " in"
    return f"{mm / 10:,.1f}".removesuffix(".0") + " cm"
