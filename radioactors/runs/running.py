"""`run` and `emulate`."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any

from radioactors.algorithms.lookup import get_algorithm, source_file
from radioactors.experiments.experiment import Experiment, prepare, prepare_bare
from radioactors.experiments.options import RunOptions
from radioactors.medium.emulation import check_runtime
from radioactors.medium.observer import Observer
from radioactors.model.messages import Message
from radioactors.model.radio import NodeProgram
from radioactors.networks.loading import NetworkSource, load_network
from radioactors.runs.conduct import conduct
from radioactors.runs.results import Emulation, Result
from radioactors.support.files import PathLike, check_outputs
from radioactors.tasks.algorithm import Algorithm


def run(
    algorithm: str | Algorithm,
    network: NetworkSource,
    *,
    runtime: str = "asyncio",
    seed: int = 0,
    trace: PathLike | None = None,
    root: Hashable = None,
    sources: Collection[Hashable] | None = None,
    message: Message | None = None,
    inputs: Mapping[Any, Message] | None = None,
    oracle: str | None = None,
    collision_detection: bool = False,
    loss: float = 0.0,
    crashes: Mapping[Any, int] | None = None,
    max_rounds: int | None = None,
) -> Result:
    """Label a connected network, emulate its nodes, and check every output.

    Args:
        algorithm: A name, ``file.py:OBJECT``, or an `Algorithm`.
        network: A NetworkX graph, which is never changed, a file or a spec.
        runtime: "asyncio", "trio" or "lockstep". All give the same result.
        seed: For the nodes' coins, the losses, the Decay oracle and a random spec.
        trace: A file to record the run in, gzipped if its name ends in ``.gz``.
        root: The root, or the one source. By default the first node, or for the task `size` the
            first node of the greatest degree.
        sources: The sources of a broadcast.
        message: What is broadcast, or stored in the labels. By default "hello".
        inputs: For the task `gather`, each node's message. By default its name.
        oracle: "greedy" or "decay", for the algorithms that use Executor.
        collision_detection: Whether a collision is heard as `COLLISION`.
        loss: The probability of losing each reception.
        crashes: For each node that crashes, the first round that it misses.
        max_rounds: The last round to allow. By default a run is given up after 100,000 + 100·n
            rounds in which some node acts.

    Raises:
        InputError: Something given cannot be used.
        EmulationError: A node raised, broke a rule or never stopped. With `loss` or `crashes` such
            nodes are counted in the verdict instead.

    >>> result = run("fast-sd", "grid:10x10")
    >>> result.ok, set(result.outputs.values()), result.label_bits
    (True, {100}, 13)
    """
    check_runtime(runtime)
    check_outputs(trace, inputs=(network, source_file(algorithm)))
    options = RunOptions(
        seed=seed,
        root=root,
        sources=sources,
        message=message,
        inputs=inputs,
        oracle=oracle,
        collision_detection=collision_detection,
        loss=loss,
        crashes=crashes,
        max_rounds=max_rounds,
    )
    experiment = prepare(get_algorithm(algorithm), load_network(network, seed=seed), options)
    return result_of(experiment, runtime, trace)


def result_of(
    experiment: Experiment,
    runtime: str,
    trace: PathLike | None = None,
    observers: Sequence[Observer] = (),
) -> Result:
    outcome, judgement = conduct(experiment, runtime, trace, observers)
    assert experiment.problem is not None
    assert judgement is not None
    return Result(experiment, experiment.problem, outcome, judgement)


def emulate(
    graph: NetworkSource,
    node: NodeProgram,
    labels: Mapping[Any, str],
    *,
    runtime: str = "asyncio",
    seed: int = 0,
    trace: PathLike | None = None,
    inputs: Mapping[Any, Message] | None = None,
    collision_detection: bool = False,
    loss: float = 0.0,
    crashes: Mapping[Any, int] | None = None,
    max_rounds: int | None = None,
) -> Emulation:
    """Run a node program with given labels on any graph, with no oracle and no checker.

    `inputs` gives nodes their ``radio.input``. The other options are those of `run`.

    >>> async def node(radio, label):
    ...     return await (radio.transmit("hi") if label == "1" else radio.listen())
    >>> emulate("path:3", node, {0: "1", 1: "0", 2: "0"}).outputs
    {0: None, 1: 'hi', 2: None}
    """
    check_runtime(runtime)
    check_outputs(trace, inputs=(graph,))
    options = RunOptions(
        seed=seed,
        inputs=inputs,
        collision_detection=collision_detection,
        loss=loss,
        crashes=crashes,
        max_rounds=max_rounds,
    )
    experiment = prepare_bare(load_network(graph, seed=seed), node, labels, options)
    return Emulation(experiment, conduct(experiment, runtime, trace).outcome)
