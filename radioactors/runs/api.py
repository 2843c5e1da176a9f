"""`run` and `emulate`."""

from collections.abc import Mapping
from typing import Any, Unpack

from radioactors.algorithms.lookup import get_algorithm
from radioactors.medium.emulation import check_runtime
from radioactors.readers.loading import NetworkSource
from radioactors.runs.labelings.finding import execute
from radioactors.runs.options import TASK_OPTIONS, EmulationKeywords, RunKeywords, RunOptions
from radioactors.runs.prepared import read_for, run_once
from radioactors.runs.problem import UNCHECKED
from radioactors.runs.results import Emulation, Result, result_or_error
from radioactors.support.errors import InputError
from radioactors.support.files import PathLike, check_outputs
from radioactors.support.flags import takes
from radioactors.support.user_files import source_file
from radioactors.tasks.algorithm import Algorithm


@takes(RunOptions)
def run(
    algorithm: str | Algorithm,
    network: NetworkSource,
    *,
    runtime: str = "asyncio",
    trace: PathLike | None = None,
    **options: Unpack[RunKeywords],
) -> Result:
    """Label a connected network, emulate its nodes, and check every output.

    Args:
        algorithm: A name, ``file.py:OBJECT``, or an `Algorithm`.
        network: A spec such as "grid:9x9", a file, or a NetworkX graph, which is never changed.
        runtime: "asyncio", "trio" or "lockstep". All give the same result.
        trace: A file to record the run in, gzipped if its name ends in ``.gz``.

    {options}

    Returns:
        A `Result`, with the verdict, the outputs and the costs.

    Raises:
        InputError: Something given cannot be used, or an oracle, check or metric raised.
        EmulationError: A node raised, broke a rule or never stopped. On an imperfect channel such
            nodes are counted in the verdict instead.

    >>> result = run("fast-sd", "grid:10x10")
    >>> result.ok, set(result.outputs.values()), result.label_bits
    (True, {100}, 13)
    """
    check_runtime(runtime)
    run_options = RunOptions.of(options)
    if trace is not None:
        check_outputs(trace, inputs=(network, source_file(algorithm), run_options.labels))
    chosen = get_algorithm(algorithm)
    read = read_for(chosen, network, run_options)
    return result_or_error(execute(chosen, read.network, run_options, runtime, trace))


@takes(RunOptions, leaving_out=TASK_OPTIONS)
def emulate(
    graph: NetworkSource,
    node: Any,
    labels: Mapping[Any, str] | None = None,
    *,
    runtime: str = "asyncio",
    trace: PathLike | None = None,
    **options: Unpack[EmulationKeywords],
) -> Emulation:
    """Run a node program with given labels on any graph, with no oracle and no check.

    Args:
        graph: A spec, a file or a NetworkX graph. It need not be connected.
        node: The node program, ``async def node(radio, label)``.
        labels: Each node's bit string. By default every label is empty.
        runtime: As in `run`.
        trace: As in `run`.

    {options}

    Returns:
        An `Emulation`, with the outputs and the costs.

    >>> async def node(radio, label):
    ...     return await (radio.transmit("hi") if label == "1" else radio.listen())
    >>> emulate("path:3", node, {0: "1", 1: "0", 2: "0"}).outputs
    {0: None, 1: 'hi', 2: None}
    """
    check_runtime(runtime)
    check_outputs(trace, inputs=(graph, labels))
    RunOptions.of(options, leaving_out=TASK_OPTIONS)
    if not callable(node):
        raise InputError("a node program is an `async def node(radio, label)`")
    run_options = RunOptions(**options, labels=labels)
    bare = Algorithm(getattr(node, "__name__", "node"), UNCHECKED, None, node)
    record = run_once(bare, read_for(bare, graph, run_options).network, run_options, runtime, trace)
    result_or_error(record)
    return Emulation(record)
