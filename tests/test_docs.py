"""The README and the tutorials are run as a reader would run them, and so are the scenarios."""

import doctest
import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import radioactors as ra
from radioactors.algorithms.catalog import ALGORITHMS
from radioactors.claims.claims import read_claim
from radioactors.cli.app import app
from radioactors.networks.specs import FAMILIES
from radioactors.readers.detection import FORMATS

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
SCENARIOS = sorted(
    path.name
    for path in (ROOT / "scenarios").glob("*.py")
    if path.stem not in ("presentation", "marking", "lemma_checks")
)


def shell(command):
    """What a terminal would show, less the lines of progress that a slow machine adds."""
    program, *arguments = shlex.split(command, comments=True)
    assert program == "radioactors"
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    return done.exit_code, re.sub(r"(?m)^\[\d+ s\] .*\n", "", done.output)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        *(
            f"docs/tutorial{name}.md"
            for name in ("", "-own-task", "-chance", "-faults", "-variant")
        ),
    ],
)
def test_the_code_in_a_page_gives_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks, names = (
        re.findall(r"(?ms)^```(python|pycon|console)\n(.*?)^```", (ROOT / page).read_text("utf-8")),
        {},
    )
    assert len(blocks) >= 3
    for kind, text in blocks:
        if kind == "python":
            Path(text.partition("\n")[0].removeprefix("# ")).write_text(text)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page, page, 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs
        for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", text):
            status, printed = shell(command)
            assert status == int(command.partition("# exits with ")[2] or 0), printed
            assert shown in ("...\n", printed)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("algorithms.md", ALGORITHMS),
        ("networks.md", [*FORMATS, *FAMILIES]),
        ("reference.md", [f"radioactors.{name}" for name in ra.__all__]),
        ("results.md paper.md", [name.removesuffix(".py") for name in SCENARIOS]),
    ],
)
def test_a_page_covers_its_whole_subject(page, names):
    text = "".join((ROOT / "docs" / each).read_text("utf-8") for each in page.split())
    assert [name for name in names if not re.search(f"(`|:: |scenarios/){name}", text)] == []


def test_the_guide_to_the_paper_has_each_result_and_names_what_exists():
    text = (ROOT / "docs/paper.md").read_text("utf-8").partition("## The lemmas")[0]
    counts = {"Theorem": 8, "Lemma": 10, "Corollary": 5}
    results = {f"{kind} {k + 1}" for kind, count in counts.items() for k in range(count)}
    assert set(re.findall(r"(?m)^\| (\w+ \d+) \|", text)) == results
    folders = ROOT, ROOT / "radioactors", ROOT / "radioactors/algorithms"
    for file in re.findall(r"\w+/\w+\.py", text):
        assert any((folder / file).exists() for folder in folders), file
    checks = runpy.run_path(str(ROOT / "scenarios/lemma_checks.py"))
    assert set(re.findall(r"`([A-Z]+_[A-Z\d]+)", text)) <= checks.keys()


@pytest.mark.usefixtures("few_perturbations", "few_repeats")
@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_prints_a_table_and_saves_its_picture(name, tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(ROOT / "scenarios")
    monkeypatch.setattr(sys, "argv", [name, "--output", str(tmp_path)])
    runpy.run_path(str(ROOT / "scenarios" / name), run_name="__main__")
    assert len(capsys.readouterr().out.splitlines()) > 4
    assert list(tmp_path.glob(f"{Path(name).stem}*"))


def table_of_theorems():
    def cell(algorithm, figure):
        words = [
            f"`{read_claim(theorem).right.text}`"
            + (f" with `{theorem.oracle}`" if theorem.oracle == "decay" else "")
            + (f" for n ≥ {theorem.least_nodes}" if theorem.least_nodes > 2 else "")
            + (" †" if theorem.basis == "measured" else "")
            for theorem in algorithm.claims
            if read_claim(theorem).subject == figure
        ]
        return "; ".join(words)

    figures = "label_bits", "rounds", "mean(rounds)", "failure"
    return "".join(
        f"| `{name}` | {' | '.join(cell(algorithm, figure) for figure in figures)} |\n"
        for name, algorithm in ALGORITHMS.items()
    )


def test_the_manual_has_the_theorems_that_the_code_states():
    assert table_of_theorems() in (ROOT / "docs/algorithms.md").read_text("utf-8")
