"""The paper's lemmas, put through the search, and the steps that do not hold as they are written.

Each lemma is searched beside a spoiled version, which must fail: a check that cannot fail shows
nothing. The checks are in `lemma_checks.py`.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import lemma_checks as checks
import networkx as nx
from lemma_checks import of_networks, of_runs
from matplotlib.figure import Figure
from presentation import print_table, save, settings

import radioactors as ra


def dawdling(algorithm: ra.Algorithm) -> ra.Algorithm:
    async def node(radio: ra.Radio, label: str) -> Any:
        output = await algorithm.node(radio, label)
        await radio.sleep(20 * (radio.round + 1))
        return output

    return replace(algorithm, node=node)


def all_at_the_root(graph: Any, bits: str, root: Any) -> Any:
    return {root: ra.blocks.subtree_shares(graph, bits, root)[root]._replace(bits=bits)}


def without_cover(graph: Any, root: Any, height: int) -> Any:
    return [replace(each, cover=[], paths=[]) for each in ra.blocks.stripes(graph, root, height)]


def one_slot(graph: Any, root: Any) -> Any:
    zeros = dict.fromkeys(graph, 0)
    return replace(ra.blocks.bfs_plan(graph, root), broadcast_slot=zeros, gather_slot=zeros)


LEMMAS = [
    (checks.LEMMA_1, "round-robin", of_runs("spoiled", "round-robin", checks.lemma_1)),
    (checks.COROLLARY_1, "ack-bfs", of_runs("spoiled", "ack-bfs", checks.corollary_1)),
    (checks.LEMMA_2, "slowed down", dawdling(checks.LEMMA_2)),
    (
        checks.LEMMA_3,
        "all bits at the root",
        of_networks("spoiled", partial(checks.lemma_3, share_out=all_at_the_root)),
    ),
    (checks.LEMMA_4, "slowed down", dawdling(checks.LEMMA_4)),
    (
        checks.LEMMA_5,
        "covers that are not minimal",
        of_networks("spoiled", partial(checks.lemma_5, is_minimal=False)),
    ),
    (
        checks.OUR_STRIPES,
        "an empty cover",
        of_networks("spoiled", partial(checks.our_stripes, cut=without_cover)),
    ),
    (checks.LEMMA_7, "networks other than G_n", checks.LEMMA_7),
    (checks.LEMMA_8, "one slot", of_networks("spoiled", partial(checks.lemma_8, build=one_slot))),
    (checks.LEMMA_9, "one slot", of_networks("spoiled", partial(checks.lemma_9, build=one_slot))),
    (checks.LEMMA_10, "slowed down", dawdling(checks.LEMMA_10)),
]
STEPS = [
    checks.MARKED_LEVELS,
    checks.OVERHEARING,
    checks.ECHO,
    checks.IDENTIFIERS,
    checks.PADDED_IDENTIFIERS,
    checks.COLORS,
    checks.COLORS_FROM_DEGREE_2,
]

chosen = settings(__doc__)


def search(
    algorithm: ra.Algorithm, *networks: str, runs: int | None = None, exhaust: int = 4
) -> ra.SearchReport:
    """Search the given networks, or else as widely as the command line asks.

    A full search uses `runs`. A brief one tries every network of up to `exhaust` nodes instead.
    """
    if networks:
        return ra.search(algorithm, networks, collision_detection=True, workers=1, progress=False)
    if chosen.full:
        return ra.search(algorithm, runs=runs, progress=False)
    return ra.search(algorithm, exhaust=exhaust, nodes=12, runs=200, workers=1, progress=False)


def outcome(report: ra.SearchReport) -> str:
    if case := report.counterexample:
        return f"fails at n = {len(case.graph)}"
    return f"no failure in {report.runs:,} runs" if report.ok else "no verdict"


rows = []
for lemma, how, spoiled in LEMMAS:
    g_n = ["gn:16", "gn:36", "gn:64"] if chosen.full else ["gn:4"]
    report = search(lemma, *(g_n if lemma is checks.LEMMA_7 else []))
    control = ra.search(spoiled, workers=1, progress=False)
    if not report.ok or not control.counterexample:
        raise SystemExit(f"{lemma.name} should hold, and fail if spoiled:\n{report}\n{control}")
    rows.append(
        {"lemma": lemma.name, "search": outcome(report), "spoiled": how, "then": outcome(control)}
    )
print_table(rows)

# A level is marked twice only on rare networks, which the default search does not meet.
reports = {step.name: search(step, runs=30_000, exhaust=5) for step in STEPS}
cases = {name: report.counterexample for name, report in reports.items() if report.counterexample}
print_table([{"step_as_written": name, "search": outcome(reports[name])} for name in reports])

figure = Figure((3 * len(cases), 3.2), layout="constrained")
for axes, (name, case) in zip(figure.subplots(1, len(cases)), cases.items(), strict=True):
    root = case.options.get("root", 0)
    print(f"{name}: edges:{','.join(f'{u}-{v}' for u, v in case.graph.edges)} --root {root}")
    layers = nx.bfs_layout(case.graph, root)
    colors = ["#f0a030" if node == root else "#c8dcf0" for node in case.graph]
    nx.draw_networkx(
        case.graph, nx.kamada_kawai_layout(case.graph, pos=layers), ax=axes, node_color=colors
    )
    axes.set_title(name, fontsize="small")
    axes.margins(0.15)
    axes.set_axis_off()
figure.suptitle("Where a step fails as written; the root is orange")
save(figure, chosen.output / "lemmas.png")
