"""``radioactors run``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from radioactors.cli.common import print_diagnostic, print_json
from radioactors.cli.flags import (
    AlgorithmName,
    AsJson,
    NetworkName,
    ReadFlags,
    RunFlags,
    Runtime,
    ViewFlags,
)
from radioactors.medium.observers import Observer, Turn
from radioactors.pictures.options import ViewOptions
from radioactors.readers.options import ReadOptions
from radioactors.runs.options import RunOptions
from radioactors.support.errors import EmulationError, InputError
from radioactors.support.files import check_outputs
from radioactors.support.progress import Progress
from radioactors.support.user_files import source_file

if TYPE_CHECKING:
    from radioactors.runs.results import Result


class _RoundCounter(Observer):
    """Shows on a progress bar which round it is, and how many nodes have stopped."""

    wants_details = False
    tells_nodes_apart = False

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    def on_turn(self, turn: Turn) -> None:
        stopped = len(turn.so_far.outputs)
        nodes = len(turn.so_far.last_rounds)
        self._progress.update(f"round {turn.round:,}; nodes stopped", stopped, nodes)


def run(
    algorithm: AlgorithmName,
    network: NetworkName,
    flags: RunFlags,
    reading: ReadFlags,
    shown: ViewFlags,
    runtime: Runtime = "asyncio",
    trace: Annotated[
        Path | None, Option(metavar="FILE", help="Record the run; gzipped if FILE ends in .gz.")
    ] = None,
    view: Annotated[
        Path | None,
        Option(metavar="FILE", help="Draw the run: .html, .svg, .pdf, .png, .tex or .gif."),
    ] = None,
    outputs: Annotated[
        Path | None, Option(metavar="FILE", help="Write the outputs, as .csv, .tsv or .json.")
    ] = None,
    save_labels: Annotated[
        Path | None, Option(metavar="FILE", help="Write the labels, for --labels.")
    ] = None,
    as_json: AsJson = False,
) -> bool:
    """Label a network, emulate its nodes, and check every output."""
    from radioactors.algorithms.lookup import get_algorithm
    from radioactors.medium.emulation import check_runtime
    from radioactors.runs.labelings.finding import execute
    from radioactors.runs.labelings.forced import why_forced
    from radioactors.runs.prepared import read_for
    from radioactors.runs.results import result_or_error

    check_runtime(runtime)
    options = RunOptions(**flags)
    if view:
        ViewOptions(**shown).extension_of(view)
    elif shown:
        raise InputError(f"--{next(iter(shown))} is for a picture; name its file with --view")
    inputs = (network, source_file(algorithm), options.labels)
    check_outputs(trace, view, outputs, save_labels, inputs=inputs)
    chosen = get_algorithm(algorithm)

    def save(result: "Result") -> None:
        if save_labels and result.labeling in ("none", "undecided"):
            print_diagnostic("warning", "no labels were found, so none are saved")
        elif save_labels:
            result.save_labels(save_labels)
        if outputs:
            result.save_outputs(outputs)
        if view:
            progress.update("drawing")
            result.view(**shown).save(view)

    with Progress("reading the network") as progress:
        read = read_for(chosen, network, options, ReadOptions(**reading), tell_all=True)
        progress.update("labelling the nodes")
        record = execute(chosen, read.network, options, runtime, trace, [_RoundCounter(progress)])
        try:
            result = result_or_error(record)
        except EmulationError as error:
            save(error.result)
            if as_json:
                print_json({"network": network, **error.result.to_dict(), "error": str(error)})
            if forced := why_forced(record):
                error.add_note(forced)
            raise
        save(result)
    return _report(result, network, as_json)


def _report(result: "Result", network: str, as_json: bool) -> bool:
    if as_json:
        measures = {"network": network, **result.to_dict()}
        if result.labeling == "found":
            measures["labels"] = {str(node): bits for node, bits in result.labels.items()}
        print_json(measures)
    else:
        print(result)
    if result.labeling == "undecided":
        raise InputError("there is no verdict: the budget for finding labels ran out")
    return result.ok
