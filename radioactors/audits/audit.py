"""`audit`: evidence that nothing reached a node but what the model allows."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from random import Random
from typing import Unpack

from radioactors.algorithms.lookup import get_algorithm
from radioactors.audits import replay_worker
from radioactors.audits.comparisons import check_invariance, check_twins
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.probes import ProbePool, evenly_spaced
from radioactors.audits.replay_pool import RecordedNode, ReplayPool, not_copyable, recorded_node
from radioactors.audits.report import AuditReport, Difference
from radioactors.audits.transcripts import Transcriber
from radioactors.networks.graph import Network
from radioactors.readers.loading import NetworkSource
from radioactors.runs.labelings.finding import with_labels_found
from radioactors.runs.options import RunKeywords, RunOptions
from radioactors.runs.prepared import read_for, run_once
from radioactors.runs.problem import option_to_draw
from radioactors.runs.record import RunRecord, Status
from radioactors.runs.results import Result, result_or_error
from radioactors.support.display import counted
from radioactors.support.errors import require_integer
from radioactors.support.flags import takes
from radioactors.support.numpy_values import without_numpy
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.random_inputs import random_inputs
from radioactors.workers.payloads import pack_afresh
from radioactors.workers.user_code import is_users, parts_of

_MIN_TIMEOUT = 30.0  # seconds for one node's replay
_NO_PROBES = (
    "The algorithm could not be copied whole, so the audit could not test whether its nodes use "
    "data that an earlier run left behind."
)
_NO_SECOND_NETWORK = (
    "The algorithm solved no second network. Its nodes may rely on a constant, or on a value that "
    "an earlier run wrote once and left behind."
)
_ORDER_OF_A_SET = (
    "What the nodes do depends on the order of a set, or on the hash of a string, and so differs "
    "from one process to the next. That is no leak, but no seed repeats such a run. Sort the set."
)
_HASH_SEEDS_TRIED = 10  # two strings come in the same order under half of all seeds


@takes(RunOptions)
def audit(
    algorithm: str | Algorithm,
    network: NetworkSource,
    *,
    sample: int | None = None,
    **options: Unpack[RunKeywords],
) -> AuditReport:
    """Record a run, and replay each node alone in a process that has seen nothing else.

    It also compares twins, runs again with the nodes renamed on the other runtimes, and watches for
    files and sockets. A pass is evidence about this run. It is not a sandbox for hostile code.

    Args:
        algorithm: As in `run`.
        network: As in `run`.
        sample: Replay only this many nodes, chosen by the seed.

    {options}

    Returns:
        An `AuditReport`. Whether the run's outputs are right is no part of its ``ok``.

    >>> audit("fast-sd", "grid:3x4")
    <AuditReport: fast-sd: audit passed, 12 of 12 nodes replayed>
    """
    chosen = get_algorithm(algorithm)
    run_options = RunOptions.of(options)
    return audit_network(
        chosen, read_for(chosen, network, run_options).network, run_options, sample
    )


@takes(RunOptions)
def assert_local(
    algorithm: str | Algorithm,
    network: NetworkSource,
    *,
    sample: int | None = None,
    **options: Unpack[RunKeywords],
) -> AuditReport:
    """`audit` for a test suite: a failure raises an `AssertionError` that holds the report.

    Args:
        algorithm: As in `run`.
        network: As in `run`.
        sample: Replay only this many nodes, chosen by the seed.

    {options}

    Returns:
        The `AuditReport` of an audit that passed.

    >>> assert_local("executor", "path:3").replayed
    3
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    report = audit(algorithm, network, sample=sample, **options)
    if not report.ok:
        raise AssertionError(str(report))
    return report


def audit_network(
    algorithm: Algorithm,
    network: Network,
    options: RunOptions,
    sample: int | None,
    progress: Callable[[int, int], None] = lambda *_: None,
) -> AuditReport:
    nodes = list(range(len(network)))
    if sample is not None:
        sample = without_numpy(sample)
        require_integer("sample", sample, minimum=1)
        nodes = sorted(Random(options.seed).sample(nodes, min(sample, len(nodes))))
    with ExitStack() as stack:
        # The program is copied now, before the oracle has had a chance to leave anything in it.
        try:
            program = pack_afresh(algorithm.node, Algorithm)
        except Exception as error:
            raise not_copyable(error) from None
        options = with_labels_found(algorithm, network, options)
        is_users_own = any(map(is_users, parts_of(algorithm.node)))
        library = ProbePool.__module__ if is_users_own else replay_worker.__name__
        replays = stack.enter_context(ReplayPool(program, library))
        probes = _prepare_probes(stack, algorithm, network, options) if is_users_own else None

        started = time.monotonic()
        transcriber = Transcriber(len(network), Fingerprints())
        record = _record(algorithm, network, options, transcriber)
        seconds = time.monotonic() - started
        replays.timeout = _MIN_TIMEOUT + 10 * seconds

        findings: list[Difference] = []
        replayed = 0
        for found in replays.check(recorded_node(record, transcriber, v) for v in nodes):
            findings += found
            replayed += 1
            progress(replayed, len(nodes))
        run = (record.setup, record.outcome, transcriber.transcripts, transcriber.fingerprints)
        findings += [*check_twins(*run), *check_invariance(*run)]
        findings.sort(key=lambda finding: finding.round)
        sampled = len(nodes) < len(network)
        copied = program.argument is None
        undecided = sorted(transcriber.fingerprints.incomparable)
        report = AuditReport(
            Result(record), findings, replayed, sampled, copied, undecided=undecided
        )
        if probes and _is_only_the_order_of_a_set(report, probes, replays, nodes):
            report = replace(report, findings=[], warnings=[_ORDER_OF_A_SET])
        if report.findings or not is_users_own:
            return report
        if not report.warnings and (findings := _on_unknown_inputs(record, replays, nodes)):
            return replace(report, findings=findings)
        if probes is None:
            return replace(report, warnings=[_NO_PROBES])
        some = [recorded_node(record, transcriber, node) for node in evenly_spaced(nodes)]
        return _with_probe_findings(report, probes, replays, some, seconds)


def _record(
    algorithm: Algorithm, network: Network, options: RunOptions, observer: Transcriber
) -> RunRecord:
    """Make the run to audit.

    A run that gets stuck can be audited as far as it went. A node that raises is an error.
    """
    record = run_once(algorithm, network, options, "asyncio", observers=[observer])
    if record.status is Status.RAISED:
        result_or_error(record)
    return record


def _on_unknown_inputs(
    audited: RunRecord, replays: ReplayPool, nodes: list[int]
) -> list[Difference]:
    """Run again with a message or inputs that the program cannot know, and replay some nodes.

    A program can hold the usual message from the start. A replay would then be right even though
    the run passed that message through a global variable.
    """
    problem = audited.problem
    network = problem.network
    option = option_to_draw(problem.callbacks, problem.options)
    drawn = random_inputs(option, network.names, Random(f"audit {problem.options.seed}"))
    if not drawn:
        return []
    # An algorithm that is stuck on these inputs must not keep the audit waiting.
    most_rounds = problem.options.max_rounds or 10 * audited.outcome.rounds + 1000
    options = replace(problem.options, **drawn, max_rounds=most_rounds)
    transcriber = Transcriber(len(network), Fingerprints())
    record = run_once(problem.algorithm, network, options, observers=[transcriber], tolerant=True)
    # All the nodes are replayed, since in a task such as gathering only one may read the leak.
    recorded = (recorded_node(record, transcriber, node) for node in nodes)
    setting = (
        f"with the message {drawn['message']!r}, " if "message" in drawn else "with other inputs, "
    )
    return [finding for found in replays.check(recorded, setting) for finding in found]


def _prepare_probes(
    stack: ExitStack, algorithm: Algorithm, network: Network, options: RunOptions
) -> ProbePool | None:
    try:
        return stack.enter_context(ProbePool(pack_afresh(algorithm, Algorithm), network, options))
    except Exception:  # the oracle, the task or the channel cannot be copied
        return None


def _is_only_the_order_of_a_set(
    report: AuditReport, probes: ProbePool, replays: ReplayPool, nodes: list[int]
) -> bool:
    """Whether the replays agree with a run that has their hash seed, and depend on that seed."""
    if {finding.check for finding in report.findings} != {"replay"}:
        return False
    again = probes.same_run(nodes, replays.timeout)
    if again is None or again.ok != report.result.verdict.ok or any(replays.check(again.nodes)):
        return False
    for seed in range(1, 1 + _HASH_SEEDS_TRIED):
        with ReplayPool(
            replays.program, replay_worker.__name__, PYTHONHASHSEED=str(seed)
        ) as others:
            if any(others.check(again.nodes)):
                return True
    return False


def _with_probe_findings(
    report: AuditReport,
    probes: ProbePool,
    replays: ReplayPool,
    nodes: list[RecordedNode],
    seconds: float,
) -> AuditReport:
    """Return the report with whatever the probes for stale data find."""
    if second := probes.second_run(report.result, replays.timeout):
        setting = f"on a second network, of {counted(second.size, 'node')}, "
        again = replays.check(second.nodes, setting)
        findings = [finding for found in again for finding in found]
        if findings or second.ok:
            return replace(report, findings=findings)
    # An emptied variable may well make a loop endless, so these probes get less time.
    timeout = _MIN_TIMEOUT / 10 + 10 * seconds
    if leaks := dict(probes.hidden_channels(report.result, nodes, timeout)):
        return replace(report, findings=list(leaks.values()), emptied=sorted(leaks))
    if report.result.verdict.ok:
        return replace(report, warnings=[*report.warnings, _NO_SECOND_NETWORK])
    return report
