"""Large networks. Each figure is `ra.run` on a graph, in a new process: label, emulate, check."""

from tests.benchmarks.measuring import cost, median_costs, report, report_ratio


def whole_run(algorithm, spec, options=""):
    work = f"assert ra.run({algorithm!r}, graph, runtime='lockstep'{options}).ok"
    return work, f"import radioactors as ra; ra.run; graph = ra.load_network({spec!r})"


def growth():
    for small, large in (
        ("grid:100x100", "grid:316x316"),
        ("geometric:10000", "geometric:100000"),
        ("ba:10000", "ba:100000"),
    ):
        less, more = median_costs(
            whole_run("fast-sd", small), whole_run("fast-sd", large), repeats=5
        )
        what = f"fast-sd, {large} / {small}"
        report_ratio(f"{what}, time", more.seconds, less.seconds, at_most=13)
        report_ratio(
            f"{what}, peak memory", more.peak_megabytes, less.peak_megabytes, "MB", at_most=11
        )
        report_ratio(
            f"{what}, memory of the run",
            more.added_megabytes,
            less.added_megabytes,
            "MB",
            at_most=11,
        )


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
        toprec, fast_sd = median_costs(whole_run("toprec", spec), whole_run("fast-sd", spec))
        report_ratio(f"toprec / fast-sd on {spec}", toprec.seconds, fast_sd.seconds, at_most=20)
        report(f"toprec on {spec}, peak MB", toprec.peak_megabytes, at_most=1024)
