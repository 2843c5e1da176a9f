"""Numbers as people write them."""

import math
import re

_NUMBER = r"[-+−]?(?:\d++(?:\.\d*|,\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_BARE = re.compile(_NUMBER, re.ASCII)
_WITH_UNIT = re.compile(rf"({_NUMBER})\s*(?:%|dBm?|m|[°º]?\s*([NSEW])?)", re.ASCII)


def is_number(cell: str) -> bool:
    return bool(_BARE.fullmatch(cell))


def is_whole(cell: str) -> bool:
    """Return whether it is written as a count is: digits alone, with no leading zero."""
    return cell.isascii() and cell.isdigit() and len(cell) < 19 and cell == str(int(cell))


def to_number(cell: object) -> float:
    """Parse a cell with a decimal point or comma, and perhaps a unit. Return NaN if that fails.

    >>> to_number("0,5"), to_number("-60 dBm"), to_number("33.9° S"), to_number("n/a")
    (0.5, -60.0, -33.9, nan)
    """
    if not (match := _WITH_UNIT.fullmatch(str(cell).strip())):
        return math.nan
    value = float(match[1].replace(",", ".").replace("−", "-"))
    return math.nan if math.isinf(value) else -value if match[2] in ("S", "W") else value
