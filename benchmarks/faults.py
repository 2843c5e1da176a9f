"""An adversary with a budget: how soon it finds a bug, and how many runs its pruning saves."""

import itertools
import math

import networkx as nx

import radioactors as ra
from benchmarks.measuring import median_costs, report
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import Activity, Adversary, Branching
from radioactors.workers.payloads import Payload

NODES = 6


def ranks(graph):
    return {node: f"{rank:b}" for rank, node in enumerate(graph)}


async def adopt_the_first(radio, label, *, coordinators=2):
    """Consensus on a clique. The coordinators speak in turn, and the first to be heard decides."""
    decision = None
    for turn in range(coordinators):
        if turn == int(label, 2):
            decision = radio.input if decision is None else decision
            await radio.transmit(decision)
        else:
            heard = await radio.listen()
            decision = heard if decision is None else decision
    return radio.input if decision is None else decision


async def relay_three_times(radio, label):
    """A round-robin broadcast, in which each node transmits in three of its turns."""
    message = await radio.receive() if radio.input is None else radio.input
    for _ in range(3):
        await radio.sleep(radio.round + (int(label, 2) + 1 - radio.round) % NODES)
        await radio.transmit(message)
    return message


COORDINATORS = ra.Algorithm("coordinators", "consensus", ranks, adopt_the_first)
ROUND_ROBIN = ra.Algorithm("three-times", "broadcast", ranks, relay_three_times)

SEARCH = f"""
report = ra.search(
    {f"{__file__}:COORDINATORS"!r}, "complete", nodes={NODES}, adversary="crash:2",
    params=dict(coordinators=%d), progress=False,
)
"""
FAILS = "assert len(report.counterexample.options['crashes']) == 2"
IS_CLEARED = f"""
assert report.ok
assert "every choice: on {NODES} networks of 1 to {NODES} nodes" in report.to_dict()["covered"]
"""


def consensus():
    """Each search starts cold, in a new process."""
    two, three = median_costs((SEARCH % 2 + FAILS,), (SEARCH % 3 + IS_CLEARED,))
    report("two coordinators fail under crash:2, seconds", two.seconds, at_most=3)
    report("three are cleared on the cliques of up to 6 nodes, seconds", three.seconds, at_most=10)


def runs_by_branching(spec, adversary):
    pending = [spec]
    seen = set()
    while pending:
        spec = pending.pop()
        activity = Activity()
        record = spec.execute([activity])
        assert record.ok
        for options in adversary.branches(record, activity, Branching.ALL):
            schedule = repr([sorted(options.get("crashes", {}).items()), options.get("jammed")])
            if schedule not in seen:
                seen.add(schedule)
                pending.append(spec.changed(**options))
    return 1 + len(seen)


def choices_of_two_jams(graph, rounds):
    return sum(math.comb(rounds, count) for count in range(3))


def choices_of_two_crashes(graph, rounds):
    """Those that spare the source, and leave the living nodes connected in every round."""

    def may_die(*nodes):
        return nx.is_connected(graph.subgraph(set(graph) - set(nodes)))

    others = list(graph)[1:]
    choices = 1 + rounds * sum(map(may_die, others))
    for one, other in itertools.combinations(others, 2):
        if may_die(one, other):  # in one round, or either of them first
            choices += rounds + math.comb(rounds, 2) * (may_die(one) + may_die(other))
    return choices


def pruning():
    """Plain enumeration is counted only up to the last round of the run without faults.

    Faults make some runs longer, so it would in truth need more.
    """
    graphs = [each for each in nx.graph_atlas_g() if len(each) == NODES and nx.is_connected(each)]
    for budget, choices in (("crash:2", choices_of_two_crashes), ("jam:2", choices_of_two_jams)):
        made = 0
        enumerated = 0
        for graph in graphs:
            neighbors = [list(graph[node]) for node in graph]
            spec = RunSpec(Payload("", None, original=ROUND_ROBIN), neighbors, {})
            made += runs_by_branching(spec, Adversary.parse(budget))
            enumerated += choices(graph, spec.execute().rounds)
        detail = f"{made:,} / {enumerated:,} runs, on {len(graphs)} networks"
        what = f"runs that cover {budget} / plain enumeration's"
        report(what, made / enumerated, detail, at_most=0.2)
