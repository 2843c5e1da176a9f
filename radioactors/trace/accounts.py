"""The part of `verify` that checks a trace's numbers: message sizes, totals, and the verdict.

Like the rest of `verify`, it shares no code with what wrote the trace.
"""

import math
import re
from collections import Counter
from typing import Any

from radioactors.support.display import counted
from radioactors.trace import events

# These two sizes are as docs/model.md gives them.
_KIND_BITS = 3
_CLASS_BITS = 8
_JUDGED_TASKS = ("size", "broadcast", "leader")


class DisagreementError(Exception):
    """A line does not follow from the lines before it."""


class Totals:
    """Adds up a trace's lines, and compares the totals with those that its last line states."""

    def __init__(self, run: events.Run) -> None:
        self._run = run
        self._task = run.task if run.task in _JUDGED_TASKS and not run.own_task else None
        self._transmissions = 0
        self._last_stop = 0
        self._last_round = 0
        self._fates: dict[str, str] = {}
        self._outputs: dict[str, Any] = {}  # kept only for a task that is judged here
        self._sizes = _MessageSizes()
        self._has_claims = False

    def cannot_check(self) -> list[str]:
        """List what a trace does not determine, even if every line agrees."""
        unknown = ["what a message says, and what a node chose to do", "the labels and the metrics"]
        if self._run.task and not self._task:
            unknown.append(f"whether the outputs solve the task {self._run.task}")
        if self._has_claims:
            unknown.append("the values of the claims' two sides")
        if self._run.channel.loss or self._run.channel.jam:
            unknown.append("which receptions the seed lost, and which rounds it jammed")
        return unknown

    def check(self, event: events.Event) -> None:
        if isinstance(event, events.NodeEvent):
            self._last_round = event.round
        if isinstance(event, events.Value):
            self._sizes.store(event)
        elif isinstance(event, events.Transmit):
            self._transmissions += 1
            if (bits := self._sizes.of(event.message)) not in (None, event.bits):
                raise DisagreementError(
                    f"the message takes {counted(bits, 'bit')}, not {event.bits}"
                )
        elif isinstance(event, events.Output | events.Crash | events.Fail):
            self._fates[event.node] = type(event).__name__
            self._last_stop = event.round - (not isinstance(event, events.Output))
            if self._task and isinstance(event, events.Output):
                self._outputs[event.node] = event.value
        elif isinstance(event, events.End):
            self._check_totals(event)
            self._check_verdict(event)
            _check_claims(event)
            self._has_claims = bool(event.claims)

    def _check_totals(self, end: events.End) -> None:
        run = self._run
        if end.transmissions not in (None, self._transmissions):
            raise DisagreementError(f"the trace has {counted(self._transmissions, 'transmission')}")
        for node in run.labels.keys() - self._fates.keys():
            if run.channel.crashes.get(node, end.rounds + 1) <= end.rounds:
                raise DisagreementError(f"the crash of node {node!r} is missing")
        if silent := [
            node for node in run.labels if node not in self._fates and node not in end.faults
        ]:
            raise DisagreementError(
                f"node {silent[0]!r} has no output, and is not said to be stuck"
            )
        all_ended = len(self._fates) == len(run.labels)
        if end.rounds < self._last_stop or (all_ended and end.rounds != self._last_stop):
            raise DisagreementError(f"the last node stopped in round {self._last_stop}")
        if end.rounds < self._last_round - 1:
            raise DisagreementError(f"the trace goes on to round {self._last_round}")
        if type(run.max_rounds) is int and end.rounds > run.max_rounds:
            raise DisagreementError(f"the run was limited to {counted(run.max_rounds, 'round')}")

    def _check_verdict(self, end: events.End) -> None:
        for node in end.faults.keys() - self._run.labels.keys():
            raise DisagreementError(f"a fault is laid on {node!r}, which is no node")
        if (end.verdict is None) != (self._run.task is None) or (end.ok is None) != (
            end.verdict is None
        ):
            raise DisagreementError("a run has a verdict exactly if it has a task")
        if end.verdict is None:
            return
        counts: Counter[str] = Counter()
        for node in self._run.labels:
            fate = self._fates.get(node)
            is_blamed = node in end.faults
            if fate in ("Output", "Crash"):
                counts["wrong" if is_blamed else "right" if fate == "Output" else "crashed"] += 1
            else:
                counts["raised" if fate else "stuck"] += 1
        if Counter(end.verdict) != counts:
            found = ", ".join(f"{count} {fate}" for fate, count in counts.items())
            raise DisagreementError(f"the lines and the faults give the verdict {found}")
        is_right = counts["right"] > 0 and counts.keys() <= {"right", "crashed"}
        if end.ok != (is_right and all(claim.holds is not False for claim in end.claims or ())):
            raise DisagreementError("`ok` does not follow from the verdict")
        for node in self._wrong_outputs():
            if node not in end.faults:
                raise DisagreementError(
                    f"node {node!r} is counted as right, but its output is wrong"
                )

    def _wrong_outputs(self) -> list[str]:
        """Return the nodes with a wrong output, if the right one can be read off the header."""
        outputs = self._outputs
        if self._task == "leader":
            leaders = [node for node, value in outputs.items() if value is True]
            are_plain = all(type(value) is bool for value in outputs.values())
            return (leaders or list(outputs)) if are_plain and len(leaders) != 1 else []
        answer = (
            len(self._run.labels)
            if self._task == "size"
            else next(iter(self._run.inputs.values()), None)
        )
        # A large or structured value can be written in several ways, so compare only plain ones.
        is_plain = type(answer) in (int, str, bool)
        return [node for node, value in outputs.items() if is_plain and value != answer]


def _check_claims(end: events.End) -> None:
    for claim in end.claims or ():
        if claim.left is None or claim.right is None:
            continue
        is_a_tie = math.isclose(claim.left, claim.right, rel_tol=1e-9)  # rounding may decide those
        if "==" in claim.claim:
            holds = False
        else:
            holds = (claim.left < claim.right) != (">=" in claim.claim)
        if not is_a_tie and claim.holds != holds:
            raise DisagreementError(f"the two sides of {claim.claim!r} do not give its verdict")


class _MessageSizes:
    """Sizes by the documented encoding, from a message's JSON."""

    def __init__(self) -> None:
        # A value may refer to one that is stored later, so sizes are added up only when needed.
        self._stored: dict[int, tuple[int | None, list[int]]] = {}

    def store(self, line: events.Value) -> None:
        references: list[int] = []
        self._stored[line.id] = _bits(line.value, references), references

    def of(self, message: Any) -> int | None:
        """Return the message's size in bits, or `None` if the trace could not keep it exactly."""
        references: list[int] = []
        own_bits = _bits(message, references)
        unresolved = list(references)
        opened = set()
        while unresolved:
            if (number := unresolved[-1]) not in self._stored:
                raise DisagreementError(f"the value {number} is not stored before this line")
            bits, inner = self._stored[number]
            if inner and number not in opened:
                opened.add(number)
                unresolved += inner
            else:
                self._stored[unresolved.pop()] = self._sum(bits, inner), []
        return self._sum(own_bits, references)

    def _sum(self, bits: int | None, references: list[int]) -> int | None:
        return _total([bits, *(self._stored[number][0] for number in references)])


def _bits(value: Any, references: list[int]) -> int | None:
    """Return the size without the stored values that it refers to, which are added
    to `references`.
    """
    match value:
        case None | bool():
            return _KIND_BITS + (value is not None)
        case int():
            return _KIND_BITS + 1 + _gamma(abs(value))
        case str():  # a lone surrogate is written as an escape, which has another length
            return None if "\\ud" in value else _string_bits(len(value.encode()))
        case list():
            return _total([_KIND_BITS + _gamma(len(value)), *(_bits(v, references) for v in value)])
        case {"ref": int(number)}:
            references.append(number)
            return 0
        case {"fields": dict(fields)}:
            return _total([_CLASS_BITS, _bits(list(fields.values()), references)])
        case {"bytes": str(digits)}:
            return _string_bits(len(digits) // 2)
        case {"int": str(digits)} if re.fullmatch("-?0x[0-9a-f]+", digits):
            return _bits(int(digits, 16), references)
    return None


def _total(sizes: list[int | None]) -> int | None:
    return None if None in sizes else sum(filter(None, sizes))


def _gamma(count: int) -> int:
    return 2 * (count + 1).bit_length() - 1


def _string_bits(length: int) -> int:
    return _KIND_BITS + _gamma(length) + 8 * length
