"""Running a `Setup` to its end on a chosen runtime."""

from collections.abc import Sequence
from importlib import import_module

from radioactors.medium import guards
from radioactors.medium.coroutines import NodeCoroutines
from radioactors.medium.observers import Observer
from radioactors.medium.radio import NodeRadio, used_coins
from radioactors.medium.renumbering import renumbered, restored
from radioactors.medium.rules import Medium
from radioactors.medium.setup import Outcome, Setup
from radioactors.support.errors import unknown

RUNTIMES = ("asyncio", "trio", "lockstep")


def check_runtime(runtime: str) -> None:
    if runtime not in RUNTIMES:
        raise unknown("runtime", runtime, RUNTIMES)


def play(
    setup: Setup,
    runtime: str,
    observers: Sequence[Observer] = (),
    fastest_order: Sequence[int] | None = None,
) -> Outcome:
    """Run every node until all have stopped. No task or coroutine outlives the call."""
    check_runtime(runtime)
    if fastest_order and not any(observer.tells_nodes_apart for observer in observers):
        return restored(_play(renumbered(setup, fastest_order), runtime, observers), fastest_order)
    return _play(setup, runtime, observers)


def _play(setup: Setup, runtime: str, observers: Sequence[Observer]) -> Outcome:
    drive = _drive_in_lockstep
    if runtime != "lockstep":  # an event loop is loaded only by the runs that use it
        drive = import_module(f"radioactors.medium.on_{runtime}").drive
    keep_notes = any(observer.wants_details for observer in observers)
    input_of = setup.inputs.get
    frequencies = setup.conditions.frequencies
    radios = [
        NodeRadio(input_of(node), coin_seed, keep_notes, frequencies)
        for node, coin_seed in enumerate(setup.coin_seeds)
    ]
    coroutines = NodeCoroutines(setup.program, radios, setup.labels)
    try:
        medium = Medium(setup, coroutines, observers)
        guards.drive_guarded(drive, medium, coroutines, uses_event_loop=runtime != "lockstep")
    finally:
        coroutines.close()
    outcome = medium.roster.outcome
    outcome.used_coins = {node for node, radio in enumerate(radios) if used_coins(radio)}
    return outcome


def _drive_in_lockstep(medium: Medium, coroutines: NodeCoroutines) -> None:
    """Resume the nodes' coroutines directly, with no event loop."""
    batch = medium.begin()
    while batch.nodes:
        batch = medium.advance(batch, coroutines.resume_all(batch.nodes, batch.replies))
