"""Large networks. Each run is in a new process, and the time to import is left out."""

from tests.benchmarks.measuring import cost, median_costs, report, report_ratio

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


def million():
    spent = cost(*whole_run("fast-sd", "grid:1000x1000"))
    report(
        "fast-sd on grid:1000x1000, peak GB",
        spent.peak_megabytes / 1024,
        f"{spent.seconds:.1f} s",
        at_most=4,
    )


def topology():
    for spec in ("grid:100x100", "path:10000", "star:10000"):
        toprec, fast_sd = median_costs(run_on_graph("toprec", spec), run_on_graph("fast-sd", spec))
        report_ratio(f"toprec / fast-sd on {spec}", toprec.seconds, fast_sd.seconds, at_most=20)
        report(f"toprec on {spec}, peak MB", toprec.peak_megabytes, at_most=1024)
