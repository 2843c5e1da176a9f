"""A finished search in words. It is built once, from the configuration and the ledger."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from radioactors.claims.chances import EXCESS, SCREENING
from radioactors.claims.claims import Comparison, number, read_claim
from radioactors.claims.conditions import FAILURE
from radioactors.claims.evidence import EXCESS_OF_A_MEAN, RAREST_RUN, Evidence
from radioactors.medium.channels.channel import full_name
from radioactors.medium.channels.specs import is_built_in
from radioactors.runs.labelings.forced import why_forced
from radioactors.runs.problem import channel_for, oracle_sees_inputs
from radioactors.runs.spec import RunSpec
from radioactors.searches.adversary import Adversary, spares_the_root
from radioactors.searches.cases import CaseRecord, build_case, estimate_in_words
from radioactors.searches.config import SearchConfig
from radioactors.searches.counting import ALIKE_RUNS
from radioactors.searches.ledger import ClaimTotals, ExitReason, Ledger, NetworkState
from radioactors.searches.space import (
    MOST_EXHAUSTED,
    MOST_WITH_FAULTS_IN_EVERY_ORDER,
    USUALLY_EXHAUSTED,
)
from radioactors.searches.verdict import (
    Outcome,
    SearchVerdict,
    decide,
    exhausted_size,
    faults_exhausted_size,
)
from radioactors.support.display import cell, counted, networks_of, shorten
from radioactors.tasks.random_inputs import MOST_WITH_ALL_INPUTS

Row = tuple[str, ...]


@dataclass(frozen=True)
class Summary:
    """The verdict of a search, its cases and its text. `SearchReport` is the public view of one."""

    verdict: SearchVerdict
    statement: str
    """The verdict in words, unless there is a counterexample."""
    headline: str
    exhausted: int
    undecided: int
    counterexample: CaseRecord | None
    worst: CaseRecord | None
    estimates: list[dict[str, Any]]
    """For each statistical claim, the network that came closest to breaking it."""
    read: list[str]
    """How each file or pipe was read."""
    covered: list[Row]
    claims: list[dict[str, Any]]
    """How close each claim came to being broken."""
    other_rows: list[Row]
    notes: list[str]

    @property
    def rows(self) -> list[Row]:
        rows: list[Row] = [("read", line) for line in self.read]
        if self.counterexample:
            rules = [
                row for row in self.covered if row[0] in ("adversary", "may crash", "it knows")
            ]
            return rows + self.counterexample.rows + rules
        rows += [*self.covered, *(("claim", claim["text"]) for claim in self.claims)]
        return rows + self.other_rows + (self.worst.rows if self.worst else [])

    @property
    def remarks(self) -> list[str]:
        """The sentences below the table. One that is indented is a command."""
        remarks = list(self.notes)
        if self.verdict.outcome is Outcome.PASSED:
            remarks.append("This is no proof for any other network, order of nodes or seed.")
        case = self.counterexample or self.worst
        if case and case.example.failures != 0 and case.single_run_command:
            which = "one run that fails" if case.record and not case.record.ok else "one such run"
            if case.example.failures is None:
                which = "the run with the greatest value"
            remarks += [f"To see {which}:", f"  {case.single_run_command}"]
        if case and case.command:
            what = "count" if case.single_run_command else "run"
            remarks += [f"To repeat that {what}:", f"  {case.command}"]
        return remarks


def summarize(config: SearchConfig, ledger: Ledger) -> Summary:
    verdict = decide(ledger)
    exhausted = exhausted_size(ledger)
    counterexample = build_case(ledger.counterexample, config) if ledger.counterexample else None
    worst = build_case(ledger.ranking.worst, config) if ledger.ranking.worst else None
    undecided = ledger.undecided_runs if counterexample else len(ledger.undecided())
    covered = _coverage(config, ledger, exhausted)
    if not (counterexample or config.finds_labels):
        covered += _rows_on_the_counts(ledger, exhausted if config.has_statistical_claims else 0)
    covered += _rows_on_the_model(config)
    if config.adversary:
        covered += _rows_on_the_faults(config.adversary, config, ledger)
    statement = _statement(config, ledger, verdict)
    return Summary(
        verdict=verdict,
        statement=statement,
        headline=f"{config.callbacks.algorithm.name}: {_headline(ledger, statement, undecided)}",
        exhausted=exhausted,
        undecided=undecided,
        counterexample=counterexample,
        worst=worst,
        read=config.user_networks.read if config.user_networks else [],
        covered=covered,
        estimates=[_as_dict(*each.tightest) for each in ledger.counts.values() if each.tightest],
        claims=[] if counterexample else [_closeness(claim, ledger) for claim in ledger.closest],
        other_rows=_other_rows(config, ledger, exhausted),
        notes=_notes(config, ledger, counterexample, worst),
    )


def _statement(config: SearchConfig, ledger: Ledger, verdict: SearchVerdict) -> str:
    runs = counted(ledger.tested, "run")
    if example := ledger.unconfirmed:
        nodes = counted(len(example.spec.names), "node")
        so_far = f"a run failed on {nodes}, and was not yet confirmed: {example.finding.reason}"
    elif config.finds_labels:
        so_far = f"labels exist in all {counted(ledger.tested, 'case')}"
    elif config.has_statistical_claims or config.seeks_a_rate or ledger.tolerated_failures:
        so_far = f"no counterexample in {runs}"  # Some of them may have failed by right.
    else:
        so_far = f"no failure in {runs}"
    if ledger.exit_reason is not ExitReason.FINISHED:
        return f"{verdict.reason}. Until then: {so_far}"
    return verdict.reason or so_far


def _headline(ledger: Ledger, statement: str, undecided: int) -> str:
    if example := ledger.counterexample:
        nodes = counted(len(example.spec.names), "node")
        return f"FAILED on a network of {nodes}: {example.finding.reason}"
    parts = [statement]
    if ledger.skipped_runs:
        parts.append(f"{ledger.skipped_runs:,} skipped")
    if undecided:
        parts.append(f"{counted(undecided, 'network')} undecided")
    return "; ".join(parts)


def _coverage(config: SearchConfig, ledger: Ledger, exhausted: int) -> list[Row]:
    rows: list[Row] = []
    if exhausted:
        runs = sum(stage.tested for stage in ledger.stages if 0 < stage.size <= exhausted)
        what = config.space.coverage(exhausted, in_every_order=not config.fixed_trials)
        rows.append(("exhausted", f"{what} ({counted(runs, 'run')})"))
    tested: Counter[tuple[str, str]] = Counter()  # Several stages may share a row.
    for stage in ledger.stages:
        if stage.description and stage.tested:
            tested[stage.name, stage.description] += stage.tested
    rows += [(name, f"{what} ({counted(runs, 'run')})") for (name, what), runs in tested.items()]
    if config.space.has_equal_inputs and ledger.tested:
        tiny = counted(MOST_WITH_ALL_INPUTS, "node")
        rows.append(
            ("inputs", f"all of two values on up to {tiny}, and random ones on all networks")
        )
    if config.user_networks and ledger.tested:
        others = "no other was tried"
        if shuffled := config.user_networks.shuffled_members:
            others = f"{counted(shuffled, 'run')} had a random one"
        rows.append(("order", f"each network kept its own order of nodes, and {others}"))
    return rows


def _rows_on_the_faults(adversary: Adversary, config: SearchConfig, ledger: Ledger) -> list[Row]:
    """The adversary's rules, and where every choice of its faults was tried."""
    nouns = {"crash": ("crash", "crashes"), "jam": ("jammed round", "jammed rounds")}
    nouns["wake"] = "late start", "late starts"
    budgets = (f"{n} {nouns[kind][n != '1']}" for kind, n in adversary.budgets.items())
    rows: list[Row] = [("adversary", f"up to {' and '.join(budgets)}")]
    if "crash" in adversary.budgets:
        who = "any node, the root too"
        if spares_the_root(config.callbacks):
            who = "any node but the root or the sources, which the task needs"
        rows.append(("may crash", f"{who}; some node survives, and the living stay connected"))
    if ledger.has_seen_coins:
        knows = (
            "the coins, so one unlucky seed defeats the algorithm; a claim on failure hides them"
        )
        if adversary.is_oblivious:
            knows = (
                "no coins: faults are fixed before seeds are drawn. Each choice got one seed, and "
                "was counted if that run failed. The power is for one random choice on a network"
            )
        rows.append(("it knows", knows))
    coverage = ledger.fault_coverage
    complete = faults_exhausted_size(ledger)
    where = [f"every network of up to {counted(complete, 'node')}"] if complete else []
    if complete > MOST_WITH_FAULTS_IN_EVERY_ORDER:
        where[0] += f" (up to {MOST_WITH_FAULTS_IN_EVERY_ORDER}, in every order)"
    if others := [size for size in coverage.sizes if size > complete]:
        where.append(networks_of(others))
    if where:
        limits = [f"on {', and on '.join(where)}"]
        if "wake" in adversary.budgets:
            limits.append("late starts only until the run would end")
        if "jam" in adversary.budgets and config.callbacks.task_asks("jammed"):
            limits.append("jammed rounds only until the run ends")
        rows.append(("every choice", "; ".join(limits)))
    if 0 not in coverage.complete_sets:
        rows.append(("sampled faults", f"on all {'other ' * bool(where)}networks"))
    return rows


def _rows_on_the_model(config: SearchConfig) -> list[Row]:
    """What the algorithm had beyond the usual model, without the user's asking for it."""
    algorithm = config.callbacks.algorithm
    options = config.options
    facts = []
    channel = channel_for(algorithm, options)
    if options.channel is None and (str(channel) != "radio" or not is_built_in(channel)):
        facts.append(f"the algorithm brings its own channel, {full_name(channel)}")
    if algorithm.collision_detection and not options.collision_detection:
        facts.append("the algorithm asks for collision detection")
    if config.callbacks.inputs and oracle_sees_inputs(config.callbacks, options):
        what = "message" if config.callbacks.task_asks("message") else "inputs"
        facts.append(f"the oracle is told the {what}, and so its labels may hold the answer")
    return [("model", fact) for fact in facts]


def _rows_on_the_counts(ledger: Ledger, exhausted: int) -> list[Row]:
    """What a pass has shown of the statistical claims, and what it has not."""
    rows: list[Row] = []
    passed = [entry.nodes for entry in ledger.entries(NetworkState.PASSED)]
    where = [f"any network of up to {counted(exhausted, 'node')}"] if exhausted else []
    if larger := [size for size in passed if size > exhausted]:
        where.append(networks_of(larger))
    for claim, totals in ledger.counts.items():
        if estimate := _estimate(claim, totals):
            rows.append(("claim", f"{claim}: {estimate}"))
        if totals.vacuous:
            networks = counted(totals.vacuous, "network")
            rows.append(("claim", f"{claim} allows anything on {networks}, so says nothing there"))
        if totals.absolute:
            networks = counted(totals.absolute, "network")
            why = "no run was seen to break it, and no count could confirm it"
            rows.append(("claim", f"{claim} has a bound of 0 on {networks}: {why}"))
        if totals.tightest:
            rows.append(("power", f"{_power(totals)} on {', or '.join(where)}"))
        if totals.is_a_mean and totals.fewest_trials < math.inf:
            # A kind of run that has this chance turns up in so many runs 199 times in 200.
            rarest = math.floor(1 / -math.expm1(-SCREENING[0] / totals.fewest_trials))
            rows.append(("not seen", f"runs rarer than 1 in {rarest:,}, which may carry any mean"))
    if ledger.presumed:
        why = f"{ALIKE_RUNS} runs on each were alike, and drew from no generator"
        networks = counted(ledger.presumed, "network")
        rows.append(("assumed", f"that the algorithm is deterministic on {networks}, since {why}"))
    if undecided := [entry.nodes for entry in ledger.undecided()]:
        advice = "name one, with --trials N, to count for longer"
        rows.append(("undecided", f"{networks_of(undecided)}; {advice}"))
    for entry in ledger.entries(NetworkState.SUSPECT)[:1]:
        command = entry.spec.command("search") or "search the graph that was given, alone"
        rows.append(("to decide one", command))
    return rows


def _estimate(claim: str, totals: ClaimTotals) -> str:
    """A mean is given where it came closest to its bound, and a rate over all the counts."""
    if totals.is_a_mean and totals.tightest:
        evidence, spec = totals.tightest
        bound = number(float(f"{evidence.bound:.4g}"))
        return f"{estimate_in_words(evidence)}, where it allows {bound}, on {_place(spec)}"
    if totals.is_a_mean or not totals.trials:
        return ""
    what = "failed" if read_claim(claim).subject == FAILURE else "met the condition"
    return (
        f"{totals.total:,.0f} of {counted(totals.trials, 'counted run')} {what}, a rate of "
        f"{totals.total / totals.trials:.3g}, where it allows "
        f"{totals.allowed_total / totals.trials:.3g} on average"
    )


def _as_dict(evidence: Evidence, spec: RunSpec) -> dict[str, Any]:
    return {
        "claim": evidence.claim,
        "estimate": evidence.mean,
        "interval": evidence.interval(),
        "bound": evidence.bound,
        "trials": evidence.trials,
        "network": spec.network_spec,
        "nodes": len(spec.names),
    }


def _power(totals: ClaimTotals) -> str:
    excess = f"{EXCESS} times the claimed rate (or halfway from it to 1)"
    if totals.is_a_mean:
        excess = f"{EXCESS_OF_A_MEAN} times the claimed mean, even from 1 run in {RAREST_RUN},"
    if totals.least_power >= 0.99:
        return f"{excess} would be found 99 times in 100"
    if totals.is_a_mean:
        return f"{excess} would pass at most once in 200"
    times = counted(math.floor(100 * totals.least_power), "time")
    return f"{excess} would pass at most once in 200, but be found as seldom as {times} in 100,"


def _place(spec: RunSpec) -> str:
    name = shorten(spec.network_spec or "a given graph", 50)
    root = f" from root {spec.options['root']}" if "root" in spec.options else ""
    return f"{counted(len(spec.names), 'node')}, {name}{root}"


def _closeness(claim: str, ledger: Ledger) -> dict[str, Any]:
    """How close one claim came to being broken, so that a loose constant shows.

    Most claims are tight on one or two nodes, so the larger half of the sizes is reported as well.
    """
    by_size = ledger.closest[claim]

    def closest_from(least: int) -> tuple[Comparison, RunSpec]:
        runs = (run for size, run in sorted(by_size.items()) if size >= least)
        return max(runs, key=lambda run: run[0].closeness or 0)

    comparison, spec = closest_from(0)
    size = len(spec.names)
    closeness = comparison.closeness
    how = "holds" if closeness is None else f"came to {closeness:.0%} of its bound"
    text = f"{comparison.claim} {how}: {comparison.sides} on {_place(spec)}"
    large = max(by_size) // 2 + 1
    on_large = closest_from(large)[0].closeness
    if on_large is not None and on_large != closeness:
        text += f"; from {counted(large, 'node')} up, to {on_large:.0%}"
    judged = None
    if any(each.text == claim for each in ledger.goal.claims):
        judged = ledger.right_runs - ledger.runs_without_value[claim]
        if judged < ledger.right_runs:
            text += f"; it had a value in only {judged:,} of {counted(ledger.right_runs, 'run')}"
    place = {
        "judged": judged,
        "closeness": closeness,
        "network": spec.network_spec,
        "nodes": size,
        "text": text,
    }
    return comparison.to_dict() | place


def _other_rows(config: SearchConfig, ledger: Ledger, exhausted: int) -> list[Row]:
    """The rows on what was skipped or left out, and on the worst case."""
    rows: list[Row] = []
    if ledger.skipped_runs:
        runs = counted(ledger.skipped_runs, "run")
        rows.append(("skipped", f"{runs}, the first because {ledger.first_refusal}"))
    for reason, count in config.user_networks.left_out.items() if config.user_networks else ():
        rows.append(("left out", f"{counted(count, 'network')}, {reason}"))
    if worst := ledger.ranking.worst:
        if config.adversary:
            exhausted = min(exhausted, faults_exhausted_size(ledger))
        by_size = sorted(ledger.ranking.by_size.items())
        if exact := [f"{size}: {cell(value)}" for size, value in by_size if size <= exhausted]:
            rows.append(("worst by size", ", ".join(exact)))
        measure = config.worst if isinstance(config.worst, str) else "value"
        found = f"{cell(worst.finding.value)}, on {counted(len(worst.spec.names), 'node')}"
        rows.append((f"worst {measure}", found))
    return rows


def _notes(
    config: SearchConfig,
    ledger: Ledger,
    counterexample: CaseRecord | None,
    worst: CaseRecord | None,
) -> list[str]:
    notes = list(ledger.remarks)
    if case := counterexample:
        notes += [why_forced(case.record) if case.record else "", ledger.blame.remark]
        # The reason for having no command may include an earlier note, as that on a generator.
        notes = [note for note in notes if note not in case.why_no_command]
        notes.append(case.why_no_command)
    elif worst:
        notes.append(worst.why_no_command)
    is_complete = counterexample is None and exhausted_size(ledger) == config.exhaust
    if is_complete and USUALLY_EXHAUSTED <= config.exhaust < MOST_EXHAUSTED:
        more = f"--exhaust {config.exhaust + 1}"
        if config.finds_labels and not config.runs:
            more += ", or --runs 1000 for hard and varied networks"
        notes.append(f"To go further, pass {more}.")
    return list(dict.fromkeys(filter(None, notes)))
