"""How much room text takes, in points."""

import re
from functools import cache, lru_cache, partial
from unicodedata import combining, east_asian_width, normalize

TEXT = 8.5  # the size of lettering
LINE = 10.0  # from one line of it to the next

# Regular and bold, in thousandths of an em, from Adobe's metrics for Helvetica. Arial's are the same.
# ReportLab has them too, but takes longer to import than a small report takes to write.
_WIDTHS = {
    "'": (191, 238),
    "ijl": (222, 278),
    "|": (260, 280),
    " \u00a0,./I\\·": (278, 278),
    "!:;[]ft": (278, 333),
    "()-`²³": (333, 333),
    "r": (333, 389),
    "“”": (333, 500),
    "{}": (334, 389),
    '"': (355, 474),
    "*": (389, 389),
    "°": (400, 400),
    "^": (469, 584),
    "z": (500, 500),
    "Jcksvxy": (500, 556),
    "#$0123456789_ae–": (556, 556),
    "?Lbdghnopqu": (556, 611),
    "+<=>~×÷": (584, 584),
    "FTZ": (611, 611),
    "EPSVXY": (667, 667),
    "&ABK": (667, 722),
    "CDHNRU": (722, 722),
    "w": (722, 778),
    "GOQ": (778, 778),
    "M": (833, 833),
    "m": (833, 889),
    "%": (889, 889),
    "W": (944, 944),
    "…": (1000, 1000),
    "@": (1015, 975),
}


@lru_cache(maxsize=4096)
def text_width(text: str, bold: bool = True) -> float:
    """Bold is the wider, so a layout that allows for it suits both weights."""
    return TEXT * sum(map(_WIDTH_BY_WEIGHT[bold], text)) / 1000


def _width(char: str, bold: bool) -> int:
    unaccented = normalize("NFD", char)[0]
    estimate = 0 if combining(char) else 1000 if east_asian_width(char) in "WF" else 700
    return next((widths[bold] for chars, widths in _WIDTHS.items() if unaccented in chars), estimate)


_WIDTH_BY_WEIGHT = {bold: cache(partial(_width, bold=bold)) for bold in (False, True)}


def shortened(name: str, most: int = 40) -> str:
    """Both ends of a name too long for a drawing. The sheets have it whole."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def wrapped(text: str, width: float, scale: float = 1.0, bold: bool = False) -> list[str]:
    """Lines no wider than this. A word is broken only where it is wider by itself."""
    most = width / scale + 1e-6
    if text_width(text, bold) <= most:
        return [text]
    lines = [""]
    for word in re.findall(r" *[^ ]+", text):
        for part in word if text_width(word.lstrip(" "), bold) > most else (word,):
            if lines[-1] and text_width(lines[-1] + part, bold) > most:
                lines.append(part.lstrip(" "))
            else:
                lines[-1] += part
    return lines
