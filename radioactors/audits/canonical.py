"""The facts behind the Ω(log Δ) bound on labels, checked round by round on a run on G_n."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from radioactors.networks.graph import Network
from radioactors.runs.record import RunRecord
from radioactors.support.display import counted
from radioactors.support.errors import InputError


class Departure(NamedTuple):
    """The moment at which a component of G_n stops having the canonical history."""

    round: int
    component: Hashable
    triggers: tuple[str, ...]
    """The labels of its nodes that transmitted in that round."""


@dataclass
class CanonicalReport:
    """When each component left the canonical history, and which of the facts were violated."""

    departures: list[Departure] = field(default_factory=list)
    remaining: list[Hashable] = field(default_factory=list)
    """The components that have the canonical history at the end."""
    violations: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.violations


def follow_components(
    record: RunRecord,
    sent: Mapping[int, Mapping[int, object]],
    histories: Sequence[Mapping[int, object]],
    canonical: Mapping[int, object],
    all_must_leave: bool,
) -> CanonicalReport:
    setup = record.setup
    report = CanonicalReport()
    remaining = _components(record.problem.network)
    times_triggered: Counter[tuple[str, object]] = Counter()
    for round, entry in canonical.items():
        leaving = [
            component
            for component, nodes in remaining.items()
            if any(histories[node].get(round) is not entry for node in nodes)
        ]
        if len(leaving) > 2:
            report.violations.append(f"round {round}: {len(leaving)} components leave at once")
        triggers: dict[tuple[str, object], None] = {}  # an input counts as part of the label
        for component in leaving:
            own = [node for node in remaining.pop(component) if node in sent[round]]
            report.departures.append(
                Departure(round, component, tuple(setup.labels[n] for n in own))
            )
            triggers |= dict.fromkeys((setup.labels[node], setup.inputs.get(node)) for node in own)
            if not own:
                report.violations.append(f"round {round}: {component} leaves without transmitting")
        times_triggered.update(list(triggers))
        report.violations += [
            f"round {round}: the label {trigger[0]} triggers for a third time"
            for trigger in triggers
            if times_triggered[trigger] == 3
        ]
    report.remaining = list(remaining)
    if all_must_leave and remaining:
        report.violations.append(
            f"the places are known in {counted(len(remaining), 'component')} that never left"
        )
    return report


def _components(network: Network) -> dict[Hashable, list[int]]:
    components: dict[Hashable, list[int]] = {}
    for node, (_, component) in enumerate(network.build().nodes(data="component")):
        if component is None:
            raise InputError(
                "this needs a run on G_n, such as gn:36, whose nodes have a `component`"
            )
        components.setdefault(component, []).append(node)
    return components
