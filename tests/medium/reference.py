"""A naive medium, with a radio of its own, that plays every round for every node."""

import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass, replace

import radioactors as ra


class _Tick:
    def __init__(self, action):
        self.action = action

    def __await__(self):
        return (yield self.action)


class NaiveRadio:
    def __init__(self):
        self.round, self.input, self.random = 1, None, random.Random(0)
        self.frequency = 0

    def tune(self, frequency):
        self.frequency = frequency

    async def _tick(self, *action):
        heard = await _Tick(action)
        self.round += 1
        return heard

    async def transmit(self, message):
        return await self._tick("transmit", message)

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


def along_links(graph, listener, transmitters):
    """Who is heard: one transmitter, several that collide, or none."""
    return [other for other in transmitters if graph.has_edge(other, listener)]


def by_signal(alpha, beta, reach):
    def rule(graph, listener, transmitters):
        distance = {
            u: math.dist(graph.nodes[u]["pos"], graph.nodes[listener]["pos"]) for u in transmitters
        }
        for u in transmitters:
            others = sum(distance[w] ** -alpha for w in transmitters if w != u)
            if distance[u] ** -alpha >= beta * (reach**-alpha / beta + others):
                return [u]
        return transmitters if any(own <= reach for own in distance.values()) else []

    return rule


@dataclass
class NaiveAir:
    rule: Callable = along_links
    collision_detection: bool = False
    beeps: bool = False
    sender: bool = False
    is_jammed: Callable = lambda round: False
    is_lost: Callable = lambda round, sender, listener: False

    def heard(self, graph, round, node, action, sent):
        if action == "sleep" or (action == "transmit" and not self.sender):
            return None
        nearby = self.rule(graph, node, [other for other in sent if other != node])
        jammed = self.is_jammed(round)
        if action == "transmit":
            return ra.COLLISION if nearby or jammed else None
        if self.beeps:
            return True if jammed or (nearby and not self.is_lost(round, nearby[0], node)) else None
        if jammed or len(nearby) > 1:
            return ra.COLLISION if self.collision_detection else None
        return sent[nearby[0]] if nearby and not self.is_lost(round, nearby[0], node) else None


async def _after(rounds, program, label):
    for _ in range(rounds):
        await _Tick(("sleep",))
    return await program(NaiveRadio(), label)


def naive_run(graph, program, labels, air=None, crashes=None, wake=None):
    """The outputs, the rounds, the transmissions and the most rounds awake."""
    running = {v: _after((wake or {}).get(v, 1) - 1, program, labels[v]) for v in graph}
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
        for node, (action, *_) in actions.items():
            awake[node] += action != "sleep"
            heard[node] = (air or NaiveAir()).heard(graph, rounds, node, action, sent)


async def random_program(radio, label):
    """Acts at random, steered by its label and by all that it hears, and outputs its log."""
    coins, log = random.Random(label), []
    for _ in range(coins.randrange(14)):
        action = coins.choice(["transmit", "transmit", "listen", "receive", "sleep"])
        heard = None
        if action == "transmit":
            heard = await radio.transmit(coins.choice([0, False, "", (), (label, radio.round)]))
        elif action == "listen":
            heard = await radio.listen()
        elif action == "receive":
            heard = await radio.receive(until=radio.round + coins.randrange(-1, 9))
        else:
            await radio.sleep(radio.round + coins.choice([0, 1, 2, 3, 20]))
        log.append((action, radio.round, repr(heard)))
        coins.seed(f"{coins.random()} {heard!r}")
    return log


def hopping_program(frequencies):
    """`random_program` on a radio that tunes at random before each action."""

    class Hopping:
        def __init__(self, radio, label):
            self._radio, self._coins = radio, random.Random(f"hop {label}")

        def __getattr__(self, name):
            if name != "round" and self._coins.random() < 0.4:
                self._radio.tune(self._coins.randrange(frequencies))
            return getattr(self._radio, name)

    async def program(radio, label):
        return await random_program(Hopping(radio, label), label)

    return program


def naive_run_with_waking(graph, program, labels, air, crashes, wake, dormant):  # noqa: C901
    """As `naive_run`, with frequencies and dormant nodes. Returns the outputs and the
    transmissions.

    `air.is_jammed` is asked about ``(round, frequency)``.
    """
    radios = {node: NaiveRadio() for node in graph}
    unstarted = {v: wake.get(v, math.inf if dormant else 1) for v in graph}
    running, heard, outputs, transmissions = {}, {}, {}, 0

    def step(node):
        try:
            actions[node] = running[node].send(heard.get(node))
        except StopIteration as stop:
            outputs[node] = stop.value
            del running[node]

    def start(node):
        del unstarted[node]
        running[node] = program(radios[node], labels[node])

    def hears(node, action, frequency):
        own = {u: message for u, message in sent.items() if radios[u].frequency == frequency}
        on_it = replace(air, is_jammed=lambda round: air.is_jammed((round, frequency)))
        return on_it.heard(graph, round, node, action, own)

    for round in itertools.count(1):
        actions = {}
        for node in [node for node, first in unstarted.items() if first == round]:
            start(node)
        for node in list(running):
            step(node)
        for node in [node for node, at in crashes.items() if at == round]:
            unstarted.pop(node, None)
            if actions.pop(node, None):
                running.pop(node).close()
        if not running and all(first == math.inf for first in unstarted.values()):
            break
        sent = {node: action[1] for node, action in actions.items() if action[0] == "transmit"}
        transmissions += len(sent)
        for node in list(unstarted) if dormant and not air.is_jammed((round, 0)) else ():
            if hears(node, "listen", 0) not in (None, ra.COLLISION):
                start(node)
                step(node)
                if actions.get(node, ["listen"])[0] == "transmit":
                    running.pop(node).close()
                    del actions[node]
        for node, (action, *_) in actions.items():
            heard[node] = hears(node, action, radios[node].frequency)
    return outputs, transmissions
