"""What one more seed costs on a tiny network, against a loop that does nothing but the physics."""

import types
from random import Random

import radioactors as ra
from benchmarks.measuring import race, report_ratio
from radioactors.medium.setup import draw_seeds
from radioactors.networks.graph import Network
from radioactors.runs.options import RunOptions
from radioactors.runs.prepared import PreparedRun
from radioactors.searches.findings import finding_of

NETWORK = "edges:0-1,0-2,1-3,2-3,2-4,3-5,4-5,4-6,5-6"
SEEDS = range(300)
_PHASES = 6
_PHASE_LENGTH = 4


async def listening_decay(radio, label):
    """Decay as a textbook writes it: a node that does not transmit listens."""
    message = radio.input
    for _ in range(_PHASES):
        is_active = message is not None
        for _ in range(_PHASE_LENGTH):
            if is_active:
                await radio.transmit(message)
                is_active = radio.random.random() < 0.5
            elif (heard := await radio.listen()) is not None:
                message = heard
    return message


async def flood(radio, label):
    message = radio.input
    while message is None and radio.round <= 7:
        message = await radio.listen()
    if message is not None:
        await radio.transmit(message)
    return message


class _BareRadio:
    """It checks nothing. A node yields its message, `None` to listen, or a round to sleep until."""

    def __init__(self, own_input, coin_seed):
        self.input = own_input
        self.round = 1
        self._coin_seed = coin_seed

    def __getattr__(self, name):
        self.random = Random(self._coin_seed)  # as in the library, only if the node uses it
        return self.random

    @types.coroutine
    def transmit(self, message):
        yield message
        self.round += 1

    @types.coroutine
    def listen(self):
        heard = yield None
        self.round += 1
        return heard

    async def receive(self):
        while (heard := await self.listen()) is None:
            pass
        return heard

    async def sleep(self, until):
        while self.round < until:
            await self.listen()


def _bare_run(program, neighbors, labels, seed):
    """Resume the coroutines and count collisions. Returns the outputs."""
    seeds = draw_seeds("coins", seed, len(neighbors))
    running = {
        node: program(_BareRadio(None if node else "hello", seeds[node]), label)
        for node, label in enumerate(labels)
    }
    outputs = {}
    heard = {}
    while running:
        sent = {}
        for node, coroutine in list(running.items()):
            try:
                if (message := coroutine.send(heard.get(node))) is not None:
                    sent[node] = message
            except StopIteration as stop:
                outputs[node] = stop.value
                del running[node]
        heard = {}
        for sender, message in sent.items():
            for node in neighbors[sender]:
                heard[node] = None if node in heard else message
    return outputs


def _compare(name, algorithm, **target):
    network = Network.of(ra.load_network(NETWORK))
    reruns = PreparedRun(algorithm, network, RunOptions())
    labels = reruns.setup().labels

    def counted(seed):
        record = reruns.with_seed(seed).play()
        finding_of(record, tolerates_all=True)
        return record.outcome.outputs

    seconds = race(
        {
            "bare": lambda: [
                _bare_run(algorithm.node, network.neighbors, labels, s) for s in SEEDS
            ],
            "counted": lambda: [counted(seed) for seed in SEEDS],
        },
        repeats=15,
    )
    each = [1e6 * seconds[contender] / len(SEEDS) for contender in ("counted", "bare")]
    report_ratio(f"another seed of {name} / a bare loop, on 7 nodes", *each, "µs", **target)


def another_seed():
    _compare("Decay", ra.Algorithm("decay", "broadcast", None, listening_decay), at_most=2.5)
    _compare("decay-broadcast", ra.get_algorithm("decay-broadcast"), at_most=2.5)
    _compare("a flood", ra.Algorithm("flood", "broadcast", None, flood))
