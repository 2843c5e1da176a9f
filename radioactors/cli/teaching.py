"""``radioactors mark`` and ``radioactors course``."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from radioactors.cli.flags import Group, Keywords, Workers
from radioactors.runs.options import RunOptions
from radioactors.support.display import table
from radioactors.support.errors import InputError
from radioactors.support.files import explained

MarkFlags = Annotated[Keywords, Group(RunOptions, ("labels", "oracle"))]


def mark(
    folder: Annotated[
        Path,
        Argument(
            metavar="FOLDER",
            help="A folder or an archive with an entry for each student, or a file.",
        ),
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
    course_site: Annotated[
        bool, Option(help="Recognise a course site's download by its names.")
    ] = True,
    workers: Workers = None,
) -> bool:
    """Mark a class: search, audit and measure each solution, and make each student a page."""
    from radioactors.marking import api
    from radioactors.marking.pages import tally

    rows = api.mark(
        folder,
        output=output,
        file=file,
        among=among,
        network=network,
        nodes=nodes,
        runs=runs,
        adversary=adversary,
        time_limit=time_limit,
        seconds=seconds,
        memory=memory,
        fresh=fresh,
        course_site=course_site,
        workers=workers,
        **flags,
    )
    columns = ["solution", "verdict", "audit", "rounds", "label_bits"]
    names = list(rows[0])
    claims = names[names.index("correct") + 1 :]
    heading = [*(name.replace("_", " ").upper() for name in columns), *claims]
    print(table([heading, *([row[column] for column in (*columns, *claims)] for row in rows)]))
    summary = tally((row["verdict"] for row in rows), len(rows))
    print(f"{summary}; saved {output / 'marking.csv'} and {output / 'marking.html'}")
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
