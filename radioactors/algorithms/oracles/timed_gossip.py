"""Labels for TimedGossip."""

from collections.abc import Sequence
from itertools import count

from radioactors.algorithms.nodes.timed_gossip import GOSSIP, GossipLabel, TreeLabel
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.fast_toprec import (
    Waves,
    faster_labels,
    least_toprec_rounds,
    starting_node,
)
from radioactors.algorithms.oracles.schedules import Schedule
from radioactors.algorithms.oracles.timed_broadcast import plan_timed
from radioactors.algorithms.oracles.timetable import Reports, Timetable, plan_reports
from radioactors.networks.graph import Adjacency, Network


def timed_gossip(network: Network, choices: Choices) -> list[str]:
    """Return labels of O(x) bits: those for the tree, or FastTopRec's if that would be faster.

    Planning FastTopRec is costly, so it is done only if two lower bounds on its rounds fail to show
    that the tree wins.
    """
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
    """Schedule each node's report to its parent.

    Only nodes within distance two can be in its way, so it waits fewer than Δ² rounds.
    """
    # Leaves never listen for reports, so a collision at a leaf does no harm.
    inner = [[v for v in nearby if tree.transmits[v]] for nearby in neighbors]
    timetable = Timetable(inner)

    def send(node: int, ready: Sequence[int], _: Sequence[int]) -> int:
        parent = [tree.parent[node]]
        round = timetable.earliest(node, parent, ready[node])
        timetable.book(node, parent, round)
        return round

    return plan_reports(tree, [1] * len(neighbors), send)


def _addresses(neighbors: Adjacency, tree: Schedule) -> list[int]:
    """Return an address for each inner node, chosen greedily from 1 to at most 2Δ² + 1.

    A node overhears its neighbours' reports, so its address must differ from that of each
    neighbour's parent, unless it is that parent.
    """
    address = [0] * len(neighbors)
    parents = tree.parent
    overhearers: dict[int, set[int]] = {v: set() for v, sends in enumerate(tree.transmits) if sends}
    for node, parent in enumerate(parents):
        if parent >= 0:
            overhearers[parent].update(neighbors[node])
    for node in sorted(overhearers, key=lambda node: -len(neighbors[node])):
        overheard = (parents[neighbor] for neighbor in neighbors[node] if parents[neighbor] >= 0)
        taken = {*map(address.__getitem__, overhearers[node]), *map(address.__getitem__, overheard)}
        address[node] = next(free for free in count(1) if free not in taken)
    return address
