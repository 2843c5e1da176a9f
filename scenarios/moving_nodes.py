"""Nodes that move by the random waypoint model, as a channel of your own."""

import math
from collections.abc import Sequence
from typing import Any

from presentation import save, settings

import radioactors as ra


class Waypoints(ra.Channel):
    """Each node walks to a random point of the unit square, and then picks another."""

    def __init__(self, reach: float, speed: float) -> None:
        self.reach = reach
        self.speed = speed

    def __str__(self) -> str:
        return f"waypoints at {self.speed}"

    def start(self) -> None:
        self.at = {node: complex(*position) for node, position in self.graph.nodes(data="pos")}
        self.goal = dict(self.at)
        self.round = 1

    def walk(self, node: Any, distance: float) -> None:
        while distance > (left := abs(self.goal[node] - self.at[node])):
            self.at[node] = self.goal[node]
            distance = distance - left
            self.goal[node] = complex(self.random.random(), self.random.random())
        self.at[node] += distance and (self.goal[node] - self.at[node]) * distance / left

    def hear(self, round: int, transmitters: Sequence[Any]) -> dict[Any, Any]:
        for node in self.at:  # silent rounds are skipped, so several may have passed
            self.walk(node, self.speed * self.reach * (round - self.round))
        self.round = round
        heard = {}
        for node, place in self.at.items():
            if near := [u for u in transmitters if abs(self.at[u] - place) <= self.reach]:
                heard[node] = ra.COLLISION if near[1:] else near[0]
        return heard


chosen = settings(__doc__)
size, seeds = (100, range(40)) if chosen.full else (20, range(2))
speeds = [0, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1] if chosen.full else [0, 0.01]
channels = [Waypoints(math.sqrt(12 / (math.pi * size)), speed) for speed in speeds]
algorithms = ["fast-sd", "timed-sd", "timed-broadcast", "decay-broadcast"]
rows = ra.sweep(algorithms, f"geometric:{size}", seeds=seeds, channels=channels)
for row in rows:
    row["ranges_a_round"] = float(row["channel"].split()[-1])
print(ra.table(rows, "ranges_a_round", "ok", by="algorithm"))

figure = ra.plot(
    rows, "ranges_a_round", "ok", by="algorithm", logx=True, xlabel="speed, in radio ranges a round"
)
save(figure, chosen.output / "moving_nodes.png")
