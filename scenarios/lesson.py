"""The figures of docs/lesson.md, and the README's animation."""

from typing import Any

from presentation import print_table, settings

import radioactors as ra

chosen = settings(__doc__)
size = ra.run("fast-sd", "grid:3x8", root=0)
topology = ra.run("toprec", "grid:2x3")
print_table(
    [run.to_dict() for run in (size, topology)], ["algorithm", "nodes", "rounds", "label_bits"]
)

FIGURES: dict[str, tuple[ra.Result, dict[str, Any]]] = {
    "stripe.svg": (size, {"round": 0, "color": "reach"}),
    "path.svg": (size, {"round": 3, "color": "on_path"}),
    "phase_2.svg": (size, {"round": 16, "color": "super_green", "tree": "phase-2"}),
    "size_timeline.svg": (size, {"timeline": True}),
    "names.svg": (topology, {"round": 4, "color": "gather_slot", "tree": "broadcast"}),
    "colors.svg": (topology, {"round": 23, "color": "label.color"}),
    "topology_timeline.svg": (topology, {"timeline": True}),
    "animation.gif": (size, {"color": "output", "tree": "stage-2"}),
}
for name, (result, options) in FIGURES.items():
    if chosen.full or name.endswith(".svg"):
        result.view(**options).save(chosen.output / f"lesson_{name}")
        print(f"saved {chosen.output / f'lesson_{name}'}")
