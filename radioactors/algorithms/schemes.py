"""Making an oracle, as `Algorithm` takes it, of a labeling scheme that works on node numbers."""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass

from radioactors.algorithms.oracles.choices import Choices, check_choices
from radioactors.model.messages import DEFAULT_MESSAGE, Message
from radioactors.networks.connectivity import require_connected, simple_graph
from radioactors.networks.graph import GraphLike, Network, takes_network
from radioactors.support.errors import InputError
from radioactors.tasks.catalog import get_task


@takes_network
@dataclass(frozen=True)
class Oracle:
    """An oracle that checks its options, numbers the nodes, and calls a labeling scheme."""

    scheme: Callable[[Network, Choices], Sequence[str]]
    task: str
    uses_executor: bool = False
    many_sources: bool = False

    def __call__(
        self,
        graph: GraphLike,
        *,
        root: Hashable = None,
        sources: Collection[Hashable] | None = None,
        message: Message | None = None,
        oracle: str | None = None,
        seed: int = 0,
        root_is_chosen: bool | None = None,
    ) -> dict[Hashable, str]:
        """Return each node's label. Without a root or sources, the root is the task's."""
        check_choices(sources, message, oracle, seed)
        if oracle is not None and not self.uses_executor:
            raise InputError("only the algorithms that use Executor have a choice of oracle")
        network = Network.of(simple_graph(graph))
        network.require_listable()
        names = sources or ([] if root is None else [root])
        default = get_task(self.task).root or (lambda graph: next(iter(graph)))
        choices = Choices(
            sources=tuple(dict.fromkeys(map(network.find, names or [default(network)]))),
            root_is_chosen=bool(names) if root_is_chosen is None else root_is_chosen,
            message=DEFAULT_MESSAGE if message is None else message,
            oracle=oracle or Choices.oracle,
            seed=seed,
        )
        if len(choices.sources) > 1 and not self.many_sources:
            raise InputError("this algorithm has one source; m-broadcast takes several")
        require_connected(network, choices.sources)
        return dict(zip(network.names, self.scheme(network, choices), strict=True))
