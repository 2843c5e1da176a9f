"""`audit`: evidence that nothing reached a node but what the model allows."""

import time
from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import networkx as nx

from radioactors.algorithms.lookup import get_algorithm
from radioactors.audits import programs
from radioactors.audits.comparisons import check_invariance, check_twins
from radioactors.audits.decoys import trial_runs
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.leftovers import find_leftovers
from radioactors.audits.replays import Replays, clean_environment, file_clock
from radioactors.audits.report import AuditReport
from radioactors.audits.transcripts import Transcriber
from radioactors.networks.graph import Network
from radioactors.readers.loading import NetworkSource
from radioactors.runs.options import RunOptions
from radioactors.runs.pipeline import perform, read_for
from radioactors.support.errors import require_integer
from radioactors.support.flags import takes
from radioactors.tasks.algorithm import Algorithm

_LEAST_PATIENCE = 30.0  # seconds for one node's replay


@takes(RunOptions)
def audit(
    algorithm: str | Algorithm, network: NetworkSource, *, sample: int | None = None, **options: Any
) -> AuditReport:
    """Record a run, and replay each node alone in a process that has seen nothing else.

    It also compares twins, runs again with the nodes renamed on the other runtimes, and watches for
    files and sockets. A pass is evidence about this run. It is not a sandbox for hostile code.

    Args:
        algorithm: As in `run`.
        network: As in `run`.
        sample: Replay only this many nodes, chosen by the seed.

    {options}

    >>> audit("fast-sd", "grid:3x4")
    <AuditReport: fast-sd: audit passed, 12 of 12 nodes replayed>
    """
    chosen, run_options = get_algorithm(algorithm), RunOptions.of(options)
    return audit_network(
        chosen, read_for(chosen, network, run_options).network, run_options, sample
    )


def assert_local(
    algorithm: str | Algorithm, network: NetworkSource, *, sample: int | None = None, **options: Any
) -> AuditReport:
    """`audit` for a test suite: a failure raises an `AssertionError` that holds the report."""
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
        require_integer("sample", sample, minimum=1)
        nodes = sorted(Random(options.seed).sample(nodes, min(sample, len(nodes))))
    environment, began = clean_environment(), file_clock()
    source = programs.find_import(algorithm.node, Algorithm) or programs.copy(algorithm.node)
    trials = trial_runs(algorithm, network, options)
    writers = (algorithm.label, algorithm.task, algorithm.metrics, algorithm.bound, options.channel)
    leftovers = find_leftovers(writers, algorithm.node, trials, partial(_is_like, network))

    started, fingerprints = time.monotonic(), Fingerprints()
    transcriber = Transcriber(len(network), fingerprints)
    result = perform(algorithm, network, options, "asyncio", observers=[transcriber])
    timeout = _LEAST_PATIENCE + 10 * (time.monotonic() - started)

    experiment, transcripts = result._experiment, transcriber.transcripts
    recording = (experiment.setup, result._outcome, transcripts, fingerprints)
    replays = Replays(
        (source, leftovers), environment, began, experiment, transcripts, fingerprints, timeout
    )
    findings = [
        *replays.check(nodes, progress),
        *check_twins(*recording),
        *check_invariance(*recording),
    ]
    findings.sort(key=lambda finding: finding.round)
    sampled, copied = len(nodes) < len(network), isinstance(source, programs.Copied)
    return AuditReport(result, findings, replays.replayed, sampled, copied, sorted(replays.emptied))


def _is_like(network: Network, value: object) -> bool:
    counts = (len(network), network.edge_count)
    return isinstance(value, nx.Graph) and (len(value), value.number_of_edges()) == counts
