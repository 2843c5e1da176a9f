"""Two nodes that hop among F frequencies at random meet after 2F attempts, on average.

An attempt succeeds if they pick the same frequency, and exactly one of them transmits.
"""

from statistics import mean, stdev
from typing import Any

from presentation import BOUND, grouped, print_table, save, settings

import radioactors as ra


async def rendezvous(radio: ra.Radio, label: str) -> bool:
    """An attempt takes two rounds: a call and its answer. The caller becomes the leader."""
    while True:
        radio.tune(radio.random.randrange(radio.frequencies))
        if radio.random.random() < 0.5:
            await radio.transmit("anyone there?")
            if await radio.listen():
                return True
        elif await radio.listen():
            await radio.transmit("yes")
            return False
        else:
            await radio.sleep(radio.round + 1)


RENDEZVOUS = ra.Algorithm("rendezvous", "leader", None, rendezvous)

chosen = settings(__doc__)
rows: list[dict[str, Any]] = []
for frequencies in (1, 2, 4, 8, 16):
    for seed in range(5000 if chosen.full else 200):
        run = ra.run(RENDEZVOUS, "path:2", frequencies=frequencies, seed=seed, runtime="lockstep")
        rows.append({"frequencies": frequencies, "attempts": run.rounds // 2, "ok": run.ok})
table = []
for frequencies, runs in grouped(rows, "frequencies").items():
    attempts = [run["attempts"] for run in runs]
    errors_off = (mean(attempts) - 2 * frequencies) / (stdev(attempts) / len(runs) ** 0.5)
    assert all(run["ok"] for run in runs)
    assert abs(errors_off) < 3, "the mean is not 2F"
    table.append(
        {
            "frequencies": frequencies,
            "mean": mean(attempts),
            "exact": 2 * frequencies,
            "standard_errors_off": errors_off,
        }
    )
print_table(table)
figure = ra.plot(rows, "frequencies", "attempts")
figure.axes[0].axline((1, 2), slope=2, **BOUND)
save(figure, chosen.output / "rendezvous.png", "the exact mean, 2F")
