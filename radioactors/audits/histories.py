"""Communication histories, as Section 4 of the paper defines them.

They assume that a node listens, with collision detection, whenever it does not transmit. So they
are derived from the transmissions and the graph, whatever the nodes' radios did.
"""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, TypeAlias

from radioactors.algorithms.lookup import get_algorithm
from radioactors.audits.canonical import CanonicalReport, follow_components
from radioactors.experiments.experiment import Experiment, prepare
from radioactors.experiments.options import RunOptions
from radioactors.medium.observer import Air, Observer
from radioactors.model.messages import Message
from radioactors.model.radio import COLLISION, Collision
from radioactors.networks.loading import NetworkSource, load_network
from radioactors.runs.results import Result
from radioactors.runs.running import result_of
from radioactors.tasks.algorithm import Algorithm

History: TypeAlias = dict[int, Message | Collision]
"""By round: a message, or `COLLISION` for the paper's #. Rounds of silence, its ε, are left out."""


class _Transmissions(Observer):
    def __init__(self) -> None:
        self.by_round: dict[int, dict[int, Message]] = {}

    def on_air(self, air: Air) -> None:
        self.by_round[air.round] = dict(air.messages)


class Histories:
    """The history of every node in one run."""

    def __init__(self, experiment: Experiment) -> None:
        transmissions = _Transmissions()
        self.result: Result = result_of(experiment, "lockstep", observers=[transmissions])
        """The run. Nodes that raised or never stopped are counted in its verdict."""
        self._experiment, self._sent = experiment, transmissions.by_round
        self._histories: list[History] = [{} for _ in experiment.network.names]
        for round, messages in self._sent.items():
            for sender, message in messages.items():
                for node in experiment.network.neighbors[sender]:
                    history = self._histories[node]
                    history[round] = COLLISION if round in history else message
            for sender in messages:
                self._histories[sender][round] = COLLISION

    def of(self, node: Hashable) -> History:
        """What `node` heard in each round that was not silent. Its own transmission is a #."""
        return dict(self._histories[self._experiment.network.find(node)])

    def canonical(self) -> History:
        """What a node would hear if it were joined to all others, and never transmitted."""
        return {
            round: COLLISION if len(messages) > 1 else next(iter(messages.values()))
            for round, messages in self._sent.items()
        }

    def check_canonical(self) -> CanonicalReport:
        """Follow the components of G_n as they leave the canonical history, checking the facts."""
        problem = self._experiment.problem
        mapped = self.result.ok and problem is not None and problem.algorithm.task == "topology"
        return follow_components(
            self._experiment, self._sent, self._histories, self.canonical(), all_must_leave=mapped
        )


def record_histories(
    algorithm: str | Algorithm, network: NetworkSource, **options: Any
) -> Histories:
    """Run an algorithm, which may go wrong or be stopped early by `max_rounds`, for its histories.

    The options are those of `run`, apart from `runtime` and `trace`.

    >>> record_histories("toprec", "gn:16").check_canonical().ok
    True
    """
    run_options = RunOptions.of(options)
    graph = load_network(network, seed=run_options.seed)
    experiment = prepare(get_algorithm(algorithm), graph, run_options)
    return Histories(replace(experiment, setup=replace(experiment.setup, tolerant=True)))
