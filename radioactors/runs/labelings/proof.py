"""Going through all labelings, without running those that could only repeat a failed run.

A *box* gives each node a set of labels, and stands for all the labelings that it allows. One of
them is run. If that fails, `behaviour.py` tells which labels of each node would have given the very
same run. Those make a smaller box, in which every labeling fails. What is left of the first box is
cut into new ones that do not overlap. When no box is left, no labeling works.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from radioactors.claims.claims import read_claim
from radioactors.medium.replay import NodeStart
from radioactors.runs.labelings.attempts import Attempts, FailedAttempt
from radioactors.runs.labelings.behaviour import first_difference
from radioactors.runs.record import RunRecord, Status

Box: TypeAlias = Sequence[Sequence[str]]

_UNSEEN = {"labels", "notes"}  # what a check may look at, although it never reaches the air


class _Part(NamedTuple):
    """A box that is still to be gone through."""

    box: Box
    near: Sequence[str]
    """The labeling to stay close to in choosing one from the box."""


def prove(attempts: Attempts, box: Box) -> Iterator[FailedAttempt | Sequence[str]]:
    """Yield each failed attempt, and then a labeling that works. Otherwise there is none."""
    unexplored: list[Iterator[_Part]] = [iter([_Part(box, [labels[0] for labels in box])])]
    given_up: deque[_Part] = deque()
    while unexplored or given_up:
        is_patient = not unexplored
        part = given_up.popleft() if is_patient else next(unexplored[-1], None)
        if part is None:
            unexplored.pop()
            continue
        pairs = zip(part.near, part.box, strict=True)
        labels = [label if label in allowed else allowed[0] for label, allowed in pairs]
        failed = attempts.try_labels(labels, is_recorded=True, is_patient=is_patient)
        yield failed or labels
        if failed:
            alike, differing = _alike(attempts, failed, part.box)
            if not failed.is_final:
                given_up.append(_Part(alike, labels))
            unexplored.append(_rest(part.box, alike, differing, labels))


def _alike(attempts: Attempts, failed: FailedAttempt, box: Box) -> tuple[Box, list[int]]:
    """The box that fails as this run did, and the nodes that it narrows, by when they differ."""
    if not (failed.record and failed.transcripts and _shows_in_transcripts(failed.record)):
        narrowed = [node for node, allowed in enumerate(box) if len(allowed) > 1]
        return [[label] for label in failed.labels], narrowed
    setup = failed.setup
    alike = []
    first_rounds = {}
    for node, allowed in enumerate(box):
        start = NodeStart.of(setup, node, failed.record.outcome)
        replies = failed.transcripts.replies[node]
        steps = failed.transcripts.steps[node]
        rounds = {
            label: first_difference(setup.program, start._replace(label=label), replies, steps)
            for label in allowed
            if label != start.label
        }
        alike.append([label for label in allowed if rounds.get(label) is None])
        if differences := [round for round in rounds.values() if round is not None]:
            first_rounds[node] = min(differences)
        attempts.spent += len(rounds) * (1 + len(steps) // attempts.short_patience) / len(box)
    return alike, sorted(first_rounds, key=first_rounds.__getitem__)


def _shows_in_transcripts(record: RunRecord) -> bool:
    """Whether a run in which all nodes take the same steps as in this one is sure to fail too."""
    callbacks = record.problem.callbacks
    if record.status in (Status.RAISED, Status.STUCK):
        return True
    if record.status is Status.WRONG:
        return _UNSEEN.isdisjoint(callbacks.check.asks)
    claim = read_claim(record.broken_claims[0].claim)
    names = {name for formula in claim.formulas for name in formula.names}
    is_hidden = any(not _UNSEEN.isdisjoint(judge.asks) for judge in callbacks.judges)
    return not is_hidden and names.isdisjoint(("label_bits", "distinct_labels"))


def _rest(box: Box, alike: Box, differing: list[int], near: Sequence[str]) -> Iterator[_Part]:
    """`box` without `alike`. In each part one node differs, and those before it do not.

    The node that differs last comes first, so that the start of the run is kept for longest.
    """
    narrowed = list(alike)
    for node in reversed(differing):
        same = set(alike[node])
        narrowed[node] = [label for label in box[node] if label not in same]
        yield _Part(narrowed.copy(), near)
        narrowed[node] = box[node]
