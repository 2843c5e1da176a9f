"""Judging a finished run: the task's check, and the algorithm's metrics and bound."""

import math
import reprlib
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from radioactors.medium.channels.channel import JAMMED
from radioactors.medium.observers import Air, Observer, Turn
from radioactors.medium.requests import Stop
from radioactors.medium.setup import Outcome, Setup
from radioactors.model.messages import Message
from radioactors.runs.callbacks import AFTER_THE_RUN, BEFORE_THE_RUN, LOGGED_EVENTS, Facts
from radioactors.runs.measures import INFORMED_ROUND
from radioactors.runs.problem import Problem
from radioactors.support.errors import InputError, UserCodeError
from radioactors.tasks.algorithm import Bound, has_borrowed_bound


class Verdict(NamedTuple):
    """How many nodes ended in each way."""

    right: int
    """They gave an output, and the check accepts it."""
    wrong: int
    """The check blames them."""
    stuck: int
    """They never stopped."""
    raised: int
    """They raised an exception, or broke a rule of the model."""
    crashed: int
    """They crashed, and the check does not hold that against them."""

    @property
    def ok(self) -> bool:
        """Whether every node that did not crash is right, and there is at least one."""
        return self.right > 0 and not (self.wrong or self.stuck or self.raised)

    def __str__(self) -> str:
        counts = self._asdict().items()
        return ", ".join(f"{count:,} {fate}" for fate, count in counts if count or fate == "right")


class EventLog(Observer):
    """A run's transmissions and notes, for a check that judges what happened on the way.

    It watches only the runs that ask for it, since keeping notes costs time and memory.
    """

    def __init__(self, names: Sequence[Hashable]) -> None:
        self.transmissions: list[tuple[int, Hashable, Message]] = []
        self._notes: list[tuple[int, int, str, dict[str, Any]]] = []
        self._names = names
        self._just_woken = False

    @property
    def notes(self) -> list[tuple[int, Hashable, str, dict[str, Any]]]:
        """By round and then by node, so that they do not show in which order the nodes ran."""
        in_order = sorted(self._notes, key=lambda note: note[:2])
        return [(round, self._names[node], text, fields) for round, node, text, fields in in_order]

    def on_air(self, air: Air) -> None:
        for node in sorted(air.messages):
            self.transmissions.append((air.round, self._names[node], air.messages[node]))

    def on_wake(self, round: int, senders: Mapping[int, int]) -> None:
        self._just_woken = True

    def on_turn(self, turn: Turn) -> None:
        for node, notes in turn.notes.items():
            # As in a trace, the last notes of a node belong to the round in which it stopped.
            has_stopped = isinstance(turn.requests.get(node), Stop) and not self._just_woken
            self._notes += [(turn.round - has_stopped, node, *note) for note in notes]
        self._just_woken = False


class _Outputs(dict[Hashable, Any]):
    """A node that gave no output is missing, and looking it up gives `None`."""

    def __missing__(self, node: Hashable) -> None:
        return None


def require_answerable(problem: Problem) -> None:
    """Refuse a check, metric or bound with an unknown argument now, and not after a long run."""
    on_offer = _ALWAYS_ON_OFFER | problem.params.keys() if problem.params else _ALWAYS_ON_OFFER
    for function in problem.callbacks.judges:
        if not function.asks.keys() <= on_offer:
            function.require_among(sorted(on_offer))


def facts_after(
    problem: Problem, setup: Setup, outcome: Outcome, event_log: EventLog | None
) -> Facts:
    """What a check, a metric or a bound may ask for once the run is over."""

    def fact(name: str) -> object:
        # A parameter that happens to be called `energy` or `crashed` keeps its meaning.
        if name in problem.params and name in _YIELD_TO_PARAMETERS:
            return problem.params[name]
        if name in LOGGED_EVENTS:
            return list(getattr(event_log, name, ()))
        after = _HOW_TO_FIND.get(name)
        return after(problem, setup, outcome) if after else problem.fact(name)

    return Facts({*_ALWAYS_ON_OFFER, *problem.params} if problem.params else _ALWAYS_ON_OFFER, fact)


def judge(problem: Problem, outcome: Outcome, facts: Facts) -> tuple[Verdict, dict[int, str]]:
    """The counts of the nodes, and what is the matter with each that is not right."""
    wrong = _wrong_nodes(problem, outcome, facts) if problem.is_checked else {}
    # A check may hold a crash against a node, as that of `gather` does if the root is gone.
    excused = outcome.crashed - wrong.keys()
    verdict = Verdict(
        right=len(outcome.outputs.keys() - wrong.keys()),
        wrong=len(wrong),
        stuck=len(outcome.stuck),
        raised=len(outcome.failures),
        crashed=len(excused),
    )
    faults = wrong | {node: failure.cause for node, failure in outcome.failures.items()}
    for node in outcome.stuck:
        faults[node] = "was never woken" if node in outcome.never_woken else "never stopped"
    return verdict, dict(sorted(faults.items()))


def _wrong_nodes(problem: Problem, outcome: Outcome, facts: Facts) -> dict[int, str]:
    check = problem.callbacks.check
    network = problem.network
    try:
        answer = check(network, facts.get("outputs"), facts=facts)
    except InputError as error:
        if len(outcome.outputs) == len(network):
            raise
        # The check may not expect an output to be missing. Its error must not hide why one is.
        return dict.fromkeys(outcome.outputs, f"cannot be judged without all outputs: {error}")
    if type(answer).__name__ in ("bool", "bool_"):  # Python's or NumPy's
        return {} if answer else dict.fromkeys(outcome.outputs, "the outputs fail the check")
    if not answer and type(answer) is dict:
        return {}
    if not isinstance(answer, Mapping):
        raise UserCodeError(
            f"{check.role} returned {reprlib.repr(answer)}; return {{node: reason}} for the wrong "
            "nodes, which is {} if there are none, or True or False for the whole run"
        )
    if any(reason is None or isinstance(reason, bool) for reason in answer.values()):
        raise UserCodeError(
            f"{check.role} must list only the wrong nodes, each with its reason as text"
        )
    try:
        faults = {network.find(name): str(reason) for name, reason in answer.items()}
    except InputError as error:
        raise UserCodeError(f"{check.role} blames an {error}") from None
    return {
        node: f"crashed, and the check blames it: {reason}" if node in outcome.crashed else reason
        for node, reason in faults.items()
        if node in outcome.outputs or node in outcome.crashed
    }


def metrics_of(problem: Problem, outcome: Outcome, facts: Facts) -> dict[str, Any]:
    """The algorithm's own metrics, and for a broadcast the round in which all had heard."""
    metrics = _own_metrics(problem, outcome, facts)
    if problem.callbacks.is_a_broadcast and INFORMED_ROUND not in metrics:
        metrics[INFORMED_ROUND] = _informed_round(problem, outcome)
    return metrics


def _informed_round(problem: Problem, outcome: Outcome) -> int | None:
    """`None` if a node never heard anything, unless it is a source or has crashed."""
    waiting = set(range(len(problem.network))).difference(problem.sources, outcome.crashed)
    last = 0
    for round, listeners, *_ in outcome.receptions:
        if not waiting.isdisjoint(listeners):
            waiting.difference_update(listeners)
            last = round
    return None if waiting else last


def _own_metrics(problem: Problem, outcome: Outcome, facts: Facts) -> dict[str, Any]:
    if (function := problem.callbacks.metrics) is None:
        return {}
    try:
        metrics = function(problem.network, facts.get("outputs"), facts=facts)
    except InputError:
        if len(outcome.outputs) == len(problem.network):
            raise
        return {}  # a metric may take it for granted that every node has an output
    if not isinstance(metrics, Mapping) or not all(isinstance(name, str) for name in metrics):
        raise UserCodeError(
            f'{function.role} returned {reprlib.repr(metrics)}; return a dict, as {{"colors": 4}}'
        )
    return {
        name: _plain_value(f"{function.role}: {name}", value) for name, value in metrics.items()
    }


def _plain_value(name: str, value: Any) -> Any:
    """A metric's value as plain JSON data, which a row of a sweep can hold."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [_plain_value(name, item) for item in value]
    raise UserCodeError(f"{name} is a {type(value).__name__}; a metric is a number, text or a list")


def bound_of(problem: Problem, facts: Facts) -> Bound | None:
    function = problem.callbacks.bound
    repeat = problem.options.repeat
    answer = function(problem.network, facts=facts) if function else None
    if function is None or answer is None:
        return None
    rounds, formula, basis = answer if isinstance(answer, Bound) else Bound(answer)
    if not isinstance(rounds, int | Real) or not math.isfinite(rounds):
        raise UserCodeError(
            f"{function.role} returned {reprlib.repr(answer)}, not a number of rounds"
        )
    if has_borrowed_bound(problem.algorithm):
        basis = "claimed"
    if repeat > 1 and "repeat" not in function.asks:
        rounds = rounds * repeat
        formula = formula and f"{repeat}·({formula})"
    return Bound(int(rounds) if rounds == int(rounds) else float(rounds), formula, basis)


@dataclass(frozen=True)
class _Receptions:
    """Every ``(round, node, message)``. It can be gone through more than once."""

    problem: Problem
    setup: Setup
    outcome: Outcome

    def __iter__(self) -> Iterator[tuple[int, Any, Message]]:
        names = self.problem.network.names
        for round, listeners, messages, _ in self.outcome.receptions:
            for node, message in zip(listeners, messages, strict=True):
                yield round, names[node], message


def _deliveries(
    problem: Problem, _: Setup, outcome: Outcome
) -> list[tuple[int, Hashable, Hashable, Message]]:
    names = problem.network.names
    return [
        (round, names[node], None if sender == JAMMED else names[sender], message)
        for round, listeners, messages, senders in outcome.receptions
        for node, sender, message in sorted(zip(listeners, senders, messages, strict=True))
    ]


def _first_heard(problem: Problem, setup: Setup, outcome: Outcome) -> dict[Hashable, int | None]:
    first: dict[Hashable, int | None] = dict.fromkeys(problem.network.names)
    for round, node, _ in _Receptions(problem, setup, outcome):
        first[node] = first[node] or round
    return first


def _outputs(problem: Problem, _: Setup, outcome: Outcome) -> dict[Hashable, Any]:
    outputs = problem.by_name(outcome.outputs)
    return outputs if len(outputs) == len(problem.network) else _Outputs(outputs)


def _stop_rounds(problem: Problem, _: Setup, outcome: Outcome) -> dict[Hashable, int]:
    return problem.by_name({node: outcome.last_rounds[node] for node in outcome.outputs})


_HOW_TO_FIND: dict[str, Callable[[Problem, Setup, Outcome], object]] = {
    "outputs": _outputs,
    "inputs": lambda problem, *_: problem.by_name(problem.inputs),
    "labels": lambda problem, setup, _: dict(zip(problem.network, setup.labels, strict=True)),
    "stop_rounds": _stop_rounds,
    "crashed": lambda problem, _, outcome: {problem.network.names[v] for v in outcome.crashed},
    "wake": lambda problem, *_: problem.by_name(problem.conditions.wake),
    "jammed": lambda problem, *_: sorted(problem.conditions.jammed),
    "energy": lambda problem, _, outcome: {
        name: outcome.awake_rounds(node) for node, name in enumerate(problem.network)
    },
    "first_heard": _first_heard,
    "receptions": _Receptions,
    "deliveries": _deliveries,
}

_YIELD_TO_PARAMETERS = {"energy", "crashed", "wake", "jammed", "deliveries", *LOGGED_EVENTS}
_ALWAYS_ON_OFFER = {*BEFORE_THE_RUN, *AFTER_THE_RUN}
