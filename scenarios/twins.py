"""The Ω(log Δ) bound on labels: shorten TopRec's on G_n until twins of different degree appear.

This is a demonstration. No run proves a lower bound.
"""

import math
from typing import Any

from presentation import BOUND, panels, plot_groups, print_table, save, settings

import radioactors as ra

toprec = ra.get_algorithm("toprec")


def shortened(dropped: int) -> ra.Algorithm:
    """TopRec without the last bits of each label. Its nodes take them for zeros."""

    def oracle(graph: Any) -> dict[int, str]:
        return {node: bits[: len(bits) - dropped] for node, bits in toprec.label(graph).items()}

    async def node(radio: ra.Radio, label: str) -> object:
        return await toprec.node(radio, label + "0" * dropped)

    return ra.Algorithm("shortened", "topology", oracle, node)


chosen = settings(__doc__)
size = 256 if chosen.full else 36
rows: list[dict[str, Any]] = []
witness = None
while witness is None:
    histories = ra.record_histories(shortened(len(rows)), f"gn:{size}")
    report, witness = histories.check_canonical(), ra.find_witness(histories)
    rows.append(
        {
            "bits_dropped": len(rows),
            "distinct_labels": len(set(histories.result.labels.values())),
            "components_that_left": len(report.departures),
            "facts_hold": report.ok,
            "nodes_right": histories.result.verdict.right,
            "twins": witness is not None,
        }
    )
print_table(rows)
one, other = witness.nodes
print(f"Nodes {one} and {other} have the label {witness.label} and equal histories, so they must")
print("give one answer. But their degrees are {} and {}.".format(*witness.truths))

figure, (axes,) = panels([f"toprec on G_{size}"], "bits dropped from each label", "distinct labels")
states = {
    "correct": [row for row in rows if row["nodes_right"] == size],
    "wrong": [row for row in rows if row["nodes_right"] < size and not row["twins"]],
    "wrong, with twins": [row for row in rows if row["twins"]],
}
plot_groups(axes, states, "bits_dropped", "distinct_labels", line="none")
axes.axhline(math.isqrt(size) / 4, label="√n / 4, from the proof", **BOUND)
axes.set_yscale("log")
axes.locator_params("x", integer=True)
save(figure, chosen.output / "twins.png")
