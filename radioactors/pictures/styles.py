"""What all pictures share: colours that suit the colour-blind, and the writing of a figure."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLORS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#000000", "#777777")
"""Okabe and Ito's palette."""

# With no date in them, equal pictures are equal files.
_METADATA: dict[str, Any] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}, ".png": {}}
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "radioactors", "pdf.fonttype": 42}


def extension_of(path: PathLike, known: tuple[str, ...] = tuple(_METADATA)) -> str:
    if (extension := Path(path).suffix.lower()) not in known:
        raise InputError(f"{path}: the name must end in one of {', '.join(known)}")
    return extension


def save_figure(figure: "Figure", path: PathLike, dpi: int = 150) -> None:
    """Save as PDF, SVG or PNG, by the file's extension. Text is not turned into outlines."""
    import matplotlib

    extension = extension_of(path)
    content = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS):  # type: ignore[arg-type]
        figure.savefig(content, format=extension[1:], dpi=dpi, metadata=_METADATA[extension])
    write_whole(path, content.getvalue())
