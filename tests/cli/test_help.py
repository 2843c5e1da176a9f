import sys

import radioactors as ra
from radioactors.cli.flags import HEADINGS
from radioactors.support import progress
from tests.sweeps.conftest import wait_until


def test_a_long_help_is_grouped_under_headings(cli):
    lines = cli("run", "--help").out.splitlines()
    assert [line[:-1] for line in lines if line[:-1] in HEADINGS] == list(HEADINGS)


def test_the_version_is_the_packages(cli):
    assert cli("--version").out == f"radioactors {ra.__version__}\n"


def test_a_terminal_gets_a_live_bar(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress.Progress("runs") as bar:
        bar.update("runs", 3, 7)
        wait_until(lambda: "runs: 3 of 7" in capsys.readouterr().err)
