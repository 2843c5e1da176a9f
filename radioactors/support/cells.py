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

# A formula, or what would be taken for a cell that has already been guarded.
_MISLEADING = re.compile(r"'*(?![-+]?[\d.]+(e[-+]?\d+)?$)[=+\-@]|'+\"")


def guarded(name: str) -> str:
    # Reading a table trims spaces, unifies line ends and composes accents.
    is_like_a_header = name.lower() in ("source", "target")
    if (
        is_like_a_header
        or not name
        or not name.isprintable()
        or name != unicodedata.normalize("NFC", name.strip())
    ):
        return f"'{json.dumps(name)}"
    return f"'{name}" if _MISLEADING.match(name) else name


def unguarded(cell: str) -> str:
    if not cell.startswith("'"):
        return cell
    if cell.startswith("'\""):
        with suppress(ValueError):
            return str(json.loads(cell[1:]))
    return cell[1:] if _MISLEADING.match(cell) else cell
