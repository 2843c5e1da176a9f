"""Importing a user's Python file that is not on the import path."""

import re
import sys
import types
import zlib
from pathlib import Path

from radioactors.support.errors import InputError, without_own_frame
from radioactors.support.files import explained

_PREFIX = "_radioactors_file_"


def import_file(path: Path, name: str = "") -> types.ModuleType:
    """Run the file as a new module. As with a script, it can import the modules beside it."""
    with explained("read", path):
        source = path.read_bytes()
    location = path.resolve()
    stem = re.sub(r"\W", "_", path.stem)
    module = types.ModuleType(name or f"{_PREFIX}{stem}_{zlib.crc32(bytes(location)):08x}")
    module.__file__ = str(location)
    if str(location.parent) not in sys.path:
        sys.path.append(str(location.parent))
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, location, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[module.__name__]
        raise InputError(f"{path} failed to import: {type(error).__name__}: {error}") from (
            without_own_frame(error)
        )
    return module
