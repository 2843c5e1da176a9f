"""The table of commands."""

from typing import Annotated

import typer

from radioactors import __version__
from radioactors.cli import audit, inspect, listing, network, plot, run, search, sweep
from radioactors.cli.plumbing import command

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

    Exit status: 0 correct, 1 a wrong result or a failed check, 2 bad input.
    """


app.command("run")(command(run.run))
app.command("list")(command(listing.list_everything))
app.command("network")(command(network.network))
app.command("audit")(command(audit.audit))
app.command("search")(command(search.search))
app.command("inspect")(command(inspect.inspect))
app.command("view")(command(inspect.view))
app.command("sweep")(command(sweep.sweep))
app.command("export")(command(sweep.export))
app.command("plot")(command(plot.plot))
