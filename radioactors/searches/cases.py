"""A counterexample or a worst case, made ready for the user: its run, its command and its story."""

import sys
from collections.abc import Callable, Collection, Iterable
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from radioactors.claims.chances import interval
from radioactors.claims.claims import number, read_claim
from radioactors.claims.conditions import FAILURE
from radioactors.claims.evidence import Evidence
from radioactors.medium.emulation import play
from radioactors.medium.observers import Observer, Turn
from radioactors.medium.requests import Transmit
from radioactors.model.messages import DEFAULT_MESSAGE
from radioactors.networks.generators import with_neighbors
from radioactors.networks.graph import Graph, as_graph
from radioactors.networks.specs import spec_of
from radioactors.pictures.options import Opening
from radioactors.runs.labelings.label_sets import in_words
from radioactors.runs.record import RunRecord, Status
from radioactors.runs.results import Result, temporary_trace
from radioactors.runs.spec import RunSpec
from radioactors.searches.config import SearchConfig
from radioactors.searches.findings import Example, run_and_judge
from radioactors.searches.lost_messages import find_loss
from radioactors.searches.runner import DID_NOT_REPEAT, NO_COMMAND
from radioactors.support.display import counted, pairs, shorten
from radioactors.support.errors import InputError
from radioactors.tasks.broadcast import at_sources
from radioactors.trace.describe import collisions_of, why_unheard
from radioactors.workers.payloads import Payload

_IN_MEMORY = (
    f"{NO_COMMAND} its algorithm, its network or one of its options exists only in memory. "
    "In Python, `ra.run(algorithm, case.graph, **case.options)` does."
)
_OPTIONS_SHOWN = ("root", "seed", "message", "inputs", "crashes", "wake", "jammed")
_FAULTS_SHOWN = 3
_NODES_EXPLAINED = 3  # Each answer takes a pass through the trace.
_ROWS_ON_THE_PAGE = (
    "failures",
    "mean",
    "obstacle",
    "crashes",
    "wake",
    "jammed",
    "node ",
    "why",
)  # The picture shows the others.


class Focus(NamedTuple):
    """Where a failed run went wrong: at which node, in which round, and why."""

    node: int | None
    round: int
    why: str = ""
    says_it_all: bool = False
    """Whether `why` also tells what is wrong, and not only how that came about."""


@dataclass(frozen=True)
class CaseRecord:
    """An `Example` with all that a report says of it. `Case` is the public view of one."""

    example: Example
    network_spec: str
    record: RunRecord | None
    """The run, made again in this process, unless it hung, died or did not repeat."""
    command: str | None
    """It repeats the example, which is a count if the example is a rate."""
    single_run_command: str | None
    """For a count, the command of the one run that the example has."""
    why_no_command: str

    @property
    def broken_claim(self) -> str:
        finding = self.example.finding
        return finding.detail if finding.status is Status.BROKE_CLAIM else ""

    @property
    def interval(self) -> tuple[float, float] | None:
        example = self.example
        if example.evidence:
            return example.evidence.interval()
        return interval(example.failures or 0, example.trials) if example.trials else None

    @cached_property
    def rows(self) -> list[tuple[str, ...]]:
        """The case as rows of the report."""
        example = self.example
        rows: list[tuple[str, ...]] = [("network", self.network_spec)]
        if (ends := self.interval) and example.evidence and example.evidence.is_a_mean:
            rows.append(("mean", estimate_in_words(example.evidence)))
        elif ends:
            within = "with 95% confidence the rate is {:.3g} to {:.3g}".format(*ends)
            rows.append(("failures", f"{example.failures:,} of {example.trials:,}; {within}"))
        for name in _OPTIONS_SHOWN:
            if name in example.spec.options:
                rows.append((name, shorten(_in_words(name, example.spec.options[name]), 200)))
        if self.record is None:
            return rows
        result = Result(self.record)
        if self.record.label_search and (obstacle := self.record.label_search.where_it_fails):
            rows.append(("obstacle", obstacle))
        heading = "nearest labels" if result.labeling == "none" else "labels"
        has_labels = any(result.labels.values())
        rows.append((heading, shorten(pairs(result.labels), 200) if has_labels else "all empty"))
        for node, fault in islice(result.faults.items(), _FAULTS_SHOWN):
            rows.append((f"node {node}", shorten(fault, 200)))
        why = self._focus.why if result.faults else ""
        return [*rows, ("why", shorten(why, 200))] if why else rows

    def opening(self, heading: str, remarks: Iterable[str]) -> Opening:
        """For the page of the run: what went wrong and the command, and then the report's words."""
        node = self._focus.node
        command = self.single_run_command or self.command
        caption = [self._sentence(), *([f"  {command}"] if command else [])]
        told = [f"{name}: {text}" for name, text in self.rows if name.startswith(_ROWS_ON_THE_PAGE)]
        name = self.record.problem.network.texts[node] if self.record and node is not None else None
        details = [*filter(None, [heading]), *told, *remarks]
        if caption[-1] in details[1:]:  # Neither the command nor its introduction is said twice.
            place = details.index(caption[-1])
            del details[place - 1 : place + 1]
        return Opening(self._focus.round, name, caption, details)

    def _sentence(self) -> str:
        """What went wrong, in one sentence."""
        record = self.record
        reason = self.example.finding.reason
        if record is None or self.broken_claim or self.example.finding.status is Status.BROKE_BOUND:
            return f"{reason}."  # A claim begins with a name, which must keep its small letter.
        search = record.label_search
        if search and search.where_it_fails:
            words = f"with the labels {in_words(search.labels)}, {search.where_it_fails}"
        elif search or not record.faults:
            words = reason
        else:
            words = _failure_in_words(record, self._focus)
        return f"{words[:1].upper()}{words[1:].rstrip('.')}."

    @cached_property
    def _focus(self) -> Focus:
        return _focus_of(self.record) if self.record else Focus(None, 0)


def build_case(example: Example, config: SearchConfig) -> CaseRecord:
    """Repeat the example as its command would, so that no command is printed which passes."""
    spec = example.spec
    flakiness = example.flakiness
    typed = _as_typed(spec)
    record = None
    # A run that hung or died would do the same to this process.
    if not flakiness and example.finding.status not in (Status.HUNG, Status.DIED):
        is_alike, record = _repeat(typed or spec, example)
        if typed and not is_alike and typed.network is not spec.network:
            typed = None
            is_alike, record = _repeat(spec, example)
        flakiness = "" if is_alike else DID_NOT_REPEAT
    command = None
    single_run_command = None
    if typed and not flakiness:
        command = _command(typed, example, config)
    if typed and command and example.seeds is not None:
        single_run_command = command
        measure = ["--worst", FAILURE] if example.finding.value is not None else []
        first = typed.changed(seed=example.seeds[0])
        command = _search_command(first, config, "--trials", len(example.seeds), *measure)
    name = (typed or spec).network_spec or "a graph that was given"
    why_no_command = flakiness or ("" if command else _IN_MEMORY)
    return CaseRecord(example, name, record, command, single_run_command, why_no_command)


def estimate_in_words(evidence: Evidence) -> str:
    mean, low, high = (number(float(f"{x:.4g}")) for x in (evidence.mean, *evidence.interval()))
    if evidence.is_exact:
        return f"{mean} with every seed"
    return f"{mean} in {counted(evidence.trials, 'run')}, with a 95% interval of {low} to {high}"


def graph_of(spec: RunSpec) -> Graph:
    network = spec.network
    return as_graph(network.open() if isinstance(network, Payload) else with_neighbors(network))


def _command(spec: RunSpec, example: Example, config: SearchConfig) -> str | None:
    """`run` has no time limit, takes an oracle's bug for bad input, and lets a bound be broken."""
    finding = example.finding
    if finding.status is Status.BROKE_BOUND:
        return spec.changed(claims=[*spec.options.get("claims", ()), finding.detail]).command()
    if finding.status is Status.HUNG:
        return _search_command(spec, config, "--time-limit", f"{config.time_limit:g}")
    # `run` judges no statistical claim, not even one that allows no such run at all.
    is_statistical = (
        finding.status is Status.BROKE_CLAIM
        and not example.seeds
        and read_claim(finding.detail).is_statistical
    )
    if is_statistical or finding.status in (Status.DIED, Status.USER_ERROR):
        return _search_command(spec, config)
    return spec.command()


def _search_command(spec: RunSpec, config: SearchConfig, *flags: object) -> str | None:
    """The command for a search that keeps to just this run, and draws nothing."""
    usual: dict[str, Any] = {"message": DEFAULT_MESSAGE, "inputs": {v: str(v) for v in spec.names}}
    option = config.space.drawn_option
    if option and option not in spec.options:
        spec = spec.changed(**{option: usual[option]})
    return spec.command("search", "--runs", 1, *flags)


def _as_typed(spec: RunSpec) -> RunSpec | None:
    """The spec with its network as a command would give it, if one can."""
    if not isinstance(spec.network, Payload) or spec.network_spec:
        return spec
    graph = graph_of(spec)
    # A spec has only numbers and edges. It would drop directions, positions and qualities.
    has_more = any(data for *_, data in (*graph.nodes(data=True), *graph.edges(data=True)))
    if has_more or graph.is_directed() or list(graph) != list(range(len(graph))):
        return None
    name = spec_of(spec.neighbors)
    return spec.on(Payload(name, name, original=with_neighbors(spec.neighbors)))


def _repeat(spec: RunSpec, example: Example) -> tuple[bool, RunRecord | None]:
    """Make the run in this process, to have its record. What it prints is no part of a report."""
    with suppress(InputError), redirect_stdout(sys.stderr):
        again, record = run_and_judge(spec)
        if example.seeds is None or record is None:
            is_alike = again.is_like(example.finding)
        elif evidence := example.evidence:
            is_alike = record.observe(read_claim(evidence.claim)) == evidence.largest
        else:
            is_alike = record.verdict.ok == (example.failures == 0)
        if is_alike:
            return True, record
    return False, None


def _in_words(option: str, value: Any) -> str:
    if option in ("crashes", "wake"):
        return ", ".join(f"node {node} in round {round:,}" for node, round in value.items())
    if option == "jammed":
        return f"round{'s' * (len(value) > 1)} {', '.join(map(str, value))}"
    return pairs(value) if isinstance(value, dict) else str(value)


def _failure_in_words(record: RunRecord, focus: Focus) -> str:
    if focus.says_it_all or focus.node is None:
        return focus.why
    outcome = record.outcome
    node = f"node {record.problem.network.texts[focus.node]}"
    fault = shorten(record.faults[focus.node], 160)
    has_no_output = focus.node in outcome.stuck or focus.node in outcome.failures
    if focus.why:
        first_cause = focus.why.removeprefix(f"{node} ").partition("; in round")[0]
        return f"{node} {fault if has_no_output else 'gave a wrong output'}, and {first_cause}"
    if has_no_output:
        return f"{node} {fault}"
    return f"{node} {'crashed' if focus.node in outcome.crashed else 'is wrong'}: {fault}"


def _focus_of(record: RunRecord) -> Focus:
    outcome = record.outcome
    for node in sorted(outcome.failures, key=lambda node: (outcome.last_rounds[node], node)):
        return Focus(node, outcome.last_rounds[node] + 1)
    with redirect_stdout(sys.stderr):
        loss = find_loss(record)
    if loss:
        return Focus(*loss, says_it_all=True)
    talkers = _endless_transmitters(record)
    if silence := _silence(record, talkers):
        return silence
    for node in talkers:
        name = record.problem.network.texts[node]
        return Focus(
            node, outcome.rounds, f"node {name} never stops transmitting", says_it_all=True
        )
    for node in sorted(record.faults, key=outcome.last_rounds.__getitem__):
        # A crash comes in the round after the last in which the node took part.
        return Focus(node, outcome.last_rounds[node] + (node in outcome.crashed))
    # No node is wrong, so a claim or a bound is broken. Most are broken by one node above all.
    broken = record.broken_claims
    measure = read_claim(broken[0].claim).subject if broken else "rounds"
    shares: dict[str, Callable[[int], int]] = {
        "rounds": outcome.last_rounds.__getitem__,
        "energy": outcome.awake_rounds,
        "label_bits": lambda node: len(record.setup.labels[node]),
    }
    nodes = range(len(outcome.last_rounds))
    return Focus(max(nodes, key=shares[measure]) if measure in shares else None, outcome.rounds)


class _LastTransmissions(Observer):
    """Notes the last round in which each node transmitted."""

    wants_details = False

    def __init__(self) -> None:
        self.rounds: dict[int, int] = {}

    def on_turn(self, turn: Turn) -> None:
        for node, request in turn.requests.items():
            if isinstance(request, Transmit):
                self.rounds[node] = turn.round


def _endless_transmitters(record: RunRecord) -> list[int]:
    """The nodes that were still transmitting in the last tenth of a run that reached its limit."""
    outcome = record.outcome
    # With a limit of the user's own, the nodes may just have needed a little longer.
    if not outcome.hit_round_limit or record.setup.max_rounds is not None:
        return []
    last = _LastTransmissions()
    with redirect_stdout(sys.stderr):
        play(record.setup, "lockstep", [last])
    return [node for node in outcome.stuck if last.rounds.get(node, 0) > 0.9 * outcome.rounds]


def _silence(record: RunRecord, talkers: Collection[int]) -> Focus | None:
    """Why a failed node heard nothing, which is what most bugs in a radio network come to."""
    problem = record.problem
    outcome = record.outcome
    # Silence explains a node that waits for ever, or one that was to learn the message.
    is_broadcast = problem.task.inputs is at_sources
    in_need = [
        node
        for node in record.faults
        if node in outcome.stuck or (is_broadcast and node not in problem.inputs)
        if node not in talkers
    ][:_NODES_EXPLAINED]
    if not in_need:
        return None
    from radioactors.runs.traces import read_trace  # A search that passes needs no trace.

    with redirect_stdout(sys.stderr), temporary_trace(record) as path:
        trace = read_trace(path)
        answers = {node: trace.why(problem.network.texts[node]) for node in in_need}
    unheard = [node for node, answer in answers.items() if not answer["chain"]]
    # A node whose neighbours were silent is more often the victim than the cause.
    for node in sorted(unheard, key=lambda node: not answers[node]["missed"]):
        rounds = (miss["round"] for miss in answers[node]["missed"])
        return Focus(node, next(rounds, outcome.last_rounds[node]), why_unheard(answers[node]))
    for node, answer in answers.items():
        if why := collisions_of(answer):
            return Focus(node, answer["collisions"][0]["round"], why)
    return None
