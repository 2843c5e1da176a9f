"""Label bits against Δ, beside the lg n bits that writing n down takes."""

from presentation import (
    BOUND,
    correct,
    grouped,
    print_table,
    print_worst,
    save,
    settings,
)

import radioactors as ra

ALGORITHMS = ["auxiliary-sd", "fast-sd", "short-sd", "toprec"]

chosen = settings(__doc__)
size = 30_000 if chosen.full else 600
arities = [arity for arity in (2, 4, 14, 60, 250, 1000, 4000, 16_000) if arity < size]
rows = correct(ra.sweep(ALGORITHMS, [f"tree:{size},arity={arity}" for arity in arities]))
for row in rows:
    row["against_lg_n"] = "longer" if row["label_bits"] > row["lg"] else "not longer"
print_table(
    rows, ["algorithm", "max_degree", "label_bits", "distinct_labels", "lg", "against_lg_n"]
)

*for_size, for_topology = grouped(rows, "algorithm").values()
for own in for_size:
    what = f"{own[0]['algorithm']} bits − 2·bit_length(x)"
    print_worst(what, own, lambda r: r["label_bits"] - 2 * r["x"].bit_length())
print_worst("toprec bits / x", for_topology, lambda r: r["label_bits"] / r["x"])

figure = ra.plot(rows, "max_degree", "label_bits", by="algorithm", logx=True, logy=True)
figure.axes[0].axhline(size.bit_length(), **BOUND)
save(figure, chosen.output / "label_bits.png", f"lg n, on complete trees of {size:,} nodes")
