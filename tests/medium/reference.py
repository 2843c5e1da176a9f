"""A naive medium, with a radio of its own, that plays every round for every node."""

import random

import radioactors as ra


class _Tick:
    def __init__(self, action):
        self.action = action

    def __await__(self):
        return (yield self.action)


class NaiveRadio:
    def __init__(self):
        self.round, self.input, self.random = 1, None, random.Random(0)

    async def _tick(self, *action):
        heard = await _Tick(action)
        self.round += 1
        return heard

    async def transmit(self, message):
        await self._tick("transmit", message)

    async def listen(self):
        return await self._tick("listen")

    async def receive(self, until=None):
        while until is None or self.round < until:
            if (heard := await self.listen()) is not None:
                return heard
        return None

    async def sleep(self, until):
        while self.round < until:
            await self._tick("sleep")

    def note(self, text, **fields):
        pass


def naive_run(graph, program, labels, collision_detection=False, crashes=None):
    """The outputs, the rounds, the transmissions and the most rounds awake."""
    running = {node: program(NaiveRadio(), labels[node]) for node in graph}
    heard, awake = dict.fromkeys(graph), dict.fromkeys(graph, 0)
    outputs, rounds, transmissions = {}, 0, 0
    while True:
        actions = {}
        for node in list(running):
            try:
                actions[node] = running[node].send(heard[node])
            except StopIteration as stop:
                outputs[node] = stop.value
                del running[node]
                continue
            if (crashes or {}).get(node) == rounds + 1:
                running.pop(node).close()
                del actions[node]
        if not running:
            return outputs, rounds, transmissions, max(awake.values())
        rounds += 1
        sent = {node: action[1] for node, action in actions.items() if action[0] == "transmit"}
        transmissions += len(sent)
        for node, action in actions.items():
            awake[node] += action[0] != "sleep"
            nearby = [sent[other] for other in graph[node] if other in sent]
            heard[node] = None
            if action[0] == "listen" and len(nearby) == 1:
                heard[node] = nearby[0]
            elif action[0] == "listen" and nearby and collision_detection:
                heard[node] = ra.COLLISION


async def random_program(radio, label):
    """Acts at random, steered by its label and by all that it hears, and outputs its log."""
    coins, log = random.Random(label), []
    for _ in range(coins.randrange(14)):
        action = coins.choice(["transmit", "transmit", "listen", "receive", "sleep"])
        heard = None
        if action == "transmit":
            await radio.transmit(coins.choice([0, False, "", (), (label, radio.round)]))
        elif action == "listen":
            heard = await radio.listen()
        elif action == "receive":
            heard = await radio.receive(until=radio.round + coins.randrange(-1, 9))
        else:
            await radio.sleep(radio.round + coins.choice([0, 1, 2, 3, 20]))
        log.append((action, radio.round, repr(heard)))
        coins.seed(f"{coins.random()} {heard!r}")
    return log
