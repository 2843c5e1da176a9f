"""The course of one search: it exhausts, samples, counts, climbs and shrinks."""

import math
from collections.abc import Hashable, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import cycle, islice
from random import Random

from radioactors.claims.claims import read_claim
from radioactors.networks import generators
from radioactors.runs.problem import channel_for, claims_of, validate_options
from radioactors.runs.spec import RunSpec, worker_config_for
from radioactors.searches import candidates, changes, conclusions
from radioactors.searches.adversary import Adversary
from radioactors.searches.blame import Blame, whose_fault
from radioactors.searches.candidates import MOST_EXHAUSTED, Space
from radioactors.searches.confirming import Failure, confirmed
from radioactors.searches.counting import count, for_counting
from radioactors.searches.findings import Kind
from radioactors.searches.given import Given
from radioactors.searches.power import key_of
from radioactors.searches.ranking import Ranking
from radioactors.searches.rates import LARGE_WORK, SMALL_WORK, Rates, counted_case
from radioactors.searches.report import SearchReport
from radioactors.searches.scope import Scope
from radioactors.searches.shrinking import Shrinker
from radioactors.searches.tester import NODES_IN_A_BATCH, NODES_IN_A_SMALL_BATCH, Tester
from radioactors.support.display import counted
from radioactors.support.errors import InputError
from radioactors.support.progress import Progress
from radioactors.tasks.random_inputs import drawable
from radioactors.workers.payloads import Payload
from radioactors.workers.pool import OutOfTimeError, Pool

_PILOT_SIZES = (2, 3, 4, 7, 16, 40, 100)
_GENERATION = 100
_NO_COUNTEREXAMPLE = "no counterexample in {runs}"  # where some runs may have failed by right
_LARGE_NETWORKS_COUNTED = 100
_MOST_GIVEN_COUNTED = 50_000  # a collection may hold millions, which would not fit in memory


class Search:
    def __init__(self, base: RunSpec, scope: Scope) -> None:
        """`base` has the algorithm and the user's options, and no network yet."""
        algorithm, options = base.subject()
        callbacks = validate_options(algorithm, options)[0]
        # Labels that are looked for are confirmed on other inputs anyway, so none are drawn here.
        drawn_option = drawable(callbacks, options) if options.find_labels is None else None
        self._space = Space(base, drawn_option if scope.draws_inputs else None)
        self._scope, self._report = scope, SearchReport(algorithm.name)
        self._claims = claims_of(callbacks, options)
        # A built-in's own chance of failure is counted only where a run has failed, or if asked.
        chances = [*self._claims, *map(read_claim, callbacks.theorems if scope.trials else ())]
        self._chances = [claim.text for claim in chances if claim.is_on_failure]
        scope.check_against(bool(self._chances), self._space.finds_labels)
        if self._space.finds_labels:  # a labeling that works draws no coins, and so never fails
            self._chances, self._report._success = [], "labels exist in all {count} cases"
        elif self._chances or scope.seeks_a_rate:
            self._report._success = _NO_COUNTEREXAMPLE
        # Given labels fit only networks of their own size.
        limits = filter(None, [scope.nodes, len(base.options.get("labels", ()))])
        self._most_nodes, self._given = min(limits, default=None), None
        if scope.networks is not None:
            directed = channel_for(algorithm, options).directed
            self._given = Given(scope.networks, self._space, self._most_nodes, directed)
        self._adversary: Adversary | None = None
        self._failure: Failure | None = None
        self._blame = Blame()
        self._ranking = Ranking(self._report.worst_by_size)
        self._met: dict[Hashable, RunSpec] = {}  # the given networks, to be counted afterwards

    def carry_out(self) -> SearchReport:
        scope, base, report = self._scope, self._space.base, self._report
        names = self._given.names if self._given else []
        worker_config = worker_config_for(
            [base, *(base.on(Payload(n, n)) for n in names)], count.__module__
        )
        with (
            Pool(worker_config, scope.workers, scope.client, scope.seconds) as pool,
            Progress("runs", scope.progress, pool.deadline) as bar,
        ):
            self._tester = Tester(pool, base.code, scope.time_limit, report, bar)
            self._rates = Rates(self._tester, base.options.get("seed", 0))
            try:
                self._explore()
                self._settle_the_worst()
                self._shrink()
                if self._failure and not self._failure.doubt:
                    self._blame = whose_fault(self._tester, self._failure, self._space.drawn_option)
            except KeyboardInterrupt:
                report.interrupted = True
            except OutOfTimeError:
                report.out_of_time = True
        return self._concluded()

    def _explore(self) -> None:
        scope, space = self._scope, self._space
        if scope.adversary:
            self._adversary = Adversary(scope.adversary, self._durations())
        if self._given:
            self._explore_among(self._given)
            return
        usual_runs = 0 if space.finds_labels else candidates.DEFAULT_RUNS
        runs = usual_runs if scope.runs is None else scope.runs
        nodes = self._most_nodes or candidates.DEFAULT_NODES
        climbs = scope.worst is not None and nodes > MOST_EXHAUSTED and not scope.fixed_trials
        if not (self._chances or scope.fixed_trials):
            small_runs = space.runs_to_exhaust(nodes)
            self._tester.expected_runs = small_runs + runs * (1 + climbs)
        self._allow_work(SMALL_WORK)
        self._exhaust(nodes)
        varied = space.varied_networks(runs, nodes, self._rng("varied"))
        self._stage("sampled", varied, f"varied networks of up to {nodes} nodes, with fresh seeds")
        self._allow_work(LARGE_WORK)
        large = space.networks_to_count(nodes, self._rng("large"))
        self._count(
            "large networks", islice(large, min(runs, _LARGE_NETWORKS_COUNTED)), is_a_sample=True
        )
        if climbs:
            self._climb(runs, nodes)

    def _explore_among(self, given: Given) -> None:
        self._allow_work(SMALL_WORK + LARGE_WORK)
        what, before = f"among {', '.join(given.names)}", self._report.tested
        if self._scope.fixed_trials:
            self._count("given networks", given.orders(1, self._rng("given")))
            self._cover("given networks", what, before)
            return
        share = given.runs_on_each(self._scope.runs)
        self._tester.expected_runs = None if self._chances else given.expected_runs(share)
        orders = given.orders(share, self._rng("given"))
        self._stage(
            "given networks", _each_once(orders) if self._space.finds_labels else orders, what
        )
        if not self._failure:
            self._tester.activity = "counting on the given networks"
            self._rates.power.expect(self._met.values())
            self._failure = self._rates.screen(list(self._met.values()))

    def _exhaust(self, nodes: int) -> None:
        space, report, is_settled = self._space, self._report, True
        for size in space.sizes_to_exhaust(nodes):
            before, activity = report.tested, f"every network of {size} nodes"
            self._try_all(activity, self._dressed(space.every_network(size)))
            is_settled &= self._count(activity, space.distinct_networks(size))
            if self._failure:
                return
            if report.tested > before and is_settled and not report.undecided:
                report.exhausted = size
                what = space.coverage(size, in_every_order=not self._scope.fixed_trials)
                report._covered = [("exhausted", f"{what} ({counted(report.tested, 'run')})")]

    def _count(self, what: str, orders: Iterable[RunSpec], is_a_sample: bool = False) -> bool:
        """Count failures on these networks, if that is called for. Returns whether all passed.

        One that the work does not reach is undecided, unless it was only picked for a sample, and
        no run on it has failed.
        """
        rates, trials = self._rates, self._scope.fixed_trials
        if self._failure:
            return False
        self._tester.activity = f"counting on {what}"
        wanted = list(map(for_counting, self._dressed(orders))) if self._chances or trials else []
        if self._chances and not is_a_sample:
            rates.power.expect(wanted)
        if is_a_sample:
            rates.power.expect(rates.suspects)
        if not trials:
            self._failure = rates.screen(wanted)
            return not (self._chances and rates.power.undecided)
        measured = 0
        for request, tally in rates.measure(wanted, trials):
            measured += 1
            if self._scope.seeks_a_rate and tally.finding is None:
                self._ranking.add(tally.failures / tally.trials, counted_case(request, tally))
            judge = rates.judge if self._chances else rates.other_failure
            if failure := judge(request, tally):
                self._failure = failure
                break
        return measured == len(wanted) and not rates.power.undecided

    def _allow_work(self, work: float) -> None:
        """A user who has fixed the number of trials has thereby said how much work to do."""
        self._rates.work_left = math.inf if self._scope.trials else work

    def _climb(self, runs: int, nodes: int) -> None:
        """Look for a greater figure among local changes to the greatest so far."""
        space, before, rng = self._space, self._report.tested, self._rng("climb")
        for done in range(0, runs, _GENERATION):
            if self._failure or not self._ranking.leaders:
                return
            parents = islice(cycle(self._ranking.leaders), min(_GENERATION, runs - done))
            children = [changes.mutated(parent, space, nodes, rng) for parent in parents]
            allowed = [space.with_inputs(each, rng) for each in children if self._allows(each)]
            self._try_all("climbing", allowed, NODES_IN_A_SMALL_BATCH)
        self._cover("climbed", "local changes to the worst", before)

    def _stage(self, name: str, orders: Iterable[RunSpec], what: str) -> None:
        before = self._report.tested
        try:
            if not self._failure:
                self._try_all(name, self._dressed(orders))
        finally:  # a search that is cut short says how far it got
            self._cover(name, what, before)

    def _cover(self, name: str, what: str, tested_before: int) -> None:
        if runs := self._report.tested - tested_before:
            self._report._covered.append((name, f"{what} ({counted(runs, 'run')})"))

    def _dressed(self, orders: Iterable[RunSpec]) -> Iterable[RunSpec]:
        """The runs with their faults, and with inputs that no algorithm can know beforehand."""
        if self._adversary:
            orders = self._adversary.attack(orders, self._rng("adversary"))
        rng = self._rng("inputs")
        return (self._space.with_inputs(order, rng) for order in orders)

    def _try_all(
        self, activity: str, orders: Iterable[RunSpec], nodes: int = NODES_IN_A_BATCH
    ) -> None:
        """Run each once, up to the first failure. A fixed count makes these runs needless."""
        if self._scope.fixed_trials:
            return
        self._tester.activity, notes = activity, self._report._notes
        with closing(self._tester.findings(orders, self._scope.worst, nodes)) as findings:
            for order, finding in findings:
                if finding.is_failure:
                    if failure := confirmed(self._tester, order, finding):
                        self._failure = failure
                        return
                    notes["A run passed its time limit, but not when it was repeated."] = None
                elif finding.kind is Kind.UNLUCKY:
                    self._report._success = _NO_COUNTEREXAMPLE
                    self._rates.suspect(order, fails_always=not finding.used_seed)
                elif finding.value is not None:
                    self._ranking.add(finding.value, order, prefers_new=activity == "climbing")
                if self._given and self._chances:
                    self._meet(for_counting(order))

    def _meet(self, order: RunSpec) -> None:
        if len(self._met) < _MOST_GIVEN_COUNTED:
            self._met.setdefault(key_of(order), order)
        else:
            self._report._lacking = f"only the first {len(self._met):,} networks could be counted"

    def _settle_the_worst(self) -> None:
        ranking, space, scope = self._ranking, self._space, self._scope
        if (worst := ranking.worst) is None or (value := worst.finding.value) is None:
            return
        if scope.seeks_a_rate and ranking.entries > 1:
            order = worst.order.changed(seed=None)
            request, tally = self._rates.measure_again(order, scope.fixed_trials)
            self._failure = self._failure or self._rates.other_failure(request, tally)
            if tally.finding is None:
                ranking.crown(tally.failures / tally.trials, counted_case(request, tally))
        elif (
            space.drawn_option and not scope.seeks_a_rate
        ):  # take the usual inputs, if they will do
            plain = changes.with_usual_inputs(worst.order, space)
            if self._tester.alone([plain], scope.worst)[0].value == value:
                ranking.worst = worst._replace(order=plain)

    def _shrink(self) -> None:
        tester = self._tester
        if (first := self._failure) is None or first.doubt:
            return
        tester.expected_runs = None
        shrinker = Shrinker(tester, self._space, self._given, self._allows, self._rng("shrink"))
        if first.seeds is not None:
            self._shrink_a_rate(first, shrinker)
            return
        for order, finding in shrinker.improvements(first.order, first.finding):
            # The search may be ended at any step, so each is confirmed before it is kept.
            if finding.kind is Kind.HUNG:  # which was run alone already
                self._failure = first._replace(order=order)
            elif (smaller := confirmed(tester, order, finding)) and not smaller.doubt:
                self._failure = smaller
        self._failure = self._rates.with_luck_told(self._failure or first, bool(self._chances))

    def _shrink_a_rate(self, failure: Failure, shrinker: Shrinker) -> None:
        if not self._scope.trials:  # a count that the user has asked for stays on its network
            for smaller in self._rates.shrink(failure, partial(shrinker.simpler_than, shakes=0)):
                self._failure = failure = smaller
        plain = changes.with_usual_inputs(failure.order, self._space)
        self._failure = self._rates.with_plainer_inputs(failure, plain)

    def _concluded(self) -> SearchReport:
        report, space, scope, given = self._report, self._space, self._scope, self._given
        remark = conclusions.add_worst_case(report, self._ranking.worst, space, scope)
        if self._failure:
            conclusions.add_counterexample(report, self._failure, self._blame, space, scope)
        else:
            report._notes |= dict.fromkeys(filter(None, [remark]))
            were_named = given is not None and not given.is_a_sample
            conclusions.add_power(report, self._rates.power, bool(self._chances), were_named)
            conclusions.add_claims(report, self._claims, self._tester.closeness)
        if self._adversary:
            report._covered.append(("adversary", self._adversary.coverage))
        if given:
            report._read, report.left_out = given.read, dict(given.left_out)
        return report

    def _allows(self, order: RunSpec) -> bool:
        return self._adversary is None or self._adversary.allows(order)

    def _rng(self, purpose: str) -> Random:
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


def _each_once(orders: Iterable[RunSpec]) -> Iterator[RunSpec]:
    """Without those that differ from an earlier one only in a seed that decides nothing."""
    seen: set[Hashable] = set()
    for order in map(for_counting, orders):
        if (key := key_of(order)) not in seen:
            seen.add(key)
            yield order
