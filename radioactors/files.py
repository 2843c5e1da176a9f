"""Writing files so that a failure is explained and nothing is lost."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from radioactors.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


@contextmanager
def explained(action: str, path: PathLike) -> Iterator[None]:
    """Turn an `OSError`, such as a full disk, into one clear line."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {action} {path}: {error.strerror or error}") from None


def write_whole(path: PathLike, data: bytes) -> None:
    """Replace the file in one step, so that it holds either the old content or all of the new."""
    with explained("write", path):
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def check_output(output: PathLike | None, *inputs: object) -> None:
    """Before any work is done, refuse an output that has no folder, or is one of the `inputs`."""
    if output is None:
        return
    if not Path(output).parent.is_dir() or Path(output).is_dir():
        raise InputError(f"cannot write {output}: it is a folder, or its folder does not exist")
    for source in inputs:
        if isinstance(source, str | os.PathLike):
            same_name = os.path.realpath(output) == os.path.realpath(source)
            both_exist = os.path.exists(output) and os.path.exists(source)
            if same_name or (both_exist and os.path.samefile(output, source)):
                raise InputError(f"{output} would overwrite {source}; choose another name")
