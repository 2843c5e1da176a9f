"""Recognising a course site's download by its names, and making one entry of each student's work.

A site gives each attempt, or even each file, an entry of its own. The patterns for Canvas and
Moodle follow their source: `lib/content_zipper.rb` and `mod/assign/classes/downloader.php`. The
others publish none, so theirs follow the names that public tools for those sites expect.
"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from radioactors.marking.archives import Member
from radioactors.marking.entries import Entry, entries_among


class Site(NamedTuple):
    """How one course site names the entries of a download."""

    name: str
    example: str
    pattern: str
    """Its groups are the student's `id` and `name`, the `attempt`, and the `file`'s own name."""
    own_file: str = ""
    """A file of the site's, which is no student."""


SITES = (
    Site(
        "Blackboard",
        "TITLE_USER_attempt_2026-03-01-10-00-00_FILE",
        # The file that ends with the time is a receipt.
        r"(?P<id>.+)_attempt_(?P<attempt>\d{4}(-\d\d){5})(\.txt|_(?P<file>.+))",
    ),
    Site(
        "Brightspace",
        "11-500 - NAME - Oct 9, 2026 1022 AM/FILE",
        r"(?P<id>\d+-\d+) - (?P<name>.+?) ?- "
        r"(?P<attempt>(\w+\.? \d+|\d+ \w+),? \d{4} \d{1,2}_?\d\d([ \u202f][AP]M)?)"
        r"( - (?P<file>.+))?",
        "index.html",
    ),
    Site(
        "Canvas",
        "NAME_101_9001_FILE",
        r"(?P<name>\w*?)_?(LATE_)?(?P<id>(?<=_)[1-9]\d+|anon_[^\W_]+)_"
        r"((?P<upload>[1-9]\d+)_(?P<file>.+)|(text|link)\.html)",
    ),
    Site("Gradescope", "submission_1/FILE", r"(?P<id>submission_\d+)", "submission_metadata.yml"),
    Site(
        "Moodle",
        "NAME_201_assignsubmission_file/FILE",
        r"(?P<id>(?P<name>.+?)(_\d+)?)_assignsubmission_[a-z]+(_(?P<file>.+)?)?",
    ),
)
_GRADESCOPE_FOLDER = re.compile(r"assignment_\d+_export")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905


class _Piece(NamedTuple):
    """One entry of a download, with what its name says."""

    entry: Entry
    student: str
    name: str
    attempt: tuple[int, ...]
    file: str | None
    upload: int
    """Canvas numbers the files in the order in which they came."""


def is_a_students_entry(name: str) -> bool:
    return any(re.fullmatch(site.pattern, name) for site in SITES)


def by_student(entries: list[Entry], wanted: str = "") -> tuple[Site | None, list[Entry]]:
    """Return the site, and an entry for each student. Any other download comes back as it is.

    `wanted` is the name that the teacher gave for the solution's file, if any.
    """
    inside = entries
    if len(entries) == 1 and entries[0].is_folder and _GRADESCOPE_FOLDER.fullmatch(entries[0].name):
        inside = entries_among(entries[0].files())
    for site in SITES:
        handed_in = [entry for entry in inside if entry.name != site.own_file]
        pieces = [piece for entry in handed_in if (piece := _piece_of(entry, site))]
        if 2 * len(pieces) <= len(handed_in):
            continue
        if site.name == "Gradescope":
            # Anybody may call folders submission_1 and so on, so the site's own file must be there.
            if not (metadata := [entry for entry in inside if entry.name == site.own_file]):
                continue
            pieces = _with_submitters(pieces, metadata[0])
        elif site.name == "Blackboard":
            pieces = _without_the_title(pieces)
        elif max(Counter(p.upload for p in pieces if p.upload).values(), default=1) > 1:
            continue  # no two files in Canvas have one number, so these numbers mean something else
        matched = {piece.entry.identity for piece in pieces}
        others = [entry for entry in handed_in if entry.identity not in matched]
        return site, sorted(
            [*_students(site, pieces, wanted), *others], key=lambda entry: entry[:2]
        )
    return None, entries


def _piece_of(entry: Entry, site: Site) -> _Piece | None:
    if not (match := re.fullmatch(site.pattern, entry.name)):
        return None
    groups = match.groupdict()
    try:
        attempt = _time_of(groups.get("attempt") or "")
    except ValueError:
        return None
    name = groups.get("name") or groups["id"]
    upload = int(groups.get("upload") or 0)
    return _Piece(entry, groups["id"], name, attempt, groups.get("file"), upload)


def _time_of(text: str) -> tuple[int, ...]:
    """Turn "2026-03-01-10-00-00" or "Oct 9, 2026 1022 AM" into numbers that sort by time."""
    numbers = tuple(map(int, re.findall(r"\d+", text.replace("_", ""))))
    words = re.findall(r"[^\W\d_]+", text.lower())
    if not words:
        return numbers
    day, year, clock = numbers
    if words[1:]:
        clock = clock % 1200 + 1200 * (words[1] == "pm")
    return year, _MONTHS.index(words[0][:3]), day, clock


def _without_the_title(pieces: list[_Piece]) -> list[_Piece]:
    """The title and the user name may both hold underscores. The title is what all have."""
    title = pieces[0].student.rpartition("_")[0]
    while title and not all(piece.student.startswith(f"{title}_") for piece in pieces):
        title = title.rpartition("_")[0]
    return [piece._replace(name=piece.student.removeprefix(f"{title}_")) for piece in pieces]


def _with_submitters(pieces: list[_Piece], metadata: Entry) -> list[_Piece]:
    """Take the names from Gradescope's file. A submission that it lacks keeps its folder's name."""
    import yaml

    submissions: Any = {}
    for file in metadata.files():
        assert file.open
        with suppress(yaml.YAMLError, OSError), file.open() as text:
            submissions = yaml.load(text, yaml.BaseLoader)  # which builds only text and containers
    named = []
    for piece in pieces:
        try:
            submitters = submissions[piece.student][":submitters"]
            name = ", ".join(submitter[":name"] for submitter in submitters)
        except (KeyError, TypeError):
            name = ""
        # The export has each student's active submission alone, so the folder stays the identity.
        named.append(piece._replace(name=name or piece.name))
    return named


def _students(site: Site, pieces: list[_Piece], wanted: str) -> Iterator[Entry]:
    students: dict[str, list[_Piece]] = {}
    for piece in pieces:
        students.setdefault(piece.student, []).append(piece)
    namesakes = Counter(own[0].name for own in students.values())
    for student, own in students.items():
        latest = max(piece.attempt for piece in own)
        # A piece that is neither a folder nor one of the student's files is a receipt or a note.
        kept = [p for p in own if p.attempt == latest and (p.file or p.entry.is_folder)]
        name = own[0].name
        if namesakes[name] > 1:
            name = f"{name} ({student.removeprefix(f'{name}_')})"
        is_one_file = len(kept) == 1 and not kept[0].entry.is_folder
        identity = f"{site.name} {student}".encode()
        yield Entry(name, identity, not is_one_file, None, partial(_files_of, kept, wanted))


def _files_of(pieces: list[_Piece], wanted: str) -> list[Member]:
    """The files under their own names. Of two with the same name, the later upload counts."""
    files = {}
    for piece in sorted(pieces, key=lambda piece: piece.upload):
        name = piece.file or ""
        # Canvas renames solution.py to solution-1.py when it is handed in again. Undo that, unless
        # the number belongs to the name that the teacher asked for, as in exercise-1.py.
        if piece.upload and name.lower() != wanted.lower():
            name = re.sub(r"(?<=.)-\d+(?=\.[^.]+$)", "", name)
        for member in piece.entry.files():
            parts = member.parts if piece.entry.is_folder else (name,)
            files[parts] = member._replace(parts=parts)
    return list(files.values())
