"""Trial runs, on the audited network and on others, to see what a run leaves behind."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import networkx as nx

from radioactors.networks.graph import Graph, Network
from radioactors.runs.options import RunOptions
from radioactors.runs.pipeline import perform
from radioactors.support.errors import InputError
from radioactors.tasks.algorithm import Algorithm


def trial_runs(
    algorithm: Algorithm, network: Network, options: RunOptions
) -> list[Callable[[], bool]]:
    """The run itself, and then the decoys. None goes on for longer than the first."""
    last_round = options.max_rounds

    def run(make_graph: Callable[[], Graph], options: RunOptions) -> bool:
        nonlocal last_round
        options = replace(options, max_rounds=last_round)
        try:
            with warnings.catch_warnings(action="ignore"):
                result = perform(
                    algorithm, Network.of(make_graph()), options, "lockstep", tolerant=True
                )
        except InputError:  # the oracle may be meant for other graphs
            return False
        last_round = result.rounds if last_round is None else last_round
        return True

    plain = RunOptions(params=options.params)
    unlabelled = replace(options, labels=None)
    return [
        partial(run, network.graph, unlabelled),
        partial(run, partial(_with_a_twin, network), unlabelled),
        partial(run, partial(nx.path_graph, len(network) + 1), plain),
    ]


def _with_a_twin(network: Network) -> Graph:
    """One more node, like the last and next to it. Most kinds of network stay of their kind."""
    graph, last = network.graph(), network.names[-1]
    twin = len(network) if len(network) not in graph else f"{last} again"
    graph.add_node(twin)
    graph.nodes[twin].update(graph.nodes[last])
    graph.add_edges_from([(twin, other, data) for other, data in graph[last].items()])
    graph.add_edge(last, twin)
    return graph
