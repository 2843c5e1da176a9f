"""The workloads as node programs, and the same as SimPy models or as arrays."""

import random

import networkx as nx
import numpy as np
import simpy

ROUNDS = 50
PERIOD = 8
FLOOD_PERIOD = 5


def dense_slots(graph):
    coins = random.Random(0)
    return {node: coins.randrange(PERIOD) for node in graph}


def flood_slots(graph):
    """On a grid, nodes within distance two get different slots."""
    return {node: (x + 2 * y) % FLOOD_PERIOD for node, (x, y) in graph.nodes(data="pos")}


def as_labels(slots):
    return {node: f"{slot:03b}" for node, slot in slots.items()}


async def dense_node(radio, label):
    slot = int(label, 2)
    total = 0
    for round in range(1, ROUNDS + 1):
        if round % PERIOD == slot:
            await radio.transmit(round)
        elif (heard := await radio.listen()) is not None:
            total += heard
    return total


async def flood_node(radio, label):
    message = radio.input or await radio.receive()
    informed = radio.round
    await radio.sleep(informed + (int(label, 2) - informed) % FLOOD_PERIOD)
    await radio.transmit(message)
    return message, informed


def dense_simpy(graph, slots):
    """A process for each node, a timeout for each round, and a medium process between rounds."""
    env = simpy.Environment()
    neighbors = {node: list(graph[node]) for node in graph}
    air = {}
    heard = {}
    outputs = {}

    def node_process(node):
        slot = slots[node]
        total = 0
        for round in range(1, ROUNDS + 1):
            if round % PERIOD == slot:
                air[node] = round
                yield env.timeout(1)
            else:
                yield env.timeout(1)
                if (message := heard.get(node)) is not None:
                    total += message
        outputs[node] = total

    def medium():
        yield env.timeout(0.5)
        for _ in range(ROUNDS):
            heard.clear()
            for sender, message in air.items():
                for node in neighbors[sender]:
                    heard[node] = None if node in heard else message
            air.clear()
            yield env.timeout(1)

    for node in graph:
        env.process(node_process(node))
    env.process(medium())
    env.run()
    return outputs


def flood_simpy(graph, slots, message):
    """Each waiting node has an event, and the medium runs only after a round with transmitters."""
    env = simpy.Environment(initial_time=1)
    neighbors = {node: list(graph[node]) for node in graph}
    air = {}
    waiting = {}
    outputs = {}

    def medium():
        yield env.timeout(0.5)
        heard = {}
        for sender, sent in air.items():
            for node in neighbors[sender]:
                heard[node] = None if node in heard else sent
        air.clear()
        yield env.timeout(0.5)
        for node, sent in heard.items():
            if sent is not None and node in waiting:
                waiting.pop(node).succeed(sent)

    def node_process(node, known):
        if known is None:
            waiting[node] = env.event()
            known = yield waiting[node]
        informed = int(env.now)
        if delay := (slots[node] - informed) % FLOOD_PERIOD:
            yield env.timeout(delay)
        if not air:
            env.process(medium())
        air[node] = known
        outputs[node] = known, informed

    for node in graph:
        env.process(node_process(node, message if node == 0 else None))
    env.run()
    return outputs


def dense_scipy(graph, slots):
    """No node programs and no locality: a sparse matrix times a vector for each round."""
    links = nx.to_scipy_sparse_array(graph)
    slot = np.array(list(slots.values()))
    totals = np.zeros(len(slot), int)
    for round in range(1, ROUNDS + 1):
        sends = slot == round % PERIOD
        totals += round * ((links @ sends == 1) & ~sends)
    return dict(zip(graph, totals.tolist(), strict=True))


async def sinr_node(radio, label):
    """Transmits in one round of fifty, and counts what it hears in the others."""
    turn = int(label, 2)
    heard = 0
    for round in range(100):
        if round % 50 == turn:
            await radio.transmit(1)
        elif await radio.listen():
            heard += 1
    return heard


def sinr_numpy(graph, turns, reach, rounds, alpha=3, beta=2):
    x, y = np.array([position for _, position in graph.nodes(data="pos")]).T
    turn = np.array(list(turns.values()))
    heard = np.zeros(len(x), int)
    for round in range(rounds):
        sends = turn == round % 50
        with np.errstate(all="ignore"):
            powers = ((x[sends, None] - x) ** 2 + (y[sends, None] - y) ** 2) ** (-alpha / 2)
            signal = powers.max(axis=0)
            heard += ~sends & (signal >= reach**-alpha + beta * (powers.sum(axis=0) - signal))
    return dict(zip(graph, heard.tolist(), strict=True))
