"""The same run with its nodes numbered in another order, and its outcome numbered back.

This changes nothing that a node can see, which the audit checks. It does change the speed: if the
nodes that act in one round lie together in memory, a large run takes a quarter less time.
"""

from collections.abc import Sequence
from dataclasses import replace

from radioactors.medium.channels.channel import JAMMED
from radioactors.medium.setup import Outcome, Setup


def renumbered(setup: Setup, order: Sequence[int]) -> Setup:
    """`setup`, in which the node ``order[k]`` has the number k."""
    new = _inverse(order).__getitem__
    return replace(
        setup,
        names=[setup.names[old] for old in order],
        neighbors=setup.neighbors
        if setup.is_clique
        else [tuple(map(new, setup.neighbors[old])) for old in order],
        labels=[setup.labels[old] for old in order],
        inputs={new(old): value for old, value in setup.inputs.items()},
        coin_seeds=[setup.coin_seeds[old] for old in order],
        conditions=replace(
            setup.conditions,
            crashes={new(old): round for old, round in setup.conditions.crashes.items()},
            wake={new(old): round for old, round in setup.conditions.wake.items()},
        ),
        ranks=[setup.ranks[old] for old in order],
    )


def restored(outcome: Outcome, order: Sequence[int]) -> Outcome:
    """The outcome of a run that was `renumbered` by `order`, in the old numbers."""
    numbers = _inverse(order)
    return replace(
        outcome,
        last_rounds=[outcome.last_rounds[new] for new in numbers],
        rounds_asleep=[outcome.rounds_asleep[new] for new in numbers],
        outputs={order[new]: output for new, output in outcome.outputs.items()},
        failures={order[new]: failure for new, failure in outcome.failures.items()},
        crashed={order[new] for new in outcome.crashed},
        stuck=[order[new] for new in outcome.stuck],
        woken={order[new]: round for new, round in outcome.woken.items()},
        never_woken={order[new] for new in outcome.never_woken},
        used_coins={order[new] for new in outcome.used_coins},
        receptions=[
            heard._replace(
                listeners=[order[new] for new in heard.listeners],
                senders=[new if new == JAMMED else order[new] for new in heard.senders],
            )
            for heard in outcome.receptions
        ],
    )


def _inverse(order: Sequence[int]) -> list[int]:
    numbers = [0] * len(order)
    for new, old in enumerate(order):
        numbers[old] = new
    return numbers
