"""Labels for TimedGossip."""

from collections.abc import Sequence
from itertools import count

from radioactors.networks.graph import Adjacency, Network
from radioactors.nodes.timed_gossip import GOSSIP, GossipLabel, TreeLabel
from radioactors.oracles.choices import Choices
from radioactors.oracles.fast_toprec import Waves, faster_labels, least_toprec_rounds, starting_node
from radioactors.oracles.schedules import Schedule
from radioactors.oracles.timed_broadcast import plan_timed
from radioactors.oracles.timetable import Reports, Timetable, plan_reports


def timed_gossip(network: Network, choices: Choices) -> list[str]:
    """O(x) bits. FastTopRec is planned only as far as it takes to see which is the faster."""
    root = starting_node(network, choices)
    layers = network.layers([root])
    tree = plan_timed(network, layers) or Waves(network, root).names
    reports = _reports(network.neighbors, tree)
    rounds = reports.ready[root] - 1 + tree.rounds

    beats_toprec = rounds <= least_toprec_rounds(network, choices)
    if not (beats_toprec and rounds <= 3 * layers.depth):
        waves = Waves(network, root)
        if not (beats_toprec and rounds <= waves.least_rounds()):
            labels, their_rounds = faster_labels(network, choices, waves)
            if their_rounds < rounds:
                return GOSSIP.pack_all(map(GossipLabel, labels))
    address = _addresses(network.neighbors, tree)
    return GOSSIP.pack_all(
        GossipLabel(
            TreeLabel(
                last=node in reports.last,
                parent_address=address[parent] if parent >= 0 else 0,
                address=address[node],
                relay_delay=tree.delay(node),
                report_delay=reports.delay(node),
            )
        )
        for node, parent in enumerate(tree.parent)
    )


def _reports(neighbors: Adjacency, tree: Schedule) -> Reports:
    """Only the parent need hear, so only nodes within distance two are in the way: under Δ²."""
    inner = [
        [v for v in nearby if tree.transmits[v]] for nearby in neighbors
    ]  # leaves never listen
    timetable = Timetable(inner)

    def send(node: int, ready: Sequence[int], _: Sequence[int]) -> int:
        parent = [tree.parent[node]]
        round = timetable.earliest(node, parent, ready[node])
        timetable.book(node, parent, round)
        return round

    return plan_reports(tree, [1] * len(neighbors), send)


def _addresses(neighbors: Adjacency, tree: Schedule) -> list[int]:
    """Greedy, from 1: a node's differs from that of each neighbour's parent. At most 2Δ² + 1."""
    address, parents = [0] * len(neighbors), tree.parent
    overhearers: dict[int, set[int]] = {v: set() for v, sends in enumerate(tree.transmits) if sends}
    for node, parent in enumerate(parents):
        if parent >= 0:
            overhearers[parent].update(neighbors[node])
    for node in sorted(overhearers, key=lambda node: -len(neighbors[node])):
        overheard = (parents[neighbor] for neighbor in neighbors[node] if parents[neighbor] >= 0)
        taken = {*map(address.__getitem__, overhearers[node]), *map(address.__getitem__, overheard)}
        address[node] = next(free for free in count(1) if free not in taken)
    return address
