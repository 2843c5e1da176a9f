"""The command line, traces, the page, the audit and the readers."""

import sys
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import networkx as nx

import radioactors as ra
from benchmarks.measuring import command, median_costs, race, report, report_ratio
from tests.browser import BROWSER, chromium
from tests.readers.writers import WRITERS

FRAME_TIMES = """action => new Promise(done => {
  const times = [];
  const tick = time => {
    times.push(time);
    if (action === "pan") { panCamera(1, 0); redraw(); } else goTo(times.length % run.lastRound);
    times.length <= 120 ? requestAnimationFrame(tick) : done(120000 / (time - times[0]));
  };
  requestAnimationFrame(tick);
})"""


def start_up():
    script = Path(sys.executable).with_name("radioactors")
    contenders = {"help": command(script, "--help"), "networkx": command("-c", "import networkx")}
    t = race(contenders, repeats=15, same_outputs=False)
    report_ratio("radioactors --help / import networkx", t["help"], t["networkx"], at_most=1)


def tracing():
    for spec in ("grid:100x100", "geometric:10000", "ba:10000"):
        with TemporaryDirectory() as folder:
            run = partial(ra.run, "fast-sd", ra.load_network(spec), runtime="lockstep")
            traced = {name: partial(run, trace=Path(folder, name)) for name in ("t", "t.gz")}
            t = race({"plain": run, **traced}, repeats=5, same_outputs=False)
        report_ratio(f"fast-sd on {spec}, traced / plain", t["t"], t["plain"], at_most=3)
        report_ratio(
            f"fast-sd on {spec}, traced and gzipped / plain", t["t.gz"], t["plain"], at_most=3
        )


async def chatter(radio, label):
    for round in range(int(label, 2)):
        await (radio.transmit(round) if radio.random.random() < 0.2 else radio.listen())


def inspecting():
    with TemporaryDirectory() as folder:
        paths = {rounds: f"{folder}/{rounds}" for rounds in (200, 2000)}
        for rounds, path in paths.items():
            labels = dict.fromkeys(range(900), f"{rounds:b}")
            ra.emulate("grid:30x30", chatter, labels, runtime="lockstep", trace=path)
        for question in ("summary()", "verify()", "rounds(5)"):
            jobs = [
                (f"ra.read_trace({path!r}).{question}", "import radioactors as ra")
                for path in paths.values()
            ]
            few, many = median_costs(*jobs, repeats=1)
            what = f"{question}, memory for ten times the events"
            report_ratio(what, many.peak_megabytes, few.peak_megabytes, "MB", at_most=1.05)


def page():
    if not BROWSER:
        print("  skipped: no Chromium or Chrome is on PATH")
        return
    with chromium() as browser:
        for spec in ("grid:71x71", "geometric:5000", "ba:5000"):
            tab = browser.new_page(viewport={"width": 1280, "height": 800})
            tab.set_content(ra.run("fast-sd", spec, runtime="lockstep").view().html)
            for action in ("play", "pan"):
                report(
                    f"{spec}, frames a second, {action}",
                    tab.evaluate(FRAME_TIMES, action),
                    at_least=58,
                )
            tab.close()


def auditing():
    for algorithm, spec in (
        ("fast-sd", "grid:32x32"),
        ("fast-sd", "geometric:1000"),
        ("toprec", "grid:32x32"),
        ("toprec", "geometric:1000"),
    ):
        contenders = {
            verb: command("-m", "radioactors", verb, algorithm, spec) for verb in ("audit", "run")
        }
        t = race(contenders, repeats=3, same_outputs=False)
        report_ratio(f"audit / run, {algorithm} on {spec}", t["audit"], t["run"], at_most=20)


def large_csv():
    coins = Random(0)
    ring = list(nx.circulant_graph(200_000, range(1, 6)).edges)
    tables = {
        "numbers, in order": (f"{u},{v}" for u, v in ring),
        "names, shuffled": (f"n{u},n{v}" for u, v in coins.sample(ring, len(ring))),
        "numbers and weights": (f"{u},{v},{coins.random():.3f}" for u, v in ring),
    }
    setup = "import networkx as nx, pandas, radioactors as ra; ra.load_network"
    with TemporaryDirectory() as folder:
        for name, rows in tables.items():
            path = f"{folder}/edges.csv"
            weighted = "weights" in name
            Path(path).write_text("\n".join(["source,target" + ",weight" * weighted, *rows]))
            by_pandas = (
                f"nx.from_pandas_edgelist(pandas.read_csv({path!r}), edge_attr={weighted or None})"
            )
            ours, theirs = median_costs(
                (f"g = ra.load_network({path!r})", setup), (f"g = {by_pandas}", setup)
            )
            what = f"1,000,000 edges ({name}), ours / pandas"
            report_ratio(what, ours.seconds, theirs.seconds, at_most=1.5)


def reading():
    graphs = [nx.circulant_graph(edges // 5, range(1, 6)) for edges in (100_000, 1_000_000)]
    with TemporaryDirectory() as folder:
        for format in (
            "csv",
            "adjlist",
            "json-links",
            "graphml",
            "gml",
            "dot",
            "pajek",
            "mtx",
            "dimacs",
        ):
            jobs = []
            for number, graph in enumerate(graphs):
                Path(folder, str(number)).write_text(WRITERS[format][0](graph))
                jobs.append([f"assert len(ra.load_network('{folder}/{number}')) == {len(graph)}"])
            few, many = median_costs(*jobs, repeats=1)
            report_ratio(f"{format}, 1,000,000 / 100,000 edges", many.seconds, few.seconds)
