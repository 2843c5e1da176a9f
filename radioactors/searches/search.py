"""`search`: try networks from the smallest up, and shrink the first failure."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from itertools import cycle, islice
from random import Random
from typing import Any, Unpack

from radioactors.algorithms.lookup import get_algorithm
from radioactors.isolation.client import usable_cores
from radioactors.networks import generators
from radioactors.networks.graph import as_graph
from radioactors.networks.specs import spec_of
from radioactors.readers.loading import NetworkSource
from radioactors.readers.options import ReadOptions
from radioactors.runs.keywords import RunKeywords
from radioactors.runs.options import RunOptions
from radioactors.runs.problem import channel_for, fit
from radioactors.runs.progress import Progress
from radioactors.runs.results import Result
from radioactors.searches import adversary as faults
from radioactors.searches import candidates, changes
from radioactors.searches.crew import Crew
from radioactors.searches.report import Case, SearchReport
from radioactors.searches.shrinking import Shrinker
from radioactors.searches.trials import DIED, HUNG, PASSED, SKIPPED, Brief, Finding, Trial, attempt
from radioactors.support.errors import InputError, require_integer, unknown
from radioactors.support.flags import takes
from radioactors.sweeps.jobs import Job, Site
from radioactors.isolation.parcels import Parcel
from radioactors.sweeps.planning import listed, plan_jobs
from radioactors.sweeps.sweep import check_settings
from radioactors.tasks.algorithm import Algorithm

_NAMING_NODES = ("root", "sources", "crashes", "wake", "inputs", "labels")
_PILOT_SIZES = (2, 3, 4, 7, 16, 40, 100)
_NODES_IN_A_SMALL_BATCH = 400  # so that a generation of a climb is spread over the workers
_GENERATION, _PARENTS = 100, 4


@takes(RunOptions)
def search(
    algorithm: str | Algorithm,
    networks: "NetworkSource | Iterable[NetworkSource] | None" = None,
    *,
    nodes: int | None = None,
    runs: int | None = None,
    adversary: str | None = None,
    worst: str | Callable[[Result], float | None] | None = None,
    time_limit: float = 10,
    workers: int | None = None,
    client: Any = None,
    reading: dict[str, Any] | None = None,
    progress: bool = True,
    **options: Unpack[RunKeywords],
) -> SearchReport:
    """Find the smallest network on which an algorithm fails, or on which a figure is worst.

    The search tries every connected network of up to 7 nodes, and then varied larger ones. It
    shrinks the first failure. The same seed gives the same search on any number of workers.

    Args:
        algorithm: A name, ``file.py:OBJECT``, or an `Algorithm`.
        networks: Search only among these: families such as "geometric", collections such as
            "trees:9", specs, files or graphs.
        nodes: The most nodes that a network may have. By default, about 100.
        runs: How many random networks to try after the small ones. By default, 3,000.
        adversary: "crash" or "wake", to let the search choose a crash or late starts too.
        worst: A column of a sweep, a metric, or a function of the `Result`, to make greatest.
        time_limit: The seconds after which a run counts as hanging.
        workers: How many runs are made at once. By default, one for each core.
        client: A Dask `Client`, or a scheduler's address, to make the runs instead.
        reading: Options of `load_network`, for the files.
        progress: Whether to tell standard error how far the search is.

    {options}

    Returns:
        A `SearchReport`. After Ctrl-C it holds the best that had been found.

    >>> report = search("executor", worst="rounds", nodes=4, runs=0)
    >>> report.ok, report.exhausted, report.worst.result.rounds
    (True, 4, 8)
    """
    check_settings("lockstep", time_limit, workers, client)
    for name, value, least in (("nodes", nodes, 1), ("runs", runs, 0)):
        if value is not None:
            require_integer(name, value, least)
    if adversary is not None and adversary not in faults.ADVERSARIES:
        raise unknown("adversary", adversary, faults.ADVERSARIES)
    if options.get({"crash": "crashes"}.get(adversary or "", adversary or "")):
        raise InputError(f"the adversary chooses its own {adversary}; do not give one too")
    state = _Search(algorithm, networks, nodes, runs, dict(options), ReadOptions.of(reading or {}))
    brief = Brief(state.job.algorithm.name, state.job.options, worst)
    count = usable_cores() if workers is None else max(1, workers)
    try:
        with (
            Crew(state.job, brief, time_limit, count, client) as crew,
            Progress("runs", progress) as bar,
        ):
            state.carry_out(crew, bar, adversary, worst is not None)
    except KeyboardInterrupt:
        state.report.interrupted = True
    state.report._figure = worst if isinstance(worst, str) else "value"
    return state.conclude()


class _Search:
    """One search. It exhausts, samples, climbs and shrinks, and fills in the report as it goes."""

    def __init__(
        self,
        algorithm: str | Algorithm,
        networks: Any,
        nodes: int | None,
        runs: int | None,
        keywords: dict[str, Any],
        reading: ReadOptions,
    ) -> None:
        self._algorithm, self._options = get_algorithm(algorithm), RunOptions.of(keywords)
        self._keywords, self._nodes, self._runs = keywords, nodes, runs
        fit(self._algorithm, self._options)
        # A sweep's plan packs the user's code for the workers, and knows how to spell a command.
        one_each = keywords | {
            "params": {name: [v] for name, v in (self._options.params or {}).items()}
        }
        (self.job,) = plan_jobs([algorithm], ["path:1"], (), one_each, reading, runtime="")
        self.report = SearchReport(self._algorithm.name)
        self._given = None
        if networks is not None:
            directed = channel_for(self._algorithm, self._options).directed
            self._given = candidates.Given(listed("networks", networks), nodes, reading, directed)
        self._roots_vary = self._options.root is None and self._options.sources is None
        self._adversary: faults.Adversary | None = None
        self._failure: tuple[Trial, Finding] | None = None
        self._leaders: list[
            tuple[float, Trial]
        ] = []  # the greatest values so far, in falling order
        self._worst: tuple[float, Trial] | None = None
        self._refusal = ""

    def _coins(self, purpose: str) -> Random:
        """New coins for a stage of the search.

        The workers read ahead by an amount that varies, so coins shared between stages would not
        repeat.
        """
        return Random(f"search {self._options.seed} {purpose} {self.report.runs}")

    def carry_out(
        self, crew: Crew, bar: Progress, adversary: str | None, seeks_worst: bool
    ) -> None:
        self._crew, self._bar = crew, bar
        if adversary:
            sources = self._options.sources or ([] if self._roots_vary else [self._options.root])
            self._adversary = faults.Adversary(adversary, sources, self._durations())
        if self._given:
            trials = self._given.trials(
                self._runs, self._options.seed, self._coins("given"), self._roots_vary
            )
            self._stage("given networks", trials, f"among {', '.join(self._given.names)}")
        else:
            self._exhaust()
            self._sample(seeks_worst)
        if self._failure:
            self._shrink(*self._failure)

    def _exhaust(self) -> None:
        for size in range(
            1, min(self._nodes or candidates.MOST_EXHAUSTED, candidates.MOST_EXHAUSTED) + 1
        ):
            trials = candidates.every_network(size, self._options.seed, self._roots_vary)
            self._try_all(f"every network of {size} nodes", self._attacked(trials))
            if self._failure:
                return
            self.report.exhausted = size
            ordered = min(size, candidates.MOST_IN_EVERY_ORDER)
            roots = "from every root" if self._roots_vary else "from the given root"
            what = f"every connected network of up to {size} nodes, {roots}"
            what += f"; up to {ordered}, in every order"
            self.report._covered = [("exhausted", f"{what} ({self.report.runs:,} runs)")]

    def _sample(self, seeks_worst: bool) -> None:
        """Try varied larger networks. For a worst case, then climb from the best by local
        changes."""
        runs = candidates.DEFAULT_RUNS if self._runs is None else self._runs
        nodes = self._nodes or candidates.DEFAULT_NODES
        varied = candidates.varied_networks(runs, nodes, self._coins("varied"), self._roots_vary)
        self._stage("sampled", varied, f"varied networks of up to {nodes} nodes, with fresh seeds")
        if (
            seeks_worst
            and nodes > candidates.MOST_EXHAUSTED
            and not self._failure
            and self._leaders
        ):
            before, coins = self.report.runs, self._coins("climb")
            for done in range(0, runs, _GENERATION):
                parents = islice(
                    cycle([trial for _, trial in self._leaders]), min(_GENERATION, runs - done)
                )
                children = [
                    changes.mutated(each, nodes, coins, self._roots_vary) for each in parents
                ]
                self._try_all(
                    "climbing", filter(self._is_allowed, children), nodes=_NODES_IN_A_SMALL_BATCH
                )
                if self._failure:
                    return
            self.report._covered.append(
                ("climbed", f"local changes to the worst ({self.report.runs - before:,} runs)")
            )

    def _stage(self, name: str, trials: Iterable[Trial], what: str) -> None:
        before = self.report.runs
        if not self._failure:
            self._try_all(name, self._attacked(trials))
        if self.report.runs > before:
            self.report._covered.append((name, f"{what} ({self.report.runs - before:,} runs)"))

    def _attacked(self, trials: Iterable[Trial]) -> Iterable[Trial]:
        return (
            self._adversary.attack(trials, self._coins("adversary")) if self._adversary else trials
        )

    def _is_allowed(self, trial: Trial) -> bool:
        return self._adversary is None or self._adversary.allows(trial)

    def _try_all(self, activity: str, trials: Iterable[Trial], **batching: int) -> None:
        report = self.report
        with closing(self._crew.findings(trials, None, **batching)) as findings:
            for trial, finding in findings:
                report.runs += 1
                self._bar.update(activity, report.runs)
                if finding.kind == SKIPPED:
                    report.skipped, self._refusal = report.skipped + 1, finding.reason
                elif finding.is_failure:
                    self._failure = trial, finding
                elif finding.value is not None:
                    self._rank(trial, finding.value, prefers_new=activity == "climbing")

    def _rank(self, trial: Trial, value: float, prefers_new: bool) -> None:
        by_size, size = self.report.worst_by_size, len(trial.neighbors)
        by_size[size] = max(by_size.get(size, value), value)
        if self._worst is None or (value, -size) > (self._worst[0], -len(self._worst[1].neighbors)):
            self._worst = value, trial
        # A climb must be able to wander across a plateau, so there a tie goes to the newcomer.
        ranked = (
            [(value, trial), *self._leaders] if prefers_new else [*self._leaders, (value, trial)]
        )
        self._leaders = sorted(ranked, key=lambda entry: -entry[0])[:_PARENTS]

    def _durations(self) -> dict[int, int]:
        """How long an undisturbed run takes on paths of some sizes."""
        paths = [Trial(generators.path(size).neighbors) for size in _PILOT_SIZES]
        with self._crew.measuring("rounds"), closing(self._crew.findings(paths)) as findings:
            return {len(t.neighbors): int(f.value) for t, f in findings if f.value is not None}

    def _shrink(self, trial: Trial, finding: Finding) -> None:
        may_renumber = not any(self._keywords.get(name) is not None for name in _NAMING_NODES)
        shrinker = Shrinker(
            self._crew,
            finding.kind,
            self._coins("shrink"),
            self._roots_vary,
            may_renumber,
            self._given,
        )
        if not shrinker.fails_alone(trial):
            self.report._notes.append(
                "It failed only after other runs in the same process, so it keeps something from "
                "run to run. `radioactors audit` may find what."
            )
            return
        for smaller, again in shrinker.improvements(trial, self._is_allowed):
            self.report.runs += 1
            if again.kind == finding.kind:
                trial, _ = self._failure = smaller, again
            self._bar.update(f"shrinking, now {len(trial.neighbors)} nodes", self.report.runs)

    def conclude(self) -> SearchReport:
        report = self.report
        if self._failure:
            report.counterexample = self._case(*self._failure)
        if self._worst:
            value, trial = self._worst
            report.worst = self._case(trial, Finding(PASSED, value=value))
        if self._adversary:
            report._covered.append(("adversary", self._adversary.coverage))
        if report.skipped:
            report._covered.append(
                ("skipped", f"{report.skipped:,} runs, such as: {self._refusal}")
            )
        return report

    def _case(self, trial: Trial, finding: Finding) -> Case:
        choices = {name: v for name, v in trial.choices().items() if (name, v) != ("seed", 0)}
        options = {name: v for name, v in self._keywords.items() if name != "seed"} | choices
        result = None
        if finding.kind not in (HUNG, DIED):  # which would do the same to this process
            result = attempt(self._algorithm, self._options, trial)[1]
        is_numbered = list(trial.names) == list(range(len(trial.neighbors)))
        argument = trial.argument or (spec_of(trial.neighbors) if is_numbered else None)
        job: Job = replace(
            self.job,
            site=Site(Parcel("", argument), "", None),
            options=self.job.options.with_choices(trial.choices()),
        )
        graph, spec = as_graph(trial.network()), argument or "a graph that was given"
        return Case(
            graph, options, job.command(job.flags()), result, spec, finding.reason, finding.value
        )
