"""Okabe and Ito's palette, which readers with any common colour blindness can tell apart."""

import zlib

INK = "#1b2430"
GREY = "#8b95a1"
PALE = "#d5dae0"
BLUE = "#0072b2"
SKY = "#56b4e9"
GREEN = "#009e73"
ORANGE = "#e69f00"
RED = "#d55e00"
PURPLE = "#cc79a7"
YELLOW = "#f0e442"

SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED)
VERDICTS = {"good": BLUE, "fair": ORANGE, "poor": RED}
_METHODS = {
    "measured": PALE,
    "mended": INK,
    "faust": ORANGE,
    "regression": GREEN,
    "learning": PURPLE,
    "blend": BLUE,
    "final": BLUE,
    "poorer_sonic": SKY,
    "synthetic": YELLOW,
}
_ROCKS = (
    *("#f6e3b4", "#cfe5f4", "#d3e9d5", "#f0d3c2", "#e3d8ec", "#e9edc4"),
    *("#c7e4e2", "#f3d9e3", "#ded6c8", "#d4d9f0", "#fbf3c9"),
)


def of_method(method: str) -> str:
    """Published relations share one colour."""
    return _METHODS.get(method, RED)


def of_formation(name: str) -> str:
    """From the name alone, so that it is the same on every page."""
    return _ROCKS[zlib.crc32(name.encode()) % len(_ROCKS)]


def faint(colour: str, opacity: float = 0.28) -> str:
    return f"{colour}{round(255 * opacity):02x}"
