"""``radioactors run``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from radioactors.cli.flags import (
    AlgorithmName,
    AsJson,
    NetworkName,
    ReadFlags,
    RunFlags,
    Runtime,
    Seed,
)
from radioactors.cli.plumbing import print_json


def run(
    algorithm: AlgorithmName,
    network: NetworkName,
    flags: RunFlags,
    reading: ReadFlags,
    runtime: Runtime = "asyncio",
    seed: Seed = 0,
    trace: Annotated[
        Path | None, Option(metavar="FILE", help="Record the run; gzipped if FILE ends in .gz.")
    ] = None,
    view: Annotated[
        Path | None, Option(metavar="PAGE.html", help="Write a page that plays the run.")
    ] = None,
    as_json: AsJson = False,
) -> bool:
    """Label a network, emulate its nodes, and check every output."""
    from radioactors.algorithms.lookup import get_algorithm, source_file
    from radioactors.experiments.experiment import prepare
    from radioactors.experiments.options import RunOptions
    from radioactors.medium.emulation import check_runtime
    from radioactors.networks.loading import load
    from radioactors.pictures.viewing import viewed
    from radioactors.runs.progress import Progress
    from radioactors.runs.running import result_of
    from radioactors.support.files import check_outputs

    check_runtime(runtime)
    check_outputs(trace, view, inputs=(network, source_file(algorithm)))
    chosen, options = get_algorithm(algorithm), RunOptions(seed=seed, **flags.keywords())
    with Progress("reading the network") as progress:
        graph = load(network, reading.options(), seed).graph
        progress.update("labelling the nodes")
        experiment = prepare(chosen, graph, options)
        with viewed(view, trace) as recording:
            result = result_of(experiment, runtime, recording, [progress])
            progress.update("drawing the page")
    if as_json:
        print_json({"network": network, **result.to_dict()})
    else:
        print(result)
    return result.ok
