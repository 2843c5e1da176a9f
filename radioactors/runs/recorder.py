"""Writing a run's trace as it happens. Within a round, lines of one kind are in node order."""

import math
import os
import zlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from statistics import fmean
from typing import Any, Self

import msgspec
import structlog

from radioactors.medium.channels.channel import JAMMED
from radioactors.medium.channels.specs import is_built_in
from radioactors.medium.observers import Air, Observer, Turn
from radioactors.medium.radio import Note
from radioactors.medium.requests import Fail, Sleep, Stop
from radioactors.medium.setup import Setup
from radioactors.networks.graph import Network
from radioactors.runs.problem import Problem
from radioactors.runs.record import RunRecord
from radioactors.support.display import encodable
from radioactors.support.errors import InputError
from radioactors.support.files import Output, PathLike
from radioactors.support.positions import points_of
from radioactors.tasks.catalog import TASKS
from radioactors.trace.values import ValueEncoder

_LARGEST_LISTED_CLIQUE = 1000  # a larger clique is only marked as one; this has 499,500 edges
_OF_FORMAT_3 = {"frequencies", "dormant", "every_round"}


class Recorder(Observer):
    """Writes the trace. It opens the file only once the run begins, so a refused run spares it."""

    def __init__(
        self, problem: Problem, setup: Setup, path: PathLike, obstacle: Sequence[Hashable] = ()
    ) -> None:
        self._problem = problem
        self._setup = setup
        self._path = path
        self._obstacle = obstacle
        self._names = problem.network.texts
        late = {node: round for node, round in setup.conditions.wake.items() if round > 1}
        is_dormant = setup.conditions.dormant
        self._late = {} if is_dormant else {node: Sleep(round - 1) for node, round in late.items()}
        # The dormant nodes that will start by themselves, unless a message comes first.
        self._unwoken = set(late) if is_dormant else set()
        self._just_woken = False
        self._tuned = [0] * len(self._names)
        self._sink: Sink | None = None
        self._values: list[tuple[int, Any]] = []
        self._encoder = ValueEncoder(lambda number, value: self._values.append((number, value)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self._sink is None:
            return
        if error is None:
            self._sink.close()
            return
        self._write("abort", reason=encodable(str(error) or type(error).__name__))
        with suppress(InputError):  # the first error is the one to report
            self._sink.close()

    def on_start(self) -> None:
        first_line = _header(self._problem, self._setup, self._obstacle, self._encoder.encode)
        self._sink = Sink(self._path)
        self._write = Log(self._sink).write
        self._flush = self._sink.flush
        self._write("run", **first_line)
        self._write_values()
        self._flush()

    def on_turn(self, turn: Turn) -> None:
        write = self._write
        names = self._names
        round = turn.round
        # The trace has a node that starts late asleep until then.
        requests = {**self._late, **turn.requests}
        self._late = {}
        retuned = (
            {v for v in turn.nodes if turn.tuned[v] != self._tuned[v]} if turn.tuned else set()
        )
        # A node that returns has stopped in the round just past, unless it has only just woken.
        stop_round = round if self._just_woken else round - 1
        self._just_woken = False
        starting = self._unwoken.intersection(turn.nodes) if self._unwoken else set()
        self._unwoken -= starting
        going_on = []
        for node in sorted(requests.keys() | turn.notes.keys() | retuned):
            request = requests.get(node)
            if isinstance(request, Stop):
                starting.discard(node)  # it returns without ever taking part
                if node in turn.notes:
                    self._write_notes(stop_round, node, turn.notes[node])
                value = self._encode(request.output)
                write("output", round=stop_round, node=names[node], value=value)
            else:
                going_on.append(node)
        for node in sorted(starting):
            write("wake", round=round, node=names[node])
        for node in going_on:
            request = requests.get(node)
            if node in turn.notes:
                self._write_notes(round, node, turn.notes[node])
            if node in retuned:
                self._tuned[node] = turn.tuned[node]
                write("tune", round=round, node=names[node], frequency=turn.tuned[node])
            if isinstance(request, Sleep):
                write("sleep", round=round, node=names[node], until=round + request.rounds)
            elif isinstance(request, Fail):
                write("fail", round=round, node=names[node], cause=encodable(request.cause))
        self._flush()

    def on_air(self, air: Air) -> None:
        write = self._write
        names = self._names
        round = air.round
        for frequency in air.jammed:
            write("jam", round=round, **self._on(frequency))
        for node, message in sorted(air.messages.items()):
            write(
                "transmit",
                round=round,
                node=names[node],
                procedure=_procedure(message),
                bits=air.bits[node],
                message=self._encode(message),
                **self._on(self._tuned[node]),
            )
        for node in sorted(air.senders):
            if (sender := air.senders[node]) == JAMMED:
                write("collision", round=round, node=names[node])
            else:
                write("receive", round=round, node=names[node], sender=names[sender])
        for node, sender in sorted(air.lost.items()):
            write("lost", round=round, node=names[node], sender=names[sender])
        if self._setup.conditions.sender_detection:
            for node in sorted(air.disturbed):
                write("detect", round=round, node=names[node])
        self._flush()

    def on_wake(self, round: int, senders: Mapping[int, int]) -> None:
        self._just_woken = True
        self._unwoken -= senders.keys()
        for node, sender in senders.items():
            self._write("wake", round=round, node=self._names[node], sender=self._names[sender])

    def on_crash(self, round: int, node: int) -> None:
        self._write("crash", round=round, node=self._names[node])

    def finish(self, record: RunRecord) -> None:
        outcome = record.outcome
        faults = {self._names[node]: encodable(fault) for node, fault in record.faults.items()}
        if outcome.error:
            self._write("abort", reason=encodable(str(outcome.error)), faults=faults)
            return
        is_checked = self._problem.is_checked
        metrics = {encodable(name): self._encode(v) for name, v in record.metrics.items()}
        claims = [comparison.to_dict() for comparison in record.claims]
        self._write(
            "end",
            rounds=outcome.rounds,
            transmissions=outcome.transmissions,
            ok=record.ok if is_checked else None,
            verdict=record.verdict._asdict() if is_checked else None,
            faults=faults,
            **({"metrics": metrics} if metrics else {}),
            **({"claims": claims} if claims else {}),
        )

    def _on(self, frequency: int) -> dict[str, int]:
        return {"frequency": frequency} if self._setup.conditions.frequencies > 1 else {}

    def _encode(self, value: object) -> Any:
        encoded = self._encoder.encode(value)
        if self._values:
            self._write_values()
        return encoded

    def _write_values(self) -> None:
        for number, value in self._values:
            self._write("value", id=number, value=value)
        self._values.clear()

    def _write_notes(self, round: int, node: int, notes: list[Note]) -> None:
        for text, fields in notes:
            encoded = {encodable(key): self._encode(value) for key, value in fields.items()}
            name = self._names[node]
            self._write("note", round=round, node=name, text=encodable(str(text)), fields=encoded)


def _procedure(message: object) -> str:
    """A NamedTuple's `procedure` field if that is text, and otherwise its class."""
    tag = getattr(message, "procedure", None)
    if type(tag) is str:
        return encodable(tag)
    return type(message).__name__ if hasattr(message, "_fields") else "message"


_GZIP_FRAMING = 31  # with no name and no time in the header, so that equal traces are equal files


class Sink:
    """The trace's file. Lines gather in memory until `flush`, after which they survive a kill."""

    def __init__(self, path: PathLike) -> None:
        self._lines: list[bytes] = []
        self.msg = self._lines.append
        zipped = os.fspath(path).lower().endswith(".gz")
        self._zipper = zlib.compressobj(3, wbits=_GZIP_FRAMING) if zipped else None
        self._file = Output(path)

    def flush(self, mode: int = zlib.Z_SYNC_FLUSH) -> None:
        data = b"\n".join([*self._lines, b""])
        self._lines.clear()
        if self._zipper and (data or mode == zlib.Z_FINISH):
            data = self._zipper.compress(data) + self._zipper.flush(mode)
        self._file.write(data)

    def close(self) -> None:
        with self._file:
            self.flush(zlib.Z_FINISH)


class Log(structlog.BoundLoggerBase):
    """Built directly, so it neither reads nor changes structlog's global configuration."""

    def __init__(self, sink: Sink) -> None:
        encode = msgspec.json.Encoder().encode
        # The context puts "event" first in every line.
        super().__init__(sink, [lambda _, __, line: encode(line)], {"event": None})

    def write(self, event: str, **fields: Any) -> None:
        rendered, _ = self._process_event("msg", event, fields)
        self._logger.msg(*rendered)


# The first line of a trace, which makes it self-contained.


def _header(
    problem: Problem, setup: Setup, obstacle: Sequence[Hashable], encode: Callable[[object], Any]
) -> dict[str, Any]:
    """The first line of a run's trace, in the oldest format that can express the run.

    It leaves out the runtime and the time of day, so that equal runs give equal bytes.
    """
    network = problem.network
    algorithm = problem.algorithm
    conditions = problem.conditions
    names = network.texts
    is_large_clique = len(network) > _LARGEST_LISTED_CLIQUE and network.is_clique
    additions = _new_conditions(problem)
    line = {
        "format": 5 if obstacle else _oldest_format(problem, additions, is_large_clique),
        "algorithm": encodable(algorithm.name),
        "task": encodable(problem.task.name) if problem.is_checked else None,
        "seed": encode(setup.seed),
        "channel": {
            "collision_detection": conditions.collision_detection,
            "loss": conditions.loss,
            "crashes": {names[node]: round for node, round in conditions.crashes.items()},
            **additions,
        },
        "max_rounds": encode(setup.max_rounds),
        "labels": dict(zip(names, setup.labels, strict=True)),
        "label_fields": {
            bits: {encodable(str(key)): encode(value) for key, value in fields.items()}
            for bits in dict.fromkeys(setup.labels)
            if algorithm.decode and (fields := _decoded(algorithm.decode, bits))
        },
        "inputs": {names[node]: encode(value) for node, value in sorted(setup.inputs.items())},
        "edges": [] if is_large_clique else [(names[u], names[v]) for u, v in network.edges()],
        "positions": _positions(network),
    }
    optional = {
        "sources": problem.is_checked and [names[source] for source in problem.sources],
        "params": {name: encode(value) for name, value in problem.params.items()},
        "links": network.directed and _links(problem),
        "clique": is_large_clique,
        "own_task": problem.task.name in TASKS and problem.task is not TASKS[problem.task.name],
        "obstacle": [names[network.names.index(name)] for name in obstacle],
    }
    return line | {key: value for key, value in optional.items() if value}


def _oldest_format(problem: Problem, additions: Mapping[str, Any], is_large_clique: bool) -> int:
    if "jammed" in additions:
        return 5
    if problem.claims:
        return 4
    if additions.keys() & _OF_FORMAT_3:
        return 3
    return 2 if additions or is_large_clique else 1


def _positions(network: Network) -> dict[str, list[float]]:
    """The nodes' positions for pictures. Longitudes are scaled so that a map is not distorted."""
    located = network.locate()
    stretch = 1.0
    if located and network.about.get("longitude_squeeze") == 1:
        stretch = math.cos(math.radians(fmean(at[1] for at in located.values())))
    return {network.texts[v]: [x * stretch, *map(float, rest)] for v, (x, *rest) in located.items()}


def _new_conditions(problem: Problem) -> dict[str, Any]:
    """The header's fields on the channel that format 1 lacks, or {} if the run needs none."""
    conditions = problem.conditions
    names = problem.network.texts
    repeat = problem.options.repeat
    channel = conditions.channel
    name = encodable(str(conditions.channel))
    kind = name.partition(":")[0] if is_built_in(channel) else "own"
    newest = {
        "frequencies": conditions.frequencies > 1 and conditions.frequencies,
        "dormant": conditions.dormant,
        "every_round": bool(channel.every_round),
        "jammed": sorted(conditions.jammed),
    }
    is_plain = (kind, name, repeat) == ("radio", "radio", 1) and not any(newest.values())
    if is_plain and not (conditions.jam or conditions.wake):
        return {}
    additions = {
        "name": name,
        "kind": kind,
        "beeps": bool(channel.beeps),
        "sender_detection": conditions.sender_detection,
        "jam": conditions.jam,
        "wake": {names[node]: round for node, round in conditions.wake.items()},
        "repeat": repeat,
        **{key: value for key, value in newest.items() if value},
    }
    if kind == "sinr":
        additions["settings"] = {key: getattr(channel, key) for key in ("alpha", "beta", "range")}
        if "longitude_squeeze" in channel.graph.graph:
            additions["points"] = dict(zip(names, points_of(channel.graph, name), strict=True))
    return additions


def _links(problem: Problem) -> list[tuple[str, str, float | None]]:
    network = problem.network
    channel = problem.conditions.channel
    has_ratios = is_built_in(channel) and str(channel) == "measured"
    text_of = dict(zip(network.names, network.texts, strict=True))
    return [
        (text_of[sender], text_of[listener], float(data["prr"]) if has_ratios else None)
        for sender, listener, data in network.build().edges(data=True)
    ]


def _decoded(decode: Callable[[str], object], bits: str) -> dict[str, object]:
    try:
        return _flattened(decode(bits), prefix="")
    except Exception as error:  # a label that cannot be shown is no reason to lose the trace
        return {"undecodable": repr(error)}


def _flattened(value: Any, prefix: str) -> dict[str, object]:
    """Nested records as one level of dotted names. A `variant` shows which class it is."""
    fields = value._asdict() if hasattr(value, "_asdict") else value
    if not isinstance(fields, Mapping):
        return {prefix.rstrip(".") or "value": value}
    flat: dict[str, object] = {}
    for key, item in fields.items():
        if key == "variant" and hasattr(item, "_asdict"):
            flat |= {f"{prefix}variant": type(item).__name__, **_flattened(item, prefix)}
        else:
            flat |= _flattened(item, f"{prefix}{key}.")
    return flat
