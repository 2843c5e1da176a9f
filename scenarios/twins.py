"""The Ω(log Δ) bound on labels: shorten TopRec's until twins of different degree appear.

Theorem 6 is about G_n, and Theorem 7 about H(Δ, n). This is a demonstration.
No run proves a lower bound.
"""

from typing import Any

from presentation import BOUND, print_table, save, settings, without_verdict

import radioactors as ra

toprec = ra.get_algorithm("toprec")


def shortened(dropped: int) -> ra.Algorithm:
    """TopRec without the last bits of each label. Its nodes take them for zeros."""

    def oracle(graph: Any) -> dict[int, str]:
        return {node: bits[: len(bits) - dropped] for node, bits in toprec.label(graph).items()}

    async def node(radio: ra.Radio, label: str) -> object:
        return await toprec.node(radio, label + "0" * dropped)

    return ra.Algorithm("shortened", "topology", oracle, node)


def until_twins(network: str) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    while True:
        histories = ra.record_histories(shortened(len(rows)), network)
        assert not network.startswith("gn") or histories.check_canonical().ok
        result = histories.result
        witness = ra.find_witness(histories)
        state = "correct" if result.ok else "wrong, with twins" if witness else "wrong"
        rows.append(
            result.to_dict() | {"network": network, "bits_dropped": len(rows), "state": state}
        )
        if witness:
            print(f"On {network}, nodes {witness.nodes} have one label and one history,")
            print(f"so they must give one answer. But their degrees are {witness.truths}.")
            return rows


chosen = settings(__doc__)
networks = ["gn:256", "h:64,256"] if chosen.full else ["gn:36", "h:16,48"]
runs = [until_twins(network) for network in networks]
rows = [row for own in runs for row in own]
print_table(rows, ["network", "bits_dropped", "distinct_labels", "right", "state"])

figure = ra.plot(
    list(map(without_verdict, rows)),
    "bits_dropped",
    "distinct_labels",
    by="state",
    panels="network",
    logy=True,
    lines=False,
)
figure.axes[0].axhline(runs[0][0]["nodes"] ** 0.5 / 4, **BOUND)
figure.axes[1].axhline(runs[1][0]["max_degree"] ** 0.25, **BOUND)
save(figure, chosen.output / "twins.png", "the labels that the proofs need, √n/4 and ⁴√Δ")
