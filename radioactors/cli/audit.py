"""``radioactors audit``."""

from functools import partial
from typing import Annotated

from typer import Option

from radioactors.cli.common import print_json
from radioactors.cli.flags import AlgorithmName, AsJson, NetworkName, ReadFlags, RunFlags
from radioactors.readers.options import ReadOptions
from radioactors.runs.options import RunOptions


def audit(
    algorithm: AlgorithmName,
    network: NetworkName,
    flags: RunFlags,
    reading: ReadFlags,
    sample: Annotated[int | None, Option(metavar="N", help="Replay only N nodes.")] = None,
    as_json: AsJson = False,
) -> bool:
    """Check that nodes use only their label and what they hear."""
    from radioactors.algorithms.lookup import get_algorithm
    from radioactors.audits.audit import audit_network
    from radioactors.runs.prepared import read_for
    from radioactors.support.progress import Progress

    chosen = get_algorithm(algorithm)
    options = RunOptions(**flags)
    with Progress("recording a run") as progress:
        read = read_for(chosen, network, options, ReadOptions(**reading), tell_all=True)
        update = partial(progress.update, "replayed")
        report = audit_network(chosen, read.network, options, sample, update)
    if as_json:
        print_json(report.to_dict())
    else:
        print(report)
    return report.ok
