"""``radioactors audit``."""

from functools import partial
from typing import Annotated

from typer import Option

from radioactors.cli.flags import AlgorithmName, AsJson, NetworkName, ReadFlags, RunFlags, Seed
from radioactors.cli.plumbing import print_json


def audit(
    algorithm: AlgorithmName,
    network: NetworkName,
    flags: RunFlags,
    reading: ReadFlags,
    seed: Seed = 0,
    sample: Annotated[int | None, Option(metavar="N", help="Replay only N nodes.")] = None,
    as_json: AsJson = False,
) -> bool:
    """Check that nodes use only their label and what they hear."""
    from radioactors.algorithms.lookup import get_algorithm
    from radioactors.audits.audit import audit_graph
    from radioactors.experiments.options import RunOptions
    from radioactors.networks.loading import load
    from radioactors.runs.progress import Progress

    chosen, options = get_algorithm(algorithm), RunOptions(seed=seed, **flags.keywords())
    with Progress("recording a run") as progress:
        graph = load(network, reading.options(), seed).graph
        report = audit_graph(chosen, graph, options, sample, partial(progress.update, "replayed"))
    if as_json:
        print_json(report.to_dict())
    else:
        print(report)
    return report.ok
