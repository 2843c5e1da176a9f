"""``radioactors inspect`` and ``radioactors view``."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from radioactors.cli.common import print_diagnostic, print_json
from radioactors.cli.flags import AsJson, ViewFlags
from radioactors.pictures.options import ViewOptions
from radioactors.support.errors import InputError

TraceName = Annotated[Path, Argument(metavar="FILE", help="A trace from `run --trace`.")]


def inspect(
    file: TraceName,
    node: Annotated[
        str | None, Option("--node", metavar="NODE", help="Tell one node's story.")
    ] = None,
    round: Annotated[
        str | None, Option(metavar="R[-R]", help="Show one round, or a range such as 10-20.")
    ] = None,
    why: Annotated[
        str | None, Option(metavar="NODE", help="Show what led to the last message it heard.")
    ] = None,
    value: Annotated[
        int | None, Option(metavar="N", help="Print a large value that is stored once.")
    ] = None,
    verify: Annotated[
        bool, Option("--verify", help="Check all that follows from the rest of the trace.")
    ] = False,
    as_json: AsJson = False,
) -> bool:
    """Summarise a trace, or ask it one question."""
    from radioactors.cli import trace_text
    from radioactors.runs.traces import read_trace

    if sum(question is not None for question in (node, round, why, value)) + verify > 1:
        raise InputError("ask one question at a time: --node, --round, --why, --value or --verify")
    trace = read_trace(file)
    if value is not None:
        print_json(trace.value(value))
        return True
    if node is not None:
        answer = trace.node(node)
        as_text = trace_text.story
    elif round is not None:
        answer = trace.rounds(*_round_range(round))
        as_text = trace_text.rounds
    elif why is not None:
        answer = trace.why(why)
        as_text = trace_text.chain
    elif verify:
        answer = trace.verify()
        as_text = trace_text.verification
    else:
        answer = trace.summary()
        as_text = trace_text.summary

    if as_json:
        print_json(answer)
    else:
        print(as_text(answer))
    if not answer["complete"]:
        print_diagnostic("warning", f"the trace is incomplete: {answer['incomplete_because']}")
    return not verify or bool(answer["ok"])


def _round_range(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,30})(?:(?:-|:|\.\.)(\d{1,30}))?", text.strip())
    if not match:
        raise InputError(f"--round takes a round or a range such as 10-20, not {text!r}")
    return int(match[1]), int(match[2] or match[1])


def view(
    file: TraceName,
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="FILE", help=".html, .svg, .pdf, .png, .tex or .gif."),
    ],
    shown: ViewFlags,
) -> bool:
    """Draw a trace: as a page that plays it offline, a figure, or an animation."""
    from radioactors.runs.traces import read_trace
    from radioactors.support.files import check_outputs

    ViewOptions(**shown).extension_of(output)
    check_outputs(output, inputs=(file,))
    trace = read_trace(file)
    trace.view(**shown).save(output)
    if not trace.complete:
        print_diagnostic("warning", "the trace is incomplete; the picture shows what there is")
    return True
