"""Programs that look suspicious and are not."""

import time

import radioactors as ra

VALUE_OF = {f"{value:b}": value for value in range(5000)}


def written(graph):
    return dict.fromkeys(graph, f"{len(graph):b}")


async def look_up(radio, label):
    return VALUE_OF[label]


async def import_lazily(radio, label):
    import fractions
    import wave

    return int(fractions.Fraction(int(label, 2) * wave.WAVE_FORMAT_PCM))


async def toss_coins(radio, label):
    for _ in range(8):
        await (
            radio.transmit(radio.random.getrandbits(9))
            if radio.random.random() < 0.3
            else radio.listen()
        )
    return int(label, 2)


async def chatter(radio, label):
    print("a node that prints, and times itself")
    radio.note("now", seconds=time.time())
    return int(label, 2)


async def nest_deeply(radio, label):
    chain = ()
    for _ in range(3000):
        chain = (chain,)
    await (radio.transmit(chain) if radio.random.random() < 0.4 else radio.listen())
    return int(label, 2)


TABLE, LAZY_IMPORT, COINS, CHATTER, DEEP = (
    ra.Algorithm("honest", "size", written, node)
    for node in (look_up, import_lazily, toss_coins, chatter, nest_deeply)
)
