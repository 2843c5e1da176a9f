"""Names as the cells of a table, such that a spreadsheet runs none and every one reads back.

An apostrophe in front marks a cell that is not to be taken at its face value. What follows is the
name itself or, if a table could not hold that as it is, the name as a JSON string.

>>> [guarded(name) for name in ("a", "-2", "=1+1", "two\\nlines")]
['a', '-2', "'=1+1", '\\'"two\\\\nlines"']
"""

import json
import re
import unicodedata
from contextlib import suppress

# A formula, with any apostrophes in front of it. A number with a sign is none.
_MISLEADING = re.compile(r"'*(?![-+]?[\d.]+(e[-+]?\d+)?$)[=+\-@]")


def guarded(name: str) -> str:
    # Reading a table trims spaces, unifies line ends and composes accents.
    has_quotes = '"' in name
    is_like_syntax = has_quotes or name.lower() in ("source", "target") or name.endswith(";")
    if (
        is_like_syntax
        or not name
        or not name.isprintable()
        or name != unicodedata.normalize("NFC", name.strip())
    ):
        # Spaces are escaped too, since a reader trims those that stand beside a quote.
        return "'" + json.dumps(name).replace(" ", r"\u0020")
    return without_formula(name)


def without_formula(text: str) -> str:
    return f"'{text}" if _MISLEADING.match(text) else text


def unguarded(cell: str) -> str:
    if not cell.startswith("'"):
        return cell
    if cell.startswith("'\""):
        with suppress(ValueError):
            return str(json.loads(cell[1:]))
    return cell[1:] if _MISLEADING.match(cell) else cell
