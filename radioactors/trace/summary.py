"""The summary of a trace, in one pass, with memory for the nodes but none for the events."""

from collections import Counter
from dataclasses import asdict, dataclass
from heapq import nlargest
from typing import Any

import msgspec

from radioactors.trace import events
from radioactors.trace.reader import TraceFile

_BUSIEST = 5


@dataclass
class _Procedure:
    """The running totals for the transmissions of one procedure."""

    first_round: int
    last_round: int = 0
    rounds: int = 0
    """Those in which it was on the air."""
    transmissions: int = 0
    largest_message_bits: int = 0


class Energy:
    """Each node's awake rounds: those in which it transmitted or listened."""

    def __init__(self, trace: TraceFile) -> None:
        self._dormant = trace.dormant_nodes()
        self._asleep: Counter[str] = Counter()
        self._wakes_at: dict[str, int] = {}
        self._last_round: dict[str, int] = {}

    def count(self, event: events.NodeEvent) -> None:
        if isinstance(event, events.Sleep):
            self._asleep[event.node] += event.until - event.round
            self._wakes_at[event.node] = event.until
        elif isinstance(event, events.Wake):
            self._dormant.discard(event.node)
            self._asleep[event.node] = event.round - 1
        elif isinstance(event, events.Output):
            self._last_round[event.node] = event.round
        elif isinstance(event, events.Crash | events.Fail):
            self._last_round[event.node] = event.round - 1

    def awake_rounds(self, node: str, rounds_of_run: int) -> int:
        if node in self._dormant:
            return 0
        last_round = self._last_round.get(node, rounds_of_run)
        sleep_cut_short = max(0, self._wakes_at.get(node, 0) - 1 - last_round)
        return last_round - self._asleep[node] + sleep_cut_short


class Ending:
    """How far a trace goes, and whether that is the run's end."""

    def __init__(self) -> None:
        self.end: events.End | None = None
        self.faults: dict[str, str] = {}
        self.rounds = 0
        self._reason = "the trace stops before the run's end: it was killed, or the file is cut"

    def count(self, event: events.Event) -> None:
        if isinstance(event, events.NodeEvent | events.Jam):
            self.rounds = max(self.rounds, event.round)
        elif isinstance(event, events.End):
            self.end = event
            self.rounds = event.rounds
            self.faults = event.faults
        elif isinstance(event, events.Abort):
            self._reason = event.reason
            self.faults = event.faults or {}

    def status(self) -> dict[str, Any]:
        complete = self.end is not None
        return {"complete": complete, "incomplete_because": None if complete else self._reason}


def summarize(trace: TraceFile) -> dict[str, Any]:
    procedures: dict[str, _Procedure] = {}
    kinds: Counter[type] = Counter()
    sent: Counter[str] = Counter()
    heard: Counter[str] = Counter()
    energy = Energy(trace)
    ending = Ending()
    total_bits = 0
    for _, event in trace.events():
        kinds[type(event)] += 1
        ending.count(event)
        if isinstance(event, events.Transmit):
            _count_transmission(procedures, event)
            sent[event.node] += 1
            total_bits += event.bits
        elif isinstance(event, events.Receive):
            heard[event.node] += 1
        elif isinstance(event, events.NodeEvent):
            energy.count(event)

    run = trace.run
    end = ending.end
    awake = {node: energy.awake_rounds(node, ending.rounds) for node in run.labels}
    busiest = nlargest(_BUSIEST, run.labels, key=lambda node: (sent[node], heard[node]))
    return {
        "algorithm": run.algorithm,
        **ending.status(),
        "ok": end and end.ok,
        "verdict": end and end.verdict,
        "nodes": len(run.labels),
        "edges": trace.edge_count,
        "params": run.params or {},
        "metrics": (end and end.metrics) or {},
        "claims": msgspec.to_builtins((end and end.claims) or []),
        "channel": msgspec.to_builtins(run.channel),
        "label_bits": max(map(len, run.labels.values())),
        "distinct_labels": len(set(run.labels.values())),
        "rounds": ending.rounds,
        "transmissions": kinds[events.Transmit],
        "receptions": kinds[events.Receive],
        "collisions": kinds[events.Collision],
        "lost": kinds[events.Lost],
        "jammed": kinds[events.Jam],
        "crashed": kinds[events.Crash],
        "stopped": kinds[events.Output],
        "message_bits": {
            "largest": max((each.largest_message_bits for each in procedures.values()), default=0),
            "mean": total_bits / max(1, kinds[events.Transmit]),
            "total": total_bits,
        },
        "awake_rounds": {"most": max(awake.values()), "mean": sum(awake.values()) / len(awake)},
        "procedures": {name: asdict(procedure) for name, procedure in procedures.items()},
        "busiest": [
            {"node": n, "transmissions": sent[n], "receptions": heard[n], "awake_rounds": awake[n]}
            for n in busiest
        ],
    }


def _count_transmission(procedures: dict[str, _Procedure], event: events.Transmit) -> None:
    procedure = procedures.setdefault(event.procedure, _Procedure(first_round=event.round))
    procedure.rounds += event.round != procedure.last_round
    procedure.last_round = event.round
    procedure.transmissions += 1
    procedure.largest_message_bits = max(procedure.largest_message_bits, event.bits)
