"""A run that is ready to play, as often as is wanted."""

from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal

from radioactors.medium.setup import Setup, draw_seeds
from radioactors.networks.graph import Network
from radioactors.nodes.repeating import configured
from radioactors.runs.problem import Problem


@dataclass(frozen=True)
class Experiment:
    problem: Problem
    setup: Setup

    @property
    def network(self) -> Network:
        return self.problem.network

    @property
    def node_params(self) -> dict[str, Any]:
        return _node_params(self.problem)

    def wavefronts(self) -> list[int] | None:
        """The nodes by distance from the root, which is roughly the order in which they act."""
        if not self.problem.is_checked:
            return None
        return list(chain.from_iterable(self.network.layers(self.problem.sources).members))


def set_up(problem: Problem, labels: list[str], tolerant: bool = False) -> Experiment:
    """Hand each node its program, label, input and coins."""
    network, options = problem.network, problem.options
    setup = Setup(
        names=network.names,
        neighbors=network.neighbors,
        graph=network.graph,
        ranks=range(len(network)),
        program=configured(problem.algorithm.node, _node_params(problem), options.repeat),
        labels=labels,
        inputs=problem.inputs,
        seed=options.seed,
        coin_seeds=draw_seeds("coins", options.seed, len(network)),
        conditions=problem.conditions,
        max_rounds=options.max_rounds,
        tolerant=tolerant or not problem.conditions.are_perfect,
        receptions_kept=_receptions_wanted(problem),
    )
    return Experiment(problem, setup)


def _node_params(problem: Problem) -> dict[str, Any]:
    """Those that the node program takes, and would not have by default."""
    return {
        name: problem.params[name]
        for name, argument in problem.functions.node.asks.items()
        if argument.kind is argument.KEYWORD_ONLY
        and name in problem.params
        and problem.params[name] is not argument.default
    }


def _receptions_wanted(problem: Problem) -> Literal["none", "first", "all"]:
    asked = {name for judge in problem.functions.judges for name in judge.asks}
    return "all" if "receptions" in asked else "first" if "first_heard" in asked else "none"
