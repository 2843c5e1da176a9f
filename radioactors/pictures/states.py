"""What a node can be doing, and its mark. The page and the figures both draw from here.

States differ in shape, and not in colour alone, so that a picture reads in greyscale.
"""

import math
from bisect import bisect_right
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[float, float]

Spans: TypeAlias = list[tuple[int, int]]
"""Something that changes over the rounds: from each round on, its value. The first round is 0."""
NEVER = 2**62  # a round later than any real one


class State(IntEnum):
    """What a node is doing in a round. A later state is drawn on top of an earlier one."""

    IDLE, REACHED, DORMANT, ASLEEP, FINISHED, CRASHED, FAILED = range(7)
    LOST, RECEIVE, COLLISION, TRANSMIT = range(7, 11)

    @property
    def is_action(self) -> bool:
        return self >= State.LOST


class Mark(NamedTuple):
    """The marker that is drawn for a state."""

    name: str
    color: str
    corners: list[Point]
    """The outline around the origin, with y pointing up. With no corners it is a circle."""
    scale: float
    hollow: bool = False


def _arc(radius: float, center: float, first: int, last: int, step: int) -> list[Point]:
    angles = map(math.radians, range(first, last + step, step))
    return [
        (round(center + radius * math.cos(a), 3), round(radius * math.sin(a), 3)) for a in angles
    ]


_SQUARE: list[Point] = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
_DIAMOND: list[Point] = [(0, 1.2), (1.2, 0), (0, -1.2), (-1.2, 0)]
_TRIANGLE: list[Point] = [(0, 1.2), (1.1, -0.8), (-1.1, -0.8)]
_DOWN = [(x, -y) for x, y in _TRIANGLE]
_MOON = _arc(1, 0, 60, 300, 20) + _arc(0.87, 0.6, 250, 110, -20)
_CROSS = [
    corner
    for x, y in ((1, 1), (1, -1), (-1, -1), (-1, 1))
    for corner in [(0, 0.4 * y), (0.7 * x, 1.1 * y), (1.1 * x, 0.7 * y), (0.4 * x, 0)][:: x * y]
]
_PLUS = [(round(0.75 * (x - y), 3), round(0.75 * (x + y), 3)) for x, y in _CROSS]

INK = "#1c2228"
FAINT = "#c3c9cf"
PAPER = "#ffffff"
MARKS = {
    State.IDLE: Mark("not reached", FAINT, [], 0.65),
    State.REACHED: Mark("has heard", "#56b4e9", [], 0.9),
    State.DORMANT: Mark("not yet awake", "#8a949e", [], 0.7, hollow=True),
    State.ASLEEP: Mark("asleep", "#7d6bb0", _MOON, 1.0),
    State.FINISHED: Mark("finished", "#009e73", _SQUARE, 0.8),
    State.CRASHED: Mark("crashed", "#000000", _PLUS, 0.9, hollow=True),
    State.FAILED: Mark("wrong or stuck", "#000000", _DIAMOND, 1.1),
    State.LOST: Mark("loses a message", "#cc79a7", _DOWN, 1.1, hollow=True),
    State.RECEIVE: Mark("hears", "#005a9c", _DOWN, 1.15),
    State.COLLISION: Mark("collision", "#d55e00", _CROSS, 1.0),
    State.TRANSMIT: Mark("transmits", "#e69f00", _TRIANGLE, 1.4),
}
ROOT = Mark("root", INK, [], 1.9, hollow=True)
OBSTACLE = Mark(
    "no labeling serves these together", "#8a7a00", _arc(1, 0, 0, 300, 60), 2.1, hollow=True
)
OBSTACLE_FILL = "#f7f2b3"


def outlined(state: State) -> Mark:
    """Return a state's mark for use with a colouring.

    The colouring fills the mark, so a state keeps only its shape, and an action its outline too.
    """
    mark = MARKS[state]
    return mark if state.is_action else mark._replace(color="#56606a", scale=max(mark.scale, 0.95))


def value_at(spans: Spans, round: int) -> int:
    return spans[bisect_right(spans, (round, math.inf)) - 1][1]


@dataclass
class NodeHistory:
    """What is known of one node, from which its states follow."""

    wakes: int = 0
    first_heard: int | None = None
    sleeps: Spans = field(default_factory=list)
    """For each sleep, its first round and the first round after it."""
    actions: dict[int, State] = field(default_factory=dict)
    end: tuple[int, State] | None = None

    def spans(self) -> Spans:
        turns = {
            0,
            0 if self.wakes == NEVER else self.wakes,
            *self.actions,
            *(round + 1 for round in self.actions),
        }
        turns.update(*self.sleeps, self.end[:1] if self.end else ())
        spans: Spans = []
        for round in sorted(turns):
            if (state := self._state(round)) != (spans and spans[-1][1]):
                spans.append((round, state))
        return spans

    def _state(self, round: int) -> State:
        ending = self.end[1] if self.end and self.end[0] <= round else None
        if round in self.actions:
            return self.actions[round]
        if ending is not None:
            return ending
        if round < self.wakes:
            return State.DORMANT
        if self.sleeps and self.sleeps[0][0] <= round < value_at(self.sleeps, round):
            return State.ASLEEP
        has_heard = self.first_heard is not None and self.first_heard <= round
        return State.REACHED if has_heard else State.IDLE
