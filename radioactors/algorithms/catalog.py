"""The built-in algorithms, by name."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from radioactors.algorithms import theorems
from radioactors.algorithms.classics.aloha import ALOHA
from radioactors.algorithms.classics.beeping_mis import BEEPING_MIS
from radioactors.algorithms.classics.tree_splitting import TREE_SPLITTING
from radioactors.algorithms.classics.willard import WILLARD
from radioactors.algorithms.nodes import (
    auxiliary_sd,
    baselines,
    bfs,
    exec_ack,
    executor,
    fast_sd,
    fast_toprec,
    general_sd,
    label_message,
    short_sd,
    timed_broadcast,
    timed_gossip,
    timed_sd,
    toprec,
)
from radioactors.algorithms.oracles import auxiliary_sd as auxiliary_sd_oracle
from radioactors.algorithms.oracles import baselines as baselines_oracle
from radioactors.algorithms.oracles import bfs as bfs_oracle
from radioactors.algorithms.oracles import exec_ack as exec_ack_oracle
from radioactors.algorithms.oracles import executor as executor_oracle
from radioactors.algorithms.oracles import fast_sd as fast_sd_oracle
from radioactors.algorithms.oracles import fast_toprec as fast_toprec_oracle
from radioactors.algorithms.oracles import general_sd as general_sd_oracle
from radioactors.algorithms.oracles import label_message as label_message_oracle
from radioactors.algorithms.oracles import short_sd as short_sd_oracle
from radioactors.algorithms.oracles import timed_broadcast as timed_broadcast_oracle
from radioactors.algorithms.oracles import timed_gossip as timed_gossip_oracle
from radioactors.algorithms.oracles import timed_sd as timed_sd_oracle
from radioactors.algorithms.oracles import toprec as toprec_oracle
from radioactors.algorithms.schemes import Oracle
from radioactors.algorithms.theorems import bits, mean_rounds, rounds, stating
from radioactors.claims.claims import Theorem
from radioactors.model.radio import NodeProgram
from radioactors.networks.graph import GraphLike, takes_network
from radioactors.tasks.algorithm import Algorithm


@takes_network
def informed(
    graph: GraphLike,
    outputs: Mapping[Any, Any],
    sources: Sequence[Hashable],
    receptions: Iterable[tuple[int, Hashable, Any]],
) -> dict[str, int | None]:
    """Return the round in which the last node first heard the message, or `None` if one never did.

    That is not always its first reception, since it may overhear feedback before.
    """
    waiting = set(graph).difference(sources)
    last_round = 0
    for round, node, message in receptions:
        if node in waiting and hasattr(message, "value"):
            waiting.remove(node)
            last_round = round
    return {"informed_round": None if waiting else last_round}


# The classics are written as a user would write them, for a NetworkX graph. But they only go
# through its nodes and count its edges. A `Network` can do that too, even for a huge clique.
for _classic in (ALOHA, WILLARD, TREE_SPLITTING, BEEPING_MIS):
    for _function in filter(None, (_classic.label, _classic.metrics)):
        takes_network(_function)


def _entry(
    name: str,
    summary: str,
    oracle: Oracle,
    node: NodeProgram,
    decode: Callable[[str], object],
    label_bits: Theorem,
    others: Sequence[Theorem],
) -> Algorithm:
    metrics = informed if oracle.task in ("broadcast", "acknowledged") else None
    algorithm = Algorithm(
        name, oracle.task, oracle, node, summary=summary, decode=decode, metrics=metrics
    )
    return stating(algorithm, label_bits, *others)


_IN_ORDER = (
    # The paper's.
    _entry(
        "executor",
        "broadcast with three bits",
        Oracle(executor_oracle.executor, "broadcast", uses_executor=True),
        executor.executor,
        executor.BROADCAST.read,
        bits("3"),
        theorems.ONE_BROADCAST,
    ),
    _entry(
        "m-broadcast",
        "Executor from several sources",
        Oracle(executor_oracle.executor, "broadcast", uses_executor=True, many_sources=True),
        executor.executor,
        executor.BROADCAST.read,
        bits("3"),
        theorems.ONE_BROADCAST,
    ),
    _entry(
        "exec-ack",
        "Executor, acknowledged",
        Oracle(exec_ack_oracle.exec_ack, "acknowledged", uses_executor=True),
        exec_ack.exec_ack,
        exec_ack.ACK.read,
        bits("5"),
        theorems.THREE_BROADCASTS,
    ),
    _entry(
        "label-message",
        "a message held in the labels",
        Oracle(label_message_oracle.label_message, "stored-message", uses_executor=True),
        label_message.label_message,
        label_message.STORED.read,
        bits("6 + ceil(3*message_bits/ecc)"),
        theorems.FIVE_BROADCASTS,
    ),
    _entry(
        "auxiliary-sd",
        "n from a thin subtree",
        Oracle(auxiliary_sd_oracle.auxiliary_sd, "size", uses_executor=True),
        auxiliary_sd.auxiliary_sd,
        auxiliary_sd.AuxiliaryLabel.read,
        bits("11 + 2*ceil(log2(x + 1))"),
        theorems.SLOTTED_BROADCAST,
    ),
    _entry(
        "general-sd",
        "n from a subtree or a path",
        Oracle(general_sd_oracle.general_sd, "size", uses_executor=True),
        general_sd.general_sd,
        general_sd.GENERAL.read,
        bits("12 + 2*ceil(log2(x + 1))"),
        theorems.FIVE_BROADCASTS,
    ),
    _entry(
        "fast-sd",
        "n from stripes, at any depth",
        Oracle(fast_sd_oracle.fast_sd, "size", uses_executor=True),
        fast_sd.fast_sd,
        fast_sd.FAST.read,
        bits("13 + 2*ceil(log2(x + 1))"),
        theorems.STRIPES,
    ),
    _entry(
        "broadcast-bfs",
        "broadcast, a layer at a time",
        Oracle(bfs_oracle.bfs, "broadcast"),
        bfs.broadcast_bfs,
        bfs.BFS.read,
        bits("3*x + 3"),
        rounds("ecc*max_degree"),
    ),
    _entry(
        "ack-bfs",
        "BroadcastBFS, acknowledged",
        Oracle(bfs_oracle.bfs, "acknowledged"),
        bfs.ack_bfs,
        bfs.BFS.read,
        bits("3*x + 3"),
        rounds("2*ecc*max_degree + ecc"),
    ),
    _entry(
        "gather-bfs",
        "all inputs to the root",
        Oracle(bfs_oracle.bfs, "gather"),
        bfs.gather_bfs,
        bfs.BFS.read,
        bits("3*x + 3"),
        rounds("3*ecc*max_degree + ecc"),
    ),
    _entry(
        "toprec",
        "the whole graph at every node",
        Oracle(toprec_oracle.toprec, "topology"),
        toprec.toprec,
        toprec.TopRecLabel.read,
        bits("7*x + 4"),
        theorems.TOPOLOGY,
    ),
    # Beyond the paper.
    _entry(
        "short-sd",
        "n with 8 bits, in practice",
        Oracle(short_sd_oracle.short_sd, "size", uses_executor=True),
        short_sd.short_sd,
        short_sd.ShortLabel.read,
        bits("log2(113 + 16*x)"),
        theorems.SPINES,
    ),
    _entry(
        "fast-toprec",
        "topology without empty slots",
        Oracle(fast_toprec_oracle.fast_toprec, "topology"),
        fast_toprec.fast_toprec,
        fast_toprec.FAST_TOPREC.read,
        bits("7*x + 5"),
        theorems.TOPOLOGY,
    ),
    _entry(
        "timed-broadcast",
        "broadcast in about ecc rounds",
        Oracle(
            timed_broadcast_oracle.timed_broadcast,
            "broadcast",
            uses_executor=True,
            many_sources=True,
        ),
        timed_broadcast.timed_broadcast,
        timed_broadcast.TimedLabel.read,
        bits("4"),
        theorems.ONE_BROADCAST,
    ),
    _entry(
        "timed-sd",
        "n in few rounds, with 8 bits in practice",
        Oracle(timed_sd_oracle.timed_sd, "size", uses_executor=True),
        timed_sd.timed_sd,
        timed_sd.TimedSizeLabel.read,
        bits("log2(401 + 16*x)"),
        theorems.SPINES,
    ),
    _entry(
        "timed-gossip",
        "all inputs to every node",
        Oracle(timed_gossip_oracle.timed_gossip, "gossip"),
        timed_gossip.timed_gossip,
        timed_gossip.GOSSIP.read,
        bits("10*x + 19", "measured"),
        theorems.TOPOLOGY,
    ),
    # Baselines.
    _entry(
        "n-in-label",
        "baseline: n in every label",
        Oracle(baselines_oracle.n_in_label, "size"),
        baselines.n_in_label,
        baselines.SIZE.read,
        bits("lg"),
        theorems.AT_ONCE,
    ),
    _entry(
        "round-robin",
        "baseline: a round for each node",
        Oracle(baselines_oracle.round_robin, "broadcast", many_sources=True),
        baselines.round_robin,
        baselines.TURN.read,
        bits("2*lg"),
        rounds("(ecc + 1)*n"),
    ),
    _entry(
        "decay-broadcast",
        "baseline: randomised Decay",
        Oracle(baselines_oracle.decay_broadcast, "broadcast", many_sources=True),
        baselines.decay_broadcast,
        baselines.DECAY.read,
        bits("2*ceil(log2(max(2*x, lg + 20) + 1))"),
        [
            *rounds("2*x*(ecc + 1)*(lg + 21)", "proved for all but one run in a million"),
            Theorem("failure <= 2**-20"),
        ],
    ),
    _entry(
        "two-bit-broadcast",
        "baseline: Executor without go",
        Oracle(baselines_oracle.two_bit_broadcast, "broadcast", many_sources=True),
        baselines.two_bit_broadcast,
        baselines.TWO_BIT.read,
        bits("2"),
        rounds("3*n"),
    ),
    # Classics. Each may take any number of rounds, but is never wrong.
    stating(ALOHA, bits("lg"), theorems.NEVER_WRONG, mean_rounds("5.44")),
    stating(
        WILLARD, theorems.NO_LABELS, theorems.NEVER_WRONG, mean_rounds("4*log2(lg) + 5", "measured")
    ),
    stating(TREE_SPLITTING, theorems.NO_LABELS, theorems.NEVER_WRONG, mean_rounds("6*n - 2")),
    stating(
        BEEPING_MIS, theorems.NO_LABELS, theorems.NEVER_WRONG, mean_rounds("5*lg + 2", "measured")
    ),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _IN_ORDER}
MEAN_ROUNDS = {
    "aloha": "2e",
    "willard": "O(log log n)",
    "tree-splitting": "5.77·n",
    "beeping-mis": "O(log n)",
}
"""What is known of the classics' rounds. A mean is no claim, since no single run can break it."""
