"""The input of one node's replay, and how it is pickled for the replaying process."""

import io
import pickle
from collections import namedtuple
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from radioactors.algorithms.nodes.repeating import Repetition
from radioactors.audits.fingerprints import Fingerprints, tuples_bottom_up
from radioactors.medium.replay import NodeStart
from radioactors.medium.requests import Reply

if TYPE_CHECKING:  # A replay's process must not load what knows the network.
    from radioactors.runs.record import RunRecord

_LARGE = 16


class ReplayInput(NamedTuple):
    """What one node was given: its label, input, coins, parameters, and all that it heard."""

    start: NodeStart
    replies: list[Reply]
    params: dict[str, Any]
    repetition: Repetition


def replay_input_of(record: "RunRecord", node: int, replies: list[Reply]) -> ReplayInput:
    start = NodeStart.of(record.setup, node, record.outcome)
    return ReplayInput(start, replies, record.problem.node_params, record.problem.repetition)


def pack(replay_input: ReplayInput, fingerprints: Fingerprints) -> bytes:
    """Pickle the input. The digests of long messages go along, to spare the replay time."""
    parts: list[Any] = list(replay_input.replies)
    digests = []
    for _ in range(4):
        tuples = [part for part in parts if isinstance(part, tuple)]
        digests += [(part, fingerprints.of(part)) for part in tuples if len(part) >= _LARGE]
        parts = [item for part in tuples if len(part) < _LARGE for item in part]
    try:
        return _dumps((None, tuple(replay_input), digests))
    except RecursionError:  # with the innermost tuples first, the pickler need not go deep
        return _dumps((list(tuples_bottom_up(replay_input.replies)), tuple(replay_input), digests))


def unpack(data: bytes, fingerprints: Fingerprints) -> ReplayInput:
    _, fields, digests = pickle.loads(data)
    for part, digest in digests:
        fingerprints.remember(part, digest)
    return ReplayInput(*fields)


class _Pickler(pickle.Pickler):
    """Sends only the name of a message's class, whose attributes could carry anything."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
            return _message_class, (value.__module__, value.__name__, value._fields)
        return NotImplemented


def _dumps(value: object) -> bytes:
    buffer = io.BytesIO()
    _Pickler(buffer, pickle.HIGHEST_PROTOCOL).dump(value)
    return buffer.getvalue()


def _message_class(module: str, name: str, fields: tuple[str, ...]) -> type:
    """The replaying process's own class of that name, or a stand-in if it has none."""
    with suppress(ImportError):  # the node may import it lazily
        import_module(module)
    kinds: list[type] = tuple.__subclasses__()
    for kind in kinds:
        has_the_name = kind.__module__ == module and kind.__name__ == name
        if has_the_name and getattr(kind, "_fields", None) == fields:
            return kind
        if hasattr(kind, "_fields"):
            kinds += type.__subclasses__(kind)
    return namedtuple(name, fields, rename=True)
