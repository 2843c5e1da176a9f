"""Communication histories, as Section 4 of the paper defines them.

They assume that a node listens, with collision detection, whenever it does not transmit. So they
are derived from the transmissions and the graph, whatever the nodes' radios did.
"""

from collections.abc import Hashable
from typing import TypeAlias, Unpack

from radioactors.algorithms.lookup import get_algorithm
from radioactors.audits.canonical import CanonicalReport, follow_components
from radioactors.medium.channels.links import RadioChannel
from radioactors.medium.observers import Air, Observer
from radioactors.model.messages import Message
from radioactors.model.radio import COLLISION, Collision
from radioactors.networks.graph import Network
from radioactors.readers.loading import NetworkSource
from radioactors.runs.labelings.finding import with_labels_found
from radioactors.runs.options import RunKeywords, RunOptions
from radioactors.runs.prepared import read_for, run_once
from radioactors.runs.problem import channel_for
from radioactors.runs.results import Result
from radioactors.support.errors import InputError
from radioactors.support.flags import takes
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.topology import TOPOLOGY

History: TypeAlias = dict[int, Message | Collision]
"""By round: a message, or `COLLISION` for the paper's #. Rounds of silence, its ε, are left out."""


class _Transmissions(Observer):
    """Collects the messages that are sent in each round, by sender."""

    def __init__(self) -> None:
        self.by_round: dict[int, dict[int, Message]] = {}

    def on_air(self, air: Air) -> None:
        if air.messages:
            self.by_round[air.round] = dict(air.messages)


class Histories:
    """The history of every node in one run."""

    def __init__(self, algorithm: Algorithm, network: Network, options: RunOptions) -> None:
        sent = _Transmissions()
        self._record = run_once(algorithm, network, options, observers=[sent], tolerant=True)
        self.result: Result = Result(self._record)
        """The run. Nodes that raised or never stopped are counted in its verdict."""
        self._sent = sent.by_round
        self._histories: list[History] = [{} for _ in network.names]
        for round, messages in self._sent.items():
            for sender, message in messages.items():
                for node in network.neighbors[sender]:
                    history = self._histories[node]
                    history[round] = COLLISION if round in history else message
            for sender in messages:
                self._histories[sender][round] = COLLISION

    def of(self, node: Hashable) -> History:
        """What `node` heard in each round that was not silent. Its own transmission is a #."""
        return dict(self._histories[self._record.problem.network.find(node)])

    def canonical(self) -> History:
        """What a node would hear if it were joined to all others, and never transmitted."""
        return {
            round: COLLISION if len(messages) > 1 else next(iter(messages.values()))
            for round, messages in self._sent.items()
        }

    def check_canonical(self) -> CanonicalReport:
        """Follow the components of G_n as they leave the canonical history, checking the facts."""
        mapped = self.result.verdict.ok and self._record.problem.task is TOPOLOGY
        return follow_components(
            self._record, self._sent, self._histories, self.canonical(), all_must_leave=mapped
        )


@takes(RunOptions)
def record_histories(
    algorithm: str | Algorithm, network: NetworkSource, **options: Unpack[RunKeywords]
) -> Histories:
    """Run an algorithm, which may go wrong or be stopped early by `max_rounds`, for its histories.

    Args:
        algorithm: As in `run`.
        network: As in `run`.

    {options}

    Returns:
        The `Histories` of all the nodes.

    >>> record_histories("toprec", "gn:16").check_canonical().ok
    True
    """
    chosen = get_algorithm(algorithm)
    run_options = RunOptions.of(options)
    if (
        type(channel_for(chosen, run_options)) is not RadioChannel
        or run_options.frequencies > 1
        or run_options.dormant
    ):
        raise InputError(
            "histories are those of the paper's model, so they need the channel radio, "
            "one frequency, and no dormant nodes"
        )
    read = read_for(chosen, network, run_options).network
    return Histories(chosen, read, with_labels_found(chosen, read, run_options))
