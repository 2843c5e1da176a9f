"""The table of commands."""

from collections.abc import Callable
from typing import Annotated

import typer

from radioactors import __version__
from radioactors.cli import (
    audit,
    indistinguishable,
    inspect,
    listing,
    network,
    plot,
    run,
    search,
    sweep,
    teaching,
)
from radioactors.cli.common import Command, command

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # plain help, since loading Rich would double the start-up time
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"radioactors {__version__}")
        raise typer.Exit


@app.callback()
def _radioactors(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """A laboratory for algorithms in synchronous radio networks.

    Try: radioactors run fast-sd grid:30x30

    Exit status: 0 correct, 1 a wrong result or a failed check, 2 bad input or no verdict.
    """


COMMANDS: dict[str, Callable[..., bool]] = {
    "run": run.run,
    "search": search.search,
    "audit": audit.audit,
    "sweep": sweep.sweep,
    "plot": plot.plot,
    "table": plot.table,
    "export": sweep.export,
    "inspect": inspect.inspect,
    "view": inspect.view,
    "network": network.network,
    "indistinguishable": indistinguishable.indistinguishable,
    "mark": teaching.mark,
    "course": teaching.course,
    "list": listing.list_everything,
}
for _name, _function in COMMANDS.items():
    app.command(_name, cls=Command)(command(_function))
