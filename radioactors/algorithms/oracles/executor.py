"""Labels for Executor and MBroadcast. The oracle plays the run forward, a stage at a time."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from random import Random
from typing import TypeAlias

from radioactors.algorithms.nodes.executor import BROADCAST, STAGE, BroadcastLabel, whole_stages
from radioactors.algorithms.oracles.choices import Choices
from radioactors.algorithms.oracles.domination import Reach, minimal_dominating, still_open
from radioactors.networks.graph import Adjacency, Layers, Network

UNINFORMED = -1
_LABELS = [BROADCAST.read(f"{bits:03b}") for bits in range(8)]
_PACKED = {label: BROADCAST.pack(label) for label in _LABELS}

ThirdRound: TypeAlias = Callable[[Reach], Iterable[int]]
"""Picks the members of the dominating set that transmit again in a stage's third round."""


@dataclass
class BroadcastPlan:
    """The run that the labels will cause. `parent` and `level` are the paper's broadcast tree."""

    level: list[int]
    parent: list[int]
    join: set[int]
    stay: set[int]
    go: set[int]
    highest_level: int = 0

    @property
    def rounds(self) -> int:
        """The paper's t."""
        return whole_stages(self.highest_level)

    def label(self, node: int) -> BroadcastLabel:
        return _LABELS[4 * (node in self.join) + 2 * (node in self.stay) + (node in self.go)]

    def inform(self, children: Reach, level: int) -> list[int]:
        """Enter each parent's children in the tree at this level, and return them all."""
        parents = self.parent
        levels = self.level
        self.highest_level = level
        for parent, reached in children.items():
            for child in reached:
                parents[child] = parent
                levels[child] = level
        return list(chain.from_iterable(children.values()))


def plan_broadcast(neighbors: Adjacency, sources: Sequence[int], choices: Choices) -> BroadcastPlan:
    """Plan a broadcast of at most `stage_budget` stages to all that `sources` can reach.

    The greedy choice is fast but unproven. Past the budget it gives way to Decay, each try of which
    fits the budget with probability at least 1/2. So the theorem's bound holds on every graph.
    """
    lg = len(neighbors).bit_length()
    depth: list[int] = []  # measured only if the stages pass the budget of a shallow network

    def within_budget(stages: int) -> bool:
        if stages > stage_budget(0, lg) and not depth:
            depth.append(Layers.around(sources, neighbors).depth)
        return stages <= stage_budget(sum(depth), lg)

    if choices.oracle == "greedy" and (
        plan := play_forward(neighbors, sources, _greedy, within_budget)
    ):
        return plan
    decay = partial(_decay, Random(f"decay {choices.seed}"), lg)
    while (plan := play_forward(neighbors, sources, decay, within_budget)) is None:
        pass
    return plan


def stage_budget(depth: int, lg: int) -> int:
    """Return the stages within which Decay finishes at least half the time.

    See docs/algorithms.md.
    """
    return 7 * depth * lg + 38 * lg**2


def play_forward(
    neighbors: Adjacency,
    sources: Sequence[int],
    third_round: ThirdRound,
    within_budget: Callable[[int], bool],
) -> BroadcastPlan | None:
    """Simulate the broadcast, and note the bits that make the nodes act that way.

    Returns `None` as soon as it needs a number of stages that is not `within_budget`.
    """
    count = len(neighbors)
    plan = BroadcastPlan([UNINFORMED] * count, [UNINFORMED] * count, set(), set(), set())
    level = plan.level
    for source in sources:
        level[source] = 0

    reach = still_open(((source, neighbors[source]) for source in sources), level)
    feedback_node: dict[int, int] = {}
    stage = 0
    while reach:
        if not within_budget(stage + 1):
            return None
        # Round 1. A member that transmitted in the last stage has to be told to stay.
        private = minimal_dominating(reach)
        for member in private:
            if member in feedback_node:
                plan.stay.add(feedback_node[member])
            else:
                plan.join.add(member)
        # Round 2. A private target neighbours no other member, so its feedback cannot collide.
        feedback_node = {member: targets[0] for member, targets in private.items()}
        informed = plan.inform(private, level=STAGE * stage + 1)

        # Round 3. Some members transmit again, for the targets that heard a collision in round 1.
        shared = (member for member in private if len(private[member]) < len(reach[member]))
        reach = still_open(((member, reach[member]) for member in shared), level)
        again = {member: reach[member] for member in third_round(reach)}
        if again and (heard := _uniquely_reached(again)):
            plan.go.update(feedback_node[member] for member in again)
            informed += plan.inform(heard, level=STAGE * stage + 3)
            reach = still_open(reach.items(), level)

        reach.update(still_open(((node, neighbors[node]) for node in informed), level))
        stage += 1
    return plan


def _uniquely_reached(reach: Reach) -> Reach:
    reachers = Counter(chain.from_iterable(reach.values()))
    return {
        member: unique
        for member, targets in reach.items()
        if (unique := [target for target in targets if reachers[target] == 1])
    }


def _greedy(reach: Reach) -> list[int]:
    """Add members, most targets first, whenever that leaves more nodes uniquely reached."""
    reachers: dict[int, int] = {}
    chosen = []
    for member in sorted(reach, key=lambda member: -len(reach[member])):
        counts = [reachers.get(target, 0) for target in reach[member]]
        if counts.count(0) > counts.count(1):
            chosen.append(member)
            for target, count in zip(reach[member], counts, strict=True):
                reachers[target] = count + 1
    return chosen


def _decay(rng: Random, lg: int, reach: Reach) -> list[int]:
    """Take each member with probability 2⁻ʲ, for one j drawn from 1 to lg."""
    probability = 2.0 ** -rng.randint(1, lg)
    return [member for member in reach if rng.random() < probability]


def packed_labels(plan: BroadcastPlan) -> list[str]:
    return [_PACKED[plan.label(node)] for node in range(len(plan.level))]


def executor(network: Network, choices: Choices) -> list[str]:
    """Return labels of three bits. Each stage costs time linear in the edges at its frontier."""
    return packed_labels(plan_broadcast(network.neighbors, choices.sources, choices))
