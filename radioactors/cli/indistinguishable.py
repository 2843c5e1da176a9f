"""``radioactors indistinguishable``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from radioactors.cli.common import print_json
from radioactors.cli.flags import AsJson, NetworkName, ReadFlags
from radioactors.readers.options import ReadOptions
from radioactors.support.display import counted, printable


def indistinguishable(
    network: NetworkName,
    reading: ReadFlags,
    labels: Annotated[
        Path | None, Option(metavar="FILE", help="As `run --save-labels` writes; by default empty.")
    ] = None,
    root: Annotated[
        str | None, Option(metavar="NODE", help="The source, which stands apart; by default none.")
    ] = None,
    collision_detection: Annotated[
        bool, Option("--collision-detection", help="Let nodes tell a collision from silence.")
    ] = False,
    channel: Annotated[str, Option(metavar="SPEC", help="radio, beep or directed.")] = "radio",
    seed: Annotated[int, Option(metavar="N", help="For random specs.")] = 0,
    as_json: AsJson = False,
) -> bool:
    """List the nodes that no deterministic algorithm can tell apart."""
    from radioactors.medium.channels.specs import channel_of
    from radioactors.readers.loading import load
    from radioactors.runs.labelings.classes import classes_of

    rule = channel_of(channel)
    read = load(network, ReadOptions(**reading), seed, rule.directed, tell_all=True).network
    classes = [
        [str(node) for node in sorted(members, key=read.find)]
        for members in classes_of(read, labels, root, collision_detection, rule)
    ]
    if as_json:
        print_json({"network": network, "classes": classes})
        return True
    shared = [members for members in classes if members[1:]]
    alone = len(classes) - len(shared)
    print(f"{alone:,} of {counted(len(read), 'node')} can be told from all the others.")
    if shared:
        print("The nodes on each of these lines always have the same history:")
    for members in shared:
        print(f"  {printable(', '.join(members))}")
    return True
