"""The course of one search: it exhausts, samples, climbs and shrinks, and fills in the report."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from itertools import cycle, islice
from random import Random
from typing import Any

from radioactors.isolation.parcels import Parcel
from radioactors.isolation.pool import OutOfTimeError, Pool
from radioactors.networks import generators
from radioactors.orders import Order, habitat_for
from radioactors.readers.loading import NetworkSource
from radioactors.runs.fresh_inputs import drawable
from radioactors.runs.global_coins import remark_on
from radioactors.runs.problem import channel_for, fit
from radioactors.runs.progress import Progress
from radioactors.searches import candidates, changes
from radioactors.searches.adversary import Adversary
from radioactors.searches.candidates import MOST_EXHAUSTED, MOST_IN_EVERY_ORDER, Space
from radioactors.searches.confirming import Failure, case_of, confirmed
from radioactors.searches.findings import Finding, Kind, judge
from radioactors.searches.given import Given
from radioactors.searches.report import SearchReport
from radioactors.searches.shrinking import Shrinker
from radioactors.searches.tester import NODES_IN_A_BATCH, NODES_IN_A_SMALL_BATCH, Tester
from radioactors.support.display import counted
from radioactors.support.errors import InputError

_PILOT_SIZES = (2, 3, 4, 7, 16, 40, 100)
_GENERATION, _PARENTS = 100, 4


@dataclass(frozen=True, kw_only=True)
class Scope:
    """How far a search goes, and where it runs. These are the arguments of `search`, checked."""

    networks: list[NetworkSource] | None = None
    nodes: int | None = None
    runs: int | None = None
    adversary: str | None = None
    worst: str | Parcel | None = None
    time_limit: float = 10
    seconds: float | None = None
    workers: int | None = None
    client: Any = None
    progress: bool = False


class Search:
    def __init__(self, base: Order, scope: Scope) -> None:
        """`base` has the algorithm and the user's options, and no network yet."""
        algorithm, options = base.subject()
        self._space = Space(base, drawable(fit(algorithm, options)[0], options))
        self._scope, self._report = scope, SearchReport(algorithm.name)
        # Given labels fit only networks of their own size.
        limits = filter(None, [scope.nodes, len(base.options.get("labels", ()))])
        self._most_nodes, self._given = min(limits, default=None), None
        if scope.networks is not None:
            directed = channel_for(algorithm, options).directed
            self._given = Given(scope.networks, self._space, self._most_nodes, directed)
        self._adversary: Adversary | None = None
        self._failure: Failure | None = None
        self._leaders: list[tuple[float, Order]] = []  # the greatest values so far, falling
        self._worst: tuple[float, Order] | None = None

    def carry_out(self) -> SearchReport:
        scope, base, report = self._scope, self._space.base, self._report
        names = self._given.names if self._given else []
        habitat = habitat_for([base, *(base.on(Parcel(n, n)) for n in names)], judge.__module__)
        try:
            with (
                Pool(habitat, scope.workers, scope.client, scope.seconds) as pool,
                Progress("runs", scope.progress, pool.deadline) as bar,
            ):
                self._tester = Tester(pool, base.code, scope.time_limit, report, bar)
                self._explore()
                self._shrink()
        except KeyboardInterrupt:
            report.interrupted = True
        except OutOfTimeError:
            report.out_of_time = True
        return self._concluded()

    def _explore(self) -> None:
        if self._scope.adversary:
            self._adversary = Adversary(self._scope.adversary, self._durations())
        if given := self._given:
            share = given.runs_on_each(self._scope.runs)
            self._tester.expected_runs = given.expected_runs(share)
            orders = given.orders(share, self._coins("given"))
            self._stage("given networks", orders, f"among {', '.join(given.names)}")
            return
        runs = candidates.DEFAULT_RUNS if self._scope.runs is None else self._scope.runs
        nodes = self._most_nodes or candidates.DEFAULT_NODES
        climbs = self._scope.worst is not None and nodes > MOST_EXHAUSTED
        self._tester.expected_runs = sum(candidates.RUNS_BY_SIZE[: nodes + 1]) + runs * (1 + climbs)
        self._exhaust(nodes)
        varied = self._space.varied_networks(runs, nodes, self._coins("varied"))
        self._stage("sampled", varied, f"varied networks of up to {nodes} nodes, with fresh seeds")
        if climbs:
            self._climb(runs, nodes)

    def _exhaust(self, nodes: int) -> None:
        space, report = self._space, self._report
        most = min(nodes, MOST_EXHAUSTED if space.tries_every_place else MOST_IN_EVERY_ORDER)
        for size in range(1 + max(space.pinned, default=0), most + 1):
            before = report.tested
            self._try_all(
                f"every network of {size} nodes", self._dressed(space.every_network(size))
            )
            if self._failure:
                return
            if report.tested > before:
                report.exhausted = size
                what = f"every connected network of up to {counted(size, 'node')}"
                what += ", from every root" if space.roots_vary else ""
                what += f", with node {' and node '.join(space.named)} in every place" * bool(
                    space.named
                )
                what += f"; up to {min(size, MOST_IN_EVERY_ORDER)}, in every order"
                report._covered = [("exhausted", f"{what} ({counted(report.tested, 'run')})")]

    def _climb(self, runs: int, nodes: int) -> None:
        """Look for a greater figure among local changes to the greatest so far."""
        space, before, coins = self._space, self._report.tested, self._coins("climb")
        for done in range(0, runs, _GENERATION):
            if self._failure or not self._leaders:
                return
            parents = islice(cycle(self._leaders), min(_GENERATION, runs - done))
            children = [changes.mutated(parent, space, nodes, coins) for _, parent in parents]
            allowed = [space.with_inputs(each, coins) for each in children if self._allows(each)]
            self._try_all("climbing", allowed, NODES_IN_A_SMALL_BATCH)
        self._cover("climbed", "local changes to the worst", before)

    def _stage(self, name: str, orders: Iterable[Order], what: str) -> None:
        before = self._report.tested
        try:
            if not self._failure:
                self._try_all(name, self._dressed(orders))
        finally:  # a search that is cut short says how far it got
            self._cover(name, what, before)

    def _cover(self, name: str, what: str, tested_before: int) -> None:
        if runs := self._report.tested - tested_before:
            self._report._covered.append((name, f"{what} ({counted(runs, 'run')})"))

    def _dressed(self, orders: Iterable[Order]) -> Iterable[Order]:
        """The runs with their faults, and with inputs that no algorithm can know beforehand."""
        if self._adversary:
            orders = self._adversary.attack(orders, self._coins("adversary"))
        coins = self._coins("inputs")
        return (self._space.with_inputs(order, coins) for order in orders)

    def _try_all(
        self, activity: str, orders: Iterable[Order], nodes: int = NODES_IN_A_BATCH
    ) -> None:
        self._tester.activity, notes = activity, self._report._notes
        with closing(self._tester.findings(orders, self._scope.worst, nodes)) as findings:
            for order, finding in findings:
                if finding.is_failure:
                    if failure := confirmed(self._tester, order, finding):
                        self._failure = failure
                        return
                    notes["A run passed its time limit, but not when it was repeated."] = None
                elif finding.value is not None:
                    self._rank(order, finding.value, prefers_new=activity == "climbing")
                if finding.global_coins:
                    notes[remark_on(finding.global_coins)] = None

    def _rank(self, order: Order, value: float, prefers_new: bool) -> None:
        by_size, size = self._report.worst_by_size, len(order.names)
        by_size[size] = max(by_size.get(size, value), value)
        if self._worst is None or (value, -size) > (self._worst[0], -len(self._worst[1].names)):
            self._worst = value, order
        # A climb must be able to wander across a plateau, so there a tie goes to the newcomer.
        self._leaders.insert(0 if prefers_new else len(self._leaders), (value, order))
        self._leaders = sorted(self._leaders, key=lambda entry: -entry[0])[:_PARENTS]

    def _shrink(self) -> None:
        tester, space = self._tester, self._space
        if self._worst and space.to_draw:  # the worst case has the usual inputs, if they will do
            plain = changes.with_usual_inputs(self._worst[1], space)
            if tester.alone([plain], self._scope.worst)[0].value == self._worst[0]:
                self._worst = self._worst[0], plain
        if (first := self._failure) is None or first.doubt:
            return
        tester.expected_runs = None
        shrinker = Shrinker(tester, space, self._given, self._allows, self._coins("shrink"))
        for order, finding in shrinker.improvements(first.order, first.finding):
            # The search may be ended at any step, so each is confirmed before it is kept.
            if finding.kind is Kind.HUNG:  # which was run alone already
                self._failure = first._replace(order=order)
            elif (smaller := confirmed(tester, order, finding)) and not smaller.doubt:
                self._failure = smaller

    def _concluded(self) -> SearchReport:
        report, limit, why_not = self._report, self._scope.time_limit, ""
        report._figure = self._scope.worst if isinstance(self._scope.worst, str) else "value"
        if self._worst:
            best = Failure(self._worst[1], Finding(Kind.PASSED, value=self._worst[0]))
            report.worst, why_not = case_of(best, self._space, limit)
        elif self._scope.worst is not None and not self._failure:
            why_not = "No run had a value for the figure, so there is no worst case."
        if self._failure:
            report.counterexample, why_not = case_of(self._failure, self._space, limit)
            report._notes = {note: None for note in report._notes if note not in why_not}
        report._notes |= dict.fromkeys(filter(None, [why_not]))
        if self._adversary:
            report._covered.append(("adversary", self._adversary.coverage))
        if self._given:
            report._read, report.left_out = self._given.read, dict(self._given.left_out)
        return report

    def _allows(self, order: Order) -> bool:
        return self._adversary is None or self._adversary.allows(order)

    def _coins(self, purpose: str) -> Random:
        """New coins for a stage. Workers read ahead by a varying amount, so none can be shared."""
        seed = self._space.base.options.get("seed", 0)
        return Random(f"search {seed} {purpose} {self._report.runs}")

    def _durations(self) -> dict[int, int]:
        """How long an undisturbed run takes on paths of some sizes."""
        named = self._space.named
        sizes = [size for size in _PILOT_SIZES if {*map(str, range(size))} >= {*named}]
        paths = [self._space.base.on(generators.path(size).neighbors) for size in sizes]
        # A channel that needs positions, say, cannot run on these. The adversary then guesses.
        try:
            found = self._tester.alone(paths, "rounds") if paths else []
        except InputError:
            return {}
        return {n: int(f.value) for n, f in zip(sizes, found, strict=True) if f.value is not None}
