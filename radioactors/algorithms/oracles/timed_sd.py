"""Labels for TimedSD."""

from collections.abc import Sequence
from heapq import heappop, heappush

from radioactors.algorithms.nodes.short_sd import ShortLabel
from radioactors.algorithms.nodes.timed_sd import (
    DIGIT_BITS,
    MEMBERS_DELAYS,
    MOST_DIGITS,
    TeamLabel,
    TimedSizeLabel,
)
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.executor import plan_broadcast
from radioactors.algorithms.oracles.schedules import Schedule
from radioactors.algorithms.oracles.short_sd import ends_of, labels_of, spelling_roles
from radioactors.algorithms.oracles.timed_broadcast import least_executor_rounds, plan_timed
from radioactors.networks.graph import Adjacency, Network


def timed_sd(network: Network, choices: Choices) -> list[str]:
    """Return the teams' labels, of at most 8 bits, or ShortSD's in a longer code if
    those are faster.
    """
    labels, rounds = team_labels(network, choices.root) or ([], 0)
    roles = spelling_roles(network, choices)
    # ShortSD spends at least a round on each bit of n but one, and then broadcasts from the ends.
    spelling = len(network).bit_length() - 1
    ends = ends_of(roles)
    if not labels or rounds > spelling + least_executor_rounds(network.layers(ends).depth):
        plan = plan_broadcast(network.neighbors, ends, choices)
        if not labels or rounds > spelling + plan.highest_level:
            return _packed(labels_of(roles, plan))
    return _packed(labels)


def _packed(labels: Sequence[TeamLabel | ShortLabel]) -> list[str]:
    packed = {label: TimedSizeLabel(label).pack() for label in set(labels)}
    return [packed[label] for label in labels]


def team_labels(network: Network, root: int) -> tuple[list[TeamLabel], int] | None:
    """Return the labels and their rounds, unless no schedule is found that leaves
    room for the teams.
    """
    number = len(network) - 1
    digits = -(-number.bit_length() // DIGIT_BITS)
    # A team lies within `digits` of its leader, so no two teams are neighbours.
    leaders = _scattered(network, root, beyond=2 * digits + 1)
    plan = plan_timed(network, network.layers(leaders))
    if plan is None or digits > MOST_DIGITS:
        return None
    plain = {delay: TeamLabel(delay) for delay in (None, *range(plan.rounds))}
    labels = [plain[plan.delay(node)] for node in range(len(network))]
    for leader in leaders:
        team = _team(network.neighbors, plan, leader, digits)
        if len(team) < digits:
            return None
        labels[leader] = TeamLabel(plan.delay(leader), turn=digits + 1)
        for place, member in enumerate(reversed(team)):
            digit = (number >> (DIGIT_BITS * place)) % 2**DIGIT_BITS
            labels[member] = TeamLabel(plan.delay(member), place + 1, digit)
    return labels, digits + plan.rounds


def _scattered(network: Network, root: int, beyond: int) -> list[int]:
    """Return nodes more than `beyond` apart, such that every node is within that of one.

    A node is searched again only when it gets nearer to one, so at most `beyond` times.
    """
    neighbors = network.neighbors
    nearest = [beyond + 1] * len(network)
    chosen = []
    for layer in network.layers([root]).members:
        for center in layer:
            if nearest[center] > beyond:
                chosen.append(center)
                nearest[center] = 0
                reached = [center]
                for node in reached:
                    if (distance := nearest[node] + 1) <= beyond:
                        for neighbor in neighbors[node]:
                            if distance < nearest[neighbor]:
                                nearest[neighbor] = distance
                                reached.append(neighbor)
    return chosen


def _team(neighbors: Adjacency, plan: Schedule, leader: int, size: int) -> list[int]:
    """Return up to `size` members for a leader's team, each next to the leader or to an earlier
    member.

    Nodes with short delays are preferred, since they get shorter labels.
    """
    team: list[int] = []
    seen = {leader}
    frontier = list[tuple[int, int]]()
    newest = leader
    while len(team) < size:
        for node in neighbors[newest]:
            if node not in seen and plan.delay(node) in MEMBERS_DELAYS:
                seen.add(node)
                heappush(frontier, (plan.delay(node) or 0, node))
        if not frontier:
            break
        _, newest = heappop(frontier)
        team.append(newest)
    return team
