"""Folders of solutions, and the table that comes of marking one."""

import csv
import io
import tarfile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from tests.marking.solutions import BROADCAST

QUICK = "--nodes", 4, "--runs", 0, "--network", "path:4"
FLOOD = "sleep(int(label, 2))", "sleep(radio.round)"


def solution(*changes, more=""):
    """A right broadcast, with each of some texts replaced by the next."""
    text = BROADCAST
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    last_line = f'SOLUTION = ra.Algorithm("mine", "broadcast", oracle, node, {more})'
    return f"import radioactors as ra{text}{last_line}\n"


def zipped(files):
    with ZipFile(buffer := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files, links=()):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
        for name, target in links:
            member = tarfile.TarInfo(name)
            member.type, member.linkname = tarfile.SYMTYPE, target
            archive.addfile(member)
    return buffer.getvalue()


def write(folder, files):
    for name, content in files.items():
        (path := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())


def table(folder="marks"):
    with Path(folder, "marking.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    by_name = {row["solution"]: row for row in rows}
    assert len(by_name) == len(rows)
    return by_name
