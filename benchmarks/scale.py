"""Large networks. Each run is in a new process, and the time to import is left out."""

from benchmarks.measuring import cost, median_costs, report, report_ratio

IMPORTS = "import radioactors as ra; ra.run('fast-sd', 'geometric:9')"


def whole_run(algorithm, spec):
    """Build the network, label it, emulate and check."""
    return f"assert ra.run({algorithm!r}, {spec!r}, runtime='lockstep').ok", IMPORTS


def run_on_graph(algorithm, spec):
    """The same, with the network built beforehand."""
    work = f"assert ra.run({algorithm!r}, graph, runtime='lockstep').ok"
    return work, f"{IMPORTS}; graph = ra.load_network({spec!r})"


def growth():
    for specs in (
        ("grid:100x100", "grid:316x316"),
        ("geometric:10000", "geometric:100000"),
        ("ba:10000", "ba:100000"),
    ):
        print(f"  fast-sd, {specs[1]} / {specs[0]}")
        less, more = median_costs(*(whole_run("fast-sd", spec) for spec in specs), repeats=5)
        report_ratio("  whole run, time", more.seconds, less.seconds, at_most=13)
        report_ratio(
            "  whole run, memory that it adds",
            more.added_megabytes,
            less.added_megabytes,
            "MB",
            at_most=11,
        )
        less, more = median_costs(*(run_on_graph("fast-sd", spec) for spec in specs), repeats=5)
        report_ratio("  on a graph already built, time", more.seconds, less.seconds, at_most=13)


def clique():
    less, more = (cost(*whole_run("willard", f"complete:{n}")) for n in (10_000, 100_000))
    report(
        "willard on complete:100000, peak GB",
        more.peak_megabytes / 1024,
        f"{more.seconds:.1f} s",
        at_most=1,
    )
    report_ratio("its time, against complete:10000", more.seconds, less.seconds)


def hubs():
    for name in ("toprec", "fast-toprec"):
        for count in (2, 5):
            graph = f"nx.complete_bipartite_graph({count}, {{}})"
            setup = f"{IMPORTS}; import networkx as nx; graph = {graph}"
            work = f"ra.get_algorithm({name!r}).label(graph)"
            less, more = median_costs(*((work, setup.format(n)) for n in (5000, 50_000)))
            what = f"the oracle of {name} on K({count}, n), 50,000 / 5,000"
            report_ratio(what, more.seconds, less.seconds, at_most=15)


def deep_tree():
    tree = "nx.Graph((v, max(0, v - coins.randint(1, 3))) for v in range(1, {}))"
    setup = f"{IMPORTS}; import networkx as nx, random; coins = random.Random(0); graph = {tree}"
    work = "assert ra.run('gather-bfs', graph, runtime='lockstep').ok"
    less, more = (cost(work, setup.format(n)) for n in (5000, 50_000))
    what = "gather-bfs on a deep tree, memory that it adds, 50,000 / 5,000"
    report_ratio(what, more.added_megabytes, less.added_megabytes, "MB", at_most=12)


def timed():
    for spec in ("grid:316x316", "geometric:100000", "ba:100000", "regular:100000,8"):
        names = ("fast-sd", "timed-broadcast", "timed-sd", "timed-gossip")
        fast, *others = median_costs(*(whole_run(name, spec) for name in names), repeats=1)
        for name, spent in zip(names[1:], others, strict=True):
            report_ratio(f"{name} / fast-sd on {spec}", spent.seconds, fast.seconds, at_most=2)


def topology():
    for spec in ("grid:100x100", "path:10000", "star:10000"):
        toprec, fast_sd = median_costs(run_on_graph("toprec", spec), run_on_graph("fast-sd", spec))
        report_ratio(f"toprec / fast-sd on {spec}", toprec.seconds, fast_sd.seconds, at_most=20)
        report(f"toprec on {spec}, peak MB", toprec.peak_megabytes, at_most=1024)
