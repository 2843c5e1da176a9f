"""The built-in algorithms, by name. docs/algorithms.md derives the bounds."""

from collections.abc import Callable

from radioactors.experiments.scheme import Bound, Dimensions, Scheme
from radioactors.model.labels import LabelReader
from radioactors.model.radio import NodeProgram
from radioactors.nodes import (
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
    toprec,
)
from radioactors.oracles import auxiliary_sd as auxiliary_sd_oracle
from radioactors.oracles import baselines as baselines_oracle
from radioactors.oracles import bfs as bfs_oracle
from radioactors.oracles import exec_ack as exec_ack_oracle
from radioactors.oracles import executor as executor_oracle
from radioactors.oracles import fast_sd as fast_sd_oracle
from radioactors.oracles import fast_toprec as fast_toprec_oracle
from radioactors.oracles import general_sd as general_sd_oracle
from radioactors.oracles import label_message as label_message_oracle
from radioactors.oracles import short_sd as short_sd_oracle
from radioactors.oracles import toprec as toprec_oracle
from radioactors.support.errors import unknown
from radioactors.tasks.algorithm import Algorithm

ALGORITHMS: dict[str, Algorithm] = {}


def built_in(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise unknown("algorithm", name, ALGORITHMS)
    return ALGORITHMS[name]


def _add(
    name: str,
    summary: str,
    node: NodeProgram,
    read: Callable[[LabelReader], object],
    scheme: Scheme,
) -> None:
    def decode(bits: str) -> object:
        return read(LabelReader(bits))

    ALGORITHMS[name] = Algorithm(name, scheme.task, scheme, node, summary=summary, decode=decode)


def _broadcast_time(d: Dimensions) -> int:
    return d.ecc * d.lg + d.lg**2


_ONE_BROADCAST = Bound("ecc·lg + lg²", _broadcast_time)
_THREE_BROADCASTS = Bound("3·(ecc·lg + lg²)", lambda d: 3 * _broadcast_time(d))
_FIVE_BROADCASTS = Bound("5·(ecc·lg + lg²)", lambda d: 5 * _broadcast_time(d))
_SLOTTED_BROADCAST = Bound("(x + 4)·(ecc·lg + lg²)", lambda d: (d.x + 4) * _broadcast_time(d))
_LOG_SQUARED = Bound("3·lg²", lambda d: 3 * d.lg**2 if d.n >= 16 else None)
_ONE_WAVE = Bound("ecc·Δ", lambda d: d.ecc * d.max_degree)
_TWO_WAVES = Bound("2·ecc·Δ + ecc", lambda d: d.ecc * (2 * d.max_degree + 1))
_THREE_WAVES = Bound("3·ecc·Δ + ecc", lambda d: d.ecc * (3 * d.max_degree + 1))
_TOPOLOGY = Bound(
    "5·(ecc·Δ + min(n, Δ²))", lambda d: 5 * (d.ecc * d.max_degree + min(d.n, d.max_degree**2))
)
_TURNS = Bound("(ecc + 1)·n", lambda d: (d.ecc + 1) * d.n)
_PHASES = Bound("2x·(ecc + 1)·(lg + 21)", lambda d: 2 * max(1, d.x) * (d.ecc + 1) * (d.lg + 21))

# The paper's.
_add(
    "executor",
    "broadcast with three bits",
    executor.executor,
    executor.BroadcastLabel.read,
    Scheme("broadcast", executor_oracle.executor, _ONE_BROADCAST, "3", uses_executor=True),
)
_add(
    "m-broadcast",
    "Executor from several sources",
    executor.executor,
    executor.BroadcastLabel.read,
    Scheme(
        "broadcast",
        executor_oracle.executor,
        _ONE_BROADCAST,
        "3",
        uses_executor=True,
        many_sources=True,
    ),
)
_add(
    "exec-ack",
    "Executor, acknowledged",
    exec_ack.exec_ack,
    exec_ack.AckLabel.read,
    Scheme("acknowledged", exec_ack_oracle.exec_ack, _THREE_BROADCASTS, "5", uses_executor=True),
)
_add(
    "label-message",
    "a message held in the labels",
    label_message.label_message,
    label_message.StoredLabel.read,
    Scheme(
        "stored-message",
        label_message_oracle.label_message,
        _FIVE_BROADCASTS,
        "O(1 + m/t)",
        uses_executor=True,
    ),
)
_add(
    "auxiliary-sd",
    "n from a thin subtree",
    auxiliary_sd.auxiliary_sd,
    auxiliary_sd.AuxiliaryLabel.read,
    Scheme(
        "size",
        auxiliary_sd_oracle.auxiliary_sd,
        _SLOTTED_BROADCAST,
        "O(log log Δ)",
        uses_executor=True,
    ),
)
_add(
    "general-sd",
    "n from a subtree or a path",
    general_sd.general_sd,
    general_sd.GeneralLabel.read,
    Scheme(
        "size", general_sd_oracle.general_sd, _FIVE_BROADCASTS, "O(log log Δ)", uses_executor=True
    ),
)
_add(
    "fast-sd",
    "n from stripes, at any depth",
    fast_sd.fast_sd,
    fast_sd.FastLabel.read,
    Scheme("size", fast_sd_oracle.fast_sd, _LOG_SQUARED, "O(log log Δ)", uses_executor=True),
)
_add(
    "broadcast-bfs",
    "broadcast, a layer at a time",
    bfs.broadcast_bfs,
    bfs.BfsLabel.read,
    Scheme("broadcast", bfs_oracle.bfs, _ONE_WAVE, "3x + 3"),
)
_add(
    "ack-bfs",
    "BroadcastBFS, acknowledged",
    bfs.ack_bfs,
    bfs.BfsLabel.read,
    Scheme("acknowledged", bfs_oracle.bfs, _TWO_WAVES, "3x + 3"),
)
_add(
    "gather-bfs",
    "all inputs to the root",
    bfs.gather_bfs,
    bfs.BfsLabel.read,
    Scheme("gather", bfs_oracle.bfs, _THREE_WAVES, "3x + 3"),
)
_add(
    "toprec",
    "the whole graph at every node",
    toprec.toprec,
    toprec.TopRecLabel.read,
    Scheme("topology", toprec_oracle.toprec, _TOPOLOGY, "7x + 4"),
)

# Beyond the paper.
_add(
    "short-sd",
    "n with 8 bits, in practice",
    short_sd.short_sd,
    short_sd.ShortLabel.read,
    Scheme("size", short_sd_oracle.short_sd, _LOG_SQUARED, "O(log log Δ)", uses_executor=True),
)
_add(
    "fast-toprec",
    "topology without empty slots",
    fast_toprec.fast_toprec,
    fast_toprec.FastTopRecLabel.read,
    Scheme("topology", fast_toprec_oracle.fast_toprec, _TOPOLOGY, "O(log Δ)"),
)

# Baselines.
_add(
    "n-in-label",
    "baseline: n in every label",
    baselines.n_in_label,
    baselines.SizeLabel.read,
    Scheme("size", baselines_oracle.n_in_label, Bound("0", lambda _: 0), "lg"),
)
_add(
    "round-robin",
    "baseline: a round for each node",
    baselines.round_robin,
    baselines.TurnLabel.read,
    Scheme("broadcast", baselines_oracle.round_robin, _TURNS, "2·lg", many_sources=True),
)
_add(
    "decay-broadcast",
    "baseline: randomised Decay",
    baselines.decay_broadcast,
    baselines.DecayLabel.read,
    Scheme("broadcast", baselines_oracle.decay_broadcast, _PHASES, "O(log lg)", many_sources=True),
)
_add(
    "two-bit-broadcast",
    "baseline: Executor without go",
    baselines.two_bit_broadcast,
    baselines.TwoBitLabel.read,
    Scheme(
        "broadcast",
        baselines_oracle.two_bit_broadcast,
        Bound("3·n", lambda d: 3 * d.n),
        "2",
        many_sources=True,
    ),
)
