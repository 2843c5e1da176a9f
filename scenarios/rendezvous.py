"""Two nodes that hop among F frequencies at random meet after 2F attempts, on average.

An attempt succeeds if they pick the same frequency, and exactly one of them transmits.
"""

from presentation import BOUND, correct, save, settings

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
seeds = range(5000 if chosen.full else 200)
rows = correct(ra.sweep(RENDEZVOUS, "path:2", frequencies=[1, 2, 4, 8, 16], seeds=seeds))
for row in rows:
    row["attempts"] = row["rounds"] // 2
table = ra.table(rows, "frequencies", "attempts", confidence=0.997)  # three standard errors
print(table)
for line in table:
    assert line["low"] < 2 * line["frequencies"] < line["high"], "the mean is not 2F"
figure = ra.plot(rows, "frequencies", "attempts")
figure.axes[0].axline((1, 2), slope=2, **BOUND)
save(figure, chosen.output / "rendezvous.png", "the exact mean, 2F")
