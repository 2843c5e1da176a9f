"""``radioactors mark`` and ``radioactors course``."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from radioactors.cli.flags import Group, Keywords, Workers
from radioactors.runs.options import RunOptions
from radioactors.support.display import table
from radioactors.support.errors import InputError, require_integer
from radioactors.support.files import explained

MarkFlags = Annotated[Keywords, Group(RunOptions, ("labels", "oracle"))]

_SECONDS = 120
_SECONDS_WITH_A_FAILURE_RATE = 600


def mark(
    folder: Annotated[
        Path, Argument(metavar="FOLDER", help="A folder or a zip, with an entry for each student.")
    ],
    flags: MarkFlags,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FOLDER", help="Where marks are saved and resumed.")
    ] = Path("marks"),
    file: Annotated[
        str, Option(metavar="NAME[:OBJECT]", help="The solution's file within an entry.")
    ] = "",
    among: Annotated[
        list[str] | None, Option(metavar="NETWORK", help="Search only these; may be repeated.")
    ] = None,
    network: Annotated[
        str | None,
        Option(
            "--network", metavar="NETWORK", help="To measure and audit on; by default grid:5x6."
        ),
    ] = None,
    nodes: Annotated[int, Option(metavar="N", help="The most nodes in the search.")] = 60,
    runs: Annotated[
        int | None, Option(metavar="N", help="Random networks in the search; by default 1000.")
    ] = None,
    adversary: Annotated[
        str | None,
        Option(metavar="KIND:N,...", help="Faults for the search to choose, such as crash:2."),
    ] = None,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="A longer run is a hang.")] = 5,
    seconds: Annotated[
        float | None,
        Option(
            metavar="S", help="For each student; by default 120, or 600 with a claim on failure."
        ),
    ] = None,
    memory: Annotated[int, Option(metavar="MB", help="For each of a student's processes.")] = 2000,
    fresh: Annotated[bool, Option("--fresh", help="Mark everybody again.")] = False,
    workers: Workers = None,
) -> bool:
    """Mark a class: search, audit and measure each solution, and make each student a page."""
    from radioactors.marking.class_marker import ClassMarker, ResourceLimits
    from radioactors.marking.exercise import exercise_of
    from radioactors.marking.pages import tally
    from radioactors.workers.pool import check_settings

    check_settings(workers, None, time_limit=time_limit, seconds=seconds)
    require_integer("memory", memory, minimum=500)  # the library needs room of its own
    exercise = exercise_of(flags, among or None, network, nodes, runs, file, time_limit, adversary)
    seconds = seconds or (
        _SECONDS_WITH_A_FAILURE_RATE if exercise.claims_a_failure_rate else _SECONDS
    )
    marks = ClassMarker(exercise, ResourceLimits(seconds, memory), output).mark(
        folder, workers, fresh
    )
    columns = ["solution", "verdict", "audit", "rounds", "label_bits", *exercise.claims]
    heading = [
        name if name in exercise.claims else name.replace("_", " ").upper() for name in columns
    ]
    rows = (each.row(list(exercise.claims)) for each in marks)
    print(table([heading, *([row[column] for column in columns] for row in rows)]))
    print(
        f"{tally(marks, len(marks))}; saved {output / 'marking.csv'} and {output / 'marking.html'}"
    )
    return True


def course(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Where to put the files.")],
) -> bool:
    """Copy out a small course: six exercises, and the tasks that judge them."""
    sources = files("radioactors").joinpath("course").iterdir()
    texts = {each.name: each.read_bytes() for each in sources if each.name.endswith((".py", ".md"))}
    with explained("write", folder):
        for name, text in sorted(texts.items()):
            if (folder / name).exists() and (folder / name).read_bytes() != text:
                raise InputError(f"{folder / name} has been worked on; choose another folder")
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            (folder / name).write_bytes(text)
    print(f"The course is in {folder}. Begin with {folder / 'README.md'}.")
    return True
