"""Two nodes that cannot tell each other apart, and yet must answer differently."""

from collections.abc import Hashable
from typing import NamedTuple

from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.histories import Histories
from radioactors.runs.results import record_of
from radioactors.support.errors import InputError
from radioactors.tasks.size import SIZE
from radioactors.tasks.topology import TOPOLOGY


class Witness(NamedTuple):
    """No deterministic algorithm with these labels and transmissions can be right at both nodes."""

    nodes: tuple[Hashable, Hashable]
    label: str
    must_learn: str
    """What differs: "size", "degree" or "message"."""
    truths: tuple[object, object]


def find_witness(first: Histories, second: Histories | None = None) -> Witness | None:
    """Find two nodes that know exactly the same, and yet must give different answers.

    Args:
        first: The histories of a run.
        second: Those of another run, to take one node from each. By default both are from `first`.

    Returns:
        `None`, or a named tuple: the two ``nodes``, their ``label``, what they ``must_learn``
        ("size", "degree" or "message"), and the two different ``truths``.

    >>> import radioactors as ra
    >>> short, long = (ra.record_histories("fast-sd", f"path:{n}", max_rounds=3) for n in (40, 41))
    >>> find_witness(short, long).truths
    (40, 41)
    """
    other = second or first
    fingerprints = Fingerprints()
    seen: dict[bytes, dict[tuple[tuple[str, object], ...], int]] = {}
    for node in range(len(first.result.labels)):
        seen.setdefault(_knowledge(first, node, fingerprints), {}).setdefault(
            _required_facts(first, node), node
        )
    for node in range(len(other.result.labels)):
        for facts, twin in seen.get(_knowledge(other, node, fingerprints), {}).items():
            for (what, truth), (_, other_truth) in zip(
                facts, _required_facts(other, node), strict=False
            ):
                if truth != other_truth:
                    names = list(first.result.labels)[twin], list(other.result.labels)[node]
                    label = other.result.labels[names[1]]
                    return Witness(names, label, what, (truth, other_truth))
    return None


def _knowledge(histories: Histories, node: int, fingerprints: Fingerprints) -> bytes:
    setup = record_of(histories.result).setup
    given = [setup.labels[node], setup.inputs.get(node), histories.result.params]
    return fingerprints.of(
        [given, setup.conditions.wake.get(node), histories.of(setup.names[node])]
    )


def _required_facts(histories: Histories, node: int) -> tuple[tuple[str, object], ...]:
    """Return the facts that any correct output at this node reveals."""
    problem = record_of(histories.result).problem
    network = problem.network
    if problem.callbacks.task_asks("message"):
        return (("message", problem.message),)
    if problem.task is SIZE:
        return (("size", len(network)),)
    if problem.task is TOPOLOGY:
        return ("size", len(network)), ("degree", len(network.neighbors[node]))
    raise InputError(f"there are no witnesses for the task {problem.task.name!r}")
