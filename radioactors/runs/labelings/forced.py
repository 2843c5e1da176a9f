"""Showing that a failure was forced: with these labels, no algorithm could succeed."""

from collections import Counter
from collections.abc import Collection, Sequence

from radioactors.medium.channels.links import BeepChannel, RadioChannel
from radioactors.networks.refinement import Hearing, members_of, refine
from radioactors.runs.problem import Problem, oracle_sees_inputs
from radioactors.runs.record import RunRecord
from radioactors.support.display import printable
from radioactors.tasks import leader, mis, topology
from radioactors.tasks.acknowledged import ACKNOWLEDGED
from radioactors.tasks.broadcast import BROADCAST
from radioactors.tasks.catalog import TASKS

_MOST_EDGES = 200_000  # beyond this, printing a failed run would take noticeably longer
_BITS_OF_ONE_LETTER = 5
_CONCLUSION = "no algorithm could have succeeded with these labels, short of tossing coins."


def why_forced(record: RunRecord) -> str:
    """Why no algorithm could have done better with these labels, or "" if that cannot be shown."""
    had_a_choice = record.label_search and len(record.label_search.labels) > 1
    if record.verdict.ok or had_a_choice or record.used_seed:
        return ""
    problem = record.problem
    conditions = problem.conditions
    network = problem.network
    is_plain = type(conditions.channel) in (RadioChannel, BeepChannel) and not conditions.crashes
    if not is_plain or network.edge_count > _MOST_EDGES:
        return ""
    classes = _Classes(problem, record.setup.labels)
    check = problem.task.check
    reasons = {
        BROADCAST.check: classes.deaf_node,
        ACKNOWLEDGED.check: classes.deaf_node,
        leader.check: classes.no_node_alone,
        mis.check: classes.node_without_a_member_nearby,
        topology.check: classes.twins_of_different_degrees,
    }
    for known, reason_for in reasons.items():
        if check is known and (reason := reason_for()):
            return f"{reason} So {_CONCLUSION}"
    is_own_task = all(check is not task.check for task in TASKS.values())
    return classes.twin_of_one_of(record.faults) if is_own_task else ""


class _Classes:
    """The classes of nodes that always have equal histories, and what follows from them."""

    def __init__(self, problem: Problem, labels: Sequence[str]) -> None:
        conditions = problem.conditions
        self._problem = problem
        self._labels = labels
        self._neighbors = problem.network.neighbors
        self._hearing = Hearing(
            conditions.channel.beeps, conditions.collision_detection, conditions.sender_detection
        )
        known = [
            (label, repr(problem.inputs.get(node)), conditions.wake.get(node))
            for node, label in enumerate(labels)
        ]
        self._class_of = refine(self._neighbors, known, self._hearing)
        self._members = members_of(self._class_of)

    def deaf_node(self) -> str:
        problem = self._problem
        # A message can be spelled in collisions to a node that notices them while it transmits. And
        # if no node is given the message, it is the labels that hold it.
        if self._hearing.sender_detection or not problem.inputs:
            return ""
        for node, nearby in enumerate(self._neighbors):
            if self._may_hold_the_message(node):
                continue
            counts = Counter(self._class_of[other] for other in nearby)
            if node not in problem.inputs and self._hearing.is_deaf(self._class_of[node], counts):
                return (
                    f"Node {self._name(node)} can never hear the message: whenever a neighbour "
                    "transmits while it listens, so does another that has the same history."
                )
        return ""

    def no_node_alone(self) -> str:
        if any(len(members) == 1 for members in self._members):
            return ""
        return "Every node has a twin with the same history, so none can be the only leader."

    def node_without_a_member_nearby(self) -> str:
        class_of = self._class_of
        edges = self._problem.network.edges()
        barred = {class_of[one] for one, other in edges if class_of[one] == class_of[other]}
        for node, nearby in enumerate(self._neighbors):
            if all(class_of[each] in barred for each in (node, *nearby)):
                return (
                    f"Neither node {self._name(node)} nor a neighbour can join the set without two "
                    "adjacent nodes that have the same history joining too."
                )
        return ""

    def twins_of_different_degrees(self) -> str:
        for first, *others in self._members:
            for other in others:
                if len(self._neighbors[first]) != len(self._neighbors[other]):
                    return f"{self._twins(first, other)}, but must report different degrees."
        return ""

    def twin_of_one_of(self, faults: Collection[int]) -> str:
        """What a user's own check demands is unknown, so this leaves the last step to them."""
        for members in self._members:
            if members[1:] and (blamed := [node for node in members if node in faults]):
                others = [node for node in members if node != blamed[0]]
                twin = next((v for v in others if v in self._neighbors[blamed[0]]), others[0])
                twins = self._twins(blamed[0], twin)
                return f"{twins}. If they must answer differently, these labels can never do."
        return ""

    def _may_hold_the_message(self, node: int) -> bool:
        """Then the node could read the message off its label, without hearing anything."""
        problem = self._problem
        if problem.options.asks_the_oracle:
            return oracle_sees_inputs(problem.callbacks, problem.options)
        # Whoever gave the labels knew the message, and may have put it into any but a short one.
        return len(self._labels[node]) >= _BITS_OF_ONE_LETTER

    def _twins(self, one: int, other: int) -> str:
        return f"Nodes {self._name(one)} and {self._name(other)} always have the same history"

    def _name(self, node: int) -> str:
        return printable(self._problem.network.texts[node])
