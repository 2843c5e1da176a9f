"""Success against the rate at which receptions are lost. Only Decay was made to bear any loss."""

from statistics import mean

from presentation import grouped, panels, plot_groups, print_table, save, settings

import radioactors as ra

ALGORITHMS = ["decay-broadcast", "round-robin", "executor", "fast-sd", "short-sd", "toprec"]

chosen = settings(__doc__)
network, seeds = ("geometric:200", range(40)) if chosen.full else ("geometric:40", range(4))
losses = [0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3] if chosen.full else [0, 0.01, 0.1]
runs = ra.sweep(ALGORITHMS, network, seeds=seeds, losses=losses)
rows = [
    {
        "algorithm": algorithm,
        "loss": loss,
        "runs_correct": mean(float(run["ok"]) for run in tries),
        **{
            fate: mean(run[fate] / run["nodes"] for run in tries)
            for fate in ("right", "wrong", "stuck", "raised")
        },
    }
    for algorithm, own in grouped(runs, "algorithm").items()
    for loss, tries in grouped(own, "loss").items()
]
print_table(rows)

titles = ["runs with every node right", "nodes that are right"]
figure, all_axes = panels(
    titles, "probability of losing a reception", f"share, over {len(seeds)} seeds"
)
for axes, column in zip(all_axes, ("runs_correct", "right"), strict=True):
    plot_groups(axes, grouped(rows, "algorithm"), "loss", column)
    axes.set_xscale("symlog", linthresh=losses[1], linscale=0.5)
    axes.set_xticks(losses, [f"{loss:g}" for loss in losses])
save(figure, chosen.output / "lossy_channel.png")
