"""Making sure that a failure is real, and that the command which is printed for it fails too."""

import sys
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from typing import Any, NamedTuple

from radioactors.claims.claims import FAILURE
from radioactors.model.messages import DEFAULT_MESSAGE
from radioactors.networks.generators import with_neighbors
from radioactors.networks.graph import Graph, as_graph
from radioactors.networks.specs import spec_of
from radioactors.runs.results import Result
from radioactors.runs.spec import RunSpec
from radioactors.searches.candidates import Space
from radioactors.searches.findings import Finding, Kind, attempt
from radioactors.searches.report import Case
from radioactors.searches.tester import Tester
from radioactors.support.errors import InputError
from radioactors.support.global_rng import global_rng_remark
from radioactors.workers.payloads import Payload

_REPEATS_WITH_GLOBAL_COINS = 20  # if all of these fail, the coins are not what decides
_NO_COMMAND = "No command repeats this run, since"
_KEEPS_STATE = (
    f"{_NO_COMMAND} it failed only after other runs in the same process. So the algorithm keeps "
    "something from run to run, and `radioactors audit` may find what."
)
_DID_NOT_REPEAT = (
    f"{_NO_COMMAND} it went otherwise in another process. So it depends on something besides its "
    "seed, such as an earlier run, a clock, or the order of a set. "
    "`radioactors audit` may find what."
)
_IN_MEMORY = (
    f"{_NO_COMMAND} its algorithm, its network or one of its options exists only in memory. "
    "In Python, `ra.run(algorithm, case.graph, **case.options)` does."
)


class Failure(NamedTuple):
    order: RunSpec
    finding: Finding
    doubt: str = ""
    """Why it cannot be repeated, if it cannot."""
    seeds: range | None = None
    """Those that were counted, if the failure is a rate. The order has one on which it fails."""
    failures: int | None = None
    trials: int | None = None


def confirmed(tester: Tester, order: RunSpec, finding: Finding) -> Failure | None:
    """Run it again in a clean process. `None` means that the machine was only slow."""
    repeats = _REPEATS_WITH_GLOBAL_COINS if finding.global_rng else 1
    again = tester.alone([order] * repeats)
    if all(map(finding.is_like, again)):
        return Failure(order, finding)
    if finding.global_rng:
        return Failure(order, finding, f"{remark_on(finding.global_coins)} No command repeats it.")
    if again[0].is_failure:
        return Failure(order, finding, _DID_NOT_REPEAT)
    if tester.earlier and any(each.is_failure for each in tester.alone([*tester.earlier, order])):
        return Failure(order, finding, _KEEPS_STATE)
    return None if finding.kind is Kind.HUNG else Failure(order, finding, _DID_NOT_REPEAT)


def case_of(failure: Failure, space: Space, time_limit: float) -> tuple[Case, str]:
    """The run as the user gets it, and why it has no command, if it has none."""
    order, finding, doubt = failure.order, failure.finding, failure.doubt
    typed, result = _as_typed(order), None
    if not doubt and finding.kind not in (Kind.HUNG, Kind.DIED):  # which would do the same here
        is_alike, result = _repeat(typed or order, finding)
        if typed and not is_alike and typed.network is not order.network:
            typed, (is_alike, result) = None, _repeat(order, finding)
        doubt = "" if is_alike else _DID_NOT_REPEAT
    command = _command(typed, finding, space, time_limit) if typed and not doubt else None
    spec = (typed or order).spec or "a graph that was given"
    case = Case(_graph(order), order.keywords, command, result, spec, finding.reason, finding.value)
    if (seeds := failure.seeds) is not None:
        measures = ["--worst", FAILURE] if finding.value is not None else []
        flags = "--trials", len(seeds), *measures
        counts = typed and command and one_run_search(typed.changed(seed=seeds[0]), space, *flags)
        case = replace(case, command=counts, _one_run=command)
    case = replace(case, failures=failure.failures, trials=failure.trials)
    if finding.kind in (Kind.CLAIM, Kind.UNLUCKY):
        case = replace(case, _claim=finding.detail)
    return case, doubt or ("" if command else _IN_MEMORY)


def one_run_search(order: RunSpec, space: Space, *flags: object) -> str | None:
    """The command for a search that keeps to just this order, and draws nothing."""
    usual: dict[str, Any] = {"message": DEFAULT_MESSAGE, "inputs": {v: str(v) for v in order.names}}
    if space.drawn_option and space.drawn_option not in order.options:
        order = order.changed(**{space.drawn_option: usual[space.drawn_option]})
    return order.command("search", "--runs", 1, *flags)


def _command(order: RunSpec, finding: Finding, space: Space, time_limit: float) -> str | None:
    """`run` has no time limit, takes a mistake for bad input, and lets a bound be broken."""
    if finding.kind is Kind.BOUND:
        return order.changed(claims=[*order.options.get("claims", ()), finding.detail]).command()
    if finding.kind is Kind.HUNG:
        return one_run_search(order, space, "--time-limit", f"{time_limit:g}")
    if finding.kind in (Kind.DIED, Kind.MISTAKE):
        return one_run_search(order, space)
    return order.command()


def _as_typed(order: RunSpec) -> RunSpec | None:
    """The order with its network as a command would give it, if one can."""
    if not isinstance(order.network, Payload) or order.spec:
        return order
    graph, spec = _graph(order), spec_of(order.neighbors)
    # A spec has only numbers and edges, so it would drop directions, positions and qualities.
    has_more = any(data for *_, data in (*graph.nodes(data=True), *graph.edges(data=True)))
    if has_more or graph.is_directed() or list(graph) != list(range(len(graph))):
        return None
    return order.on(Payload(spec, spec, original=with_neighbors(order.neighbors)))


def _repeat(order: RunSpec, finding: Finding) -> tuple[bool, Result | None]:
    """Make the run in this process, to have its result. What it prints is no part of a report."""
    with suppress(InputError), redirect_stdout(sys.stderr):
        again, result = attempt(order)
        # A count takes any wrong run for a failure, even where no claim grants a chance of it.
        is_counted = finding.kind is Kind.UNLUCKY and result and not result.verdict.ok
        if is_counted or again.is_like(finding):
            return True, result
    return False, None


def _graph(order: RunSpec) -> Graph:
    network = order.network
    return as_graph(network.open() if isinstance(network, Payload) else with_neighbors(network))
