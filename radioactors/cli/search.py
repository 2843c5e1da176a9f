"""``radioactors search``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from radioactors.cli.common import print_diagnostic, print_json
from radioactors.cli.flags import AlgorithmName, AsJson, ReadFlags, RunFlags, Scheduler, Workers
from radioactors.pictures.options import ViewOptions
from radioactors.support.errors import InputError
from radioactors.support.files import check_outputs


def search(
    algorithm: AlgorithmName,
    flags: RunFlags,
    reading: ReadFlags,
    networks: Annotated[
        list[str] | None,
        Argument(
            metavar="[NETWORK]...", help="Search only these: families, collections, files or -."
        ),
    ] = None,
    nodes: Annotated[
        int | None, Option(metavar="N", help="The most nodes; by default 100.")
    ] = None,
    exhaust: Annotated[
        int, Option(metavar="N", help="Try every network of up to so many nodes, at most 9.")
    ] = 7,
    runs: Annotated[
        int | None,
        Option(metavar="N", help="Random networks after the small ones; by default 3000."),
    ] = None,
    trials: Annotated[
        int | None, Option(metavar="N", help="Count each network's failures over so many seeds.")
    ] = None,
    adversary: Annotated[
        str | None,
        Option(
            metavar="KIND:N,...", help="Faults to choose too, such as crash:2, jam:3 or wake:1."
        ),
    ] = None,
    worst: Annotated[
        str | None, Option(metavar="FORMULA", help="Find where this, or `failure`, is greatest.")
    ] = None,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="A longer run is a hang.")] = 10,
    seconds: Annotated[
        float | None, Option(metavar="S", help="Stop after so long, and say what was covered.")
    ] = None,
    trace: Annotated[
        Path | None, Option(metavar="FILE", help="Record the run that is found.")
    ] = None,
    view: Annotated[Path | None, Option(metavar="FILE", help="Draw the run that is found.")] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> bool:
    """Find the smallest network on which an algorithm fails, or its worst case."""
    import radioactors as ra
    from radioactors.runs.results import record_of, save_trace
    from radioactors.searches.report import summary_of

    if view:
        ViewOptions().extension_of(view)
    check_outputs(trace, view, inputs=(*(networks or ()), flags.get("labels")))
    report = ra.search(
        algorithm,
        networks or None,
        nodes=nodes,
        exhaust=exhaust,
        runs=runs,
        trials=trials,
        adversary=adversary,
        worst=worst,
        time_limit=time_limit,
        seconds=seconds,
        workers=workers,
        client=scheduler,
        reading=reading,
        **flags,
    )
    if as_json:
        print_json(report.to_dict())
    else:
        print(report)
    case = report.counterexample or report.worst
    if case and case.result:
        if trace:
            save_trace(record_of(case.result), trace)
        if view:
            case.result.view().save(view)
    elif trace or view:
        print_diagnostic("warning", "there is no run to save")
    if report.interrupted:
        raise KeyboardInterrupt("by Ctrl-C; above is the best so far")
    if not report.ok and not report.counterexample:
        raise InputError(f"there is no verdict: {summary_of(report).statement}")
    return report.ok
