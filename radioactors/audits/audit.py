"""`audit`: evidence that nothing reached a node but what the model allows."""

import time
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import Any

from radioactors.algorithms.lookup import get_algorithm
from radioactors.audits import programs
from radioactors.audits.comparisons import check_invariance, check_twins
from radioactors.audits.fingerprints import Fingerprints
from radioactors.audits.replays import Replays, clean_environment, file_clock
from radioactors.audits.report import AuditReport
from radioactors.audits.transcripts import Transcriber
from radioactors.experiments.experiment import prepare
from radioactors.experiments.options import RunOptions
from radioactors.networks.generators import path
from radioactors.networks.graph import Graph
from radioactors.networks.loading import NetworkSource, load_network
from radioactors.runs.running import result_of
from radioactors.support.errors import InputError, require_integer
from radioactors.tasks.algorithm import Algorithm

_LEAST_PATIENCE = 30.0  # seconds for one node's replay


def audit(
    algorithm: str | Algorithm, network: NetworkSource, *, sample: int | None = None, **options: Any
) -> AuditReport:
    """Record a run, and replay each node alone in a process that has seen nothing else.

    It also compares twins, runs again with the nodes renamed on the other runtimes, and watches for
    files and sockets. A pass is evidence about this run. It is not a sandbox for hostile code.

    Args:
        sample: Replay only this many nodes, chosen by the seed.
        options: Those of `run`, apart from `runtime` and `trace`.

    >>> audit("fast-sd", "grid:3x4")
    <AuditReport: fast-sd: audit passed, 12 of 12 nodes replayed>
    """
    chosen, run_options = get_algorithm(algorithm), RunOptions.of(options)
    return audit_graph(chosen, load_network(network, seed=run_options.seed), run_options, sample)


def assert_local(
    algorithm: str | Algorithm, network: NetworkSource, *, sample: int | None = None, **options: Any
) -> AuditReport:
    """`audit` for a test suite: a failure raises an `AssertionError` that holds the report."""
    __tracebackhide__ = True  # pytest then shows the caller's line
    report = audit(algorithm, network, sample=sample, **options)
    if not report.ok:
        raise AssertionError(str(report))
    return report


def audit_graph(
    algorithm: Algorithm,
    graph: Graph,
    options: RunOptions,
    sample: int | None,
    progress: Callable[[int, int], None] = lambda *_: None,
) -> AuditReport:
    nodes = list(range(len(graph)))
    if sample is not None:
        require_integer("sample", sample, minimum=1)
        nodes = sorted(Random(options.seed).sample(nodes, min(sample, len(nodes))))
    environment = clean_environment()
    source = programs.find_import(algorithm.node, Algorithm) or _copy_after_decoy(algorithm, graph)
    began, started = file_clock(), time.monotonic()

    experiment = prepare(algorithm, graph, options)
    setup, fingerprints = experiment.setup, Fingerprints()
    transcriber = Transcriber(len(graph), fingerprints)
    result = result_of(experiment, "asyncio", observers=[transcriber])
    timeout = _LEAST_PATIENCE + 10 * (time.monotonic() - started)

    recording = (setup, result._outcome, transcriber.transcripts, fingerprints)
    replays = Replays(
        source, environment, began, setup, transcriber.transcripts, fingerprints, timeout
    )
    findings = [
        *replays.check(nodes, progress),
        *check_twins(*recording),
        *check_invariance(*recording),
    ]
    findings.sort(key=lambda finding: finding.round)
    copied = isinstance(source, programs.Copied)
    return AuditReport(result, findings, replays.replayed, len(nodes) < len(graph), copied)


def _copy_after_decoy(algorithm: Algorithm, graph: Graph) -> programs.Copied:
    """A copy takes along whatever an earlier run's oracle left. Let it leave the wrong things."""
    with suppress(InputError):  # the oracle may be meant for other graphs
        prepare(algorithm, path(len(graph) + 1), RunOptions())
    return programs.copy(algorithm.node)
