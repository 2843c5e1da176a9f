"""The Ω(log² n) bound on time: stop size discovery early, and find nodes that cannot know n.

This is a demonstration. The bound rests on a proof that hard graphs exist, and these layered graphs
are only random samples in its spirit.
"""

from bisect import bisect_left

from presentation import BOUND, print_table, save, settings

import radioactors as ra


def histories(algorithm: str, side: int, rounds: int) -> list[ra.Histories]:
    """Of two networks whose sizes differ by two, each stopped after `rounds`."""
    return [
        ra.record_histories(algorithm, f"layered:{k}", max_rounds=rounds) for k in (side, side + 1)
    ]


def last_round(algorithm: str, side: int) -> int:
    def distinguished(rounds: int) -> bool:
        return ra.find_witness(*histories(algorithm, side, rounds)) is None

    return bisect_left(range(256), True, key=distinguished) - 1


chosen = settings(__doc__)
sides = [8, 32, 128, 512] if chosen.full else [8, 16, 32]
rows = [
    {"algorithm": name, "nodes": 2 * side + 1, "last_round_with_twins": last_round(name, side)}
    for name in ("fast-sd", "short-sd")
    for side in sides
]
print_table(rows)

rounds = last_round("fast-sd", sides[-1])
witness = ra.find_witness(*histories("fast-sd", sides[-1], rounds))
assert witness is not None
print(
    f"After {rounds} rounds of fast-sd, these have the label {witness.label} and equal histories:"
)
for node, size in zip(witness.nodes, witness.truths, strict=True):
    print(f"  node {node} of the network of {size} nodes")

figure = ra.plot(rows, "nodes", "last_round_with_twins", by="algorithm", logx=True)
sizes = [2 * side + 1 for side in sides]
figure.axes[0].plot(sizes, [n.bit_length() ** 2 for n in sizes], **BOUND)
save(figure, chosen.output / "early_stop.png", "lg²")
