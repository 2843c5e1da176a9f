"""Marking one solution: search it, measure it, audit it, and make its page.

This runs in a clean process of the student's own, which may hang or die at any step. So what is
known so far is saved after each, for the teacher's process to pick up.
"""

import os
import pickle
import random
import re
import shlex
import sys
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from radioactors.algorithms.lookup import get_algorithm
from radioactors.audits.audit import audit_network
from radioactors.marking.exercise import Exercise
from radioactors.marking.marks import Mark
from radioactors.marking.pages import caption_of, plain_page
from radioactors.readers.loading import is_spec, load_network
from radioactors.readers.options import ReadOptions
from radioactors.runs.problem import validate_options
from radioactors.runs.results import Result
from radioactors.runs.spec import RunSpec, pack_network, spec_from, worker_config_for
from radioactors.searches.config import SearchConfig
from radioactors.searches.engine import run_search
from radioactors.searches.ledger import Ledger
from radioactors.searches.summary import Summary, summarize
from radioactors.searches.verdict import Outcome
from radioactors.support.display import shorten
from radioactors.support.errors import AmbiguityError, EmulationError, InputError
from radioactors.sweeps.jobs import figures_of
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.task import Task
from radioactors.workers.payloads import Payload
from radioactors.workers.pool import Batch, Pool
from radioactors.workers.processes import fork_the_template, templates_kept


class Submission(NamedTuple):
    """One student's solution, copied and ready to be marked."""

    exercise: Exercise
    mark: Mark
    path: Path
    """The copy that is run."""
    original: str
    """What names it in the teacher's commands."""
    workdir: Path
    """A folder beside those of the other students, for the copy and for what is saved."""

    def saved(self) -> tuple[Mark, str]:
        """The mark and the page, as far as they got."""
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            mark, page = pickle.loads((self.workdir / "mark").read_bytes())
            return mark, page
        return self.mark, ""


def examine(submission: Submission) -> None:
    with ExitStack() as stack:
        _keep_to_one_core(submission.workdir.parent, stack)
        fork_the_template()
        stack.enter_context(templates_kept())
        os.chdir(submission.path.parent)
        examiner = _Examiner(submission)
        try:
            examiner.examine()
        except InputError as error:
            examiner.give_up(error)


class _Examiner:
    def __init__(self, submission: Submission) -> None:
        self._submission = submission
        self._exercise = submission.exercise
        self._mark = submission.mark
        self._summary: Summary | None = None  # of the search that decided the verdict

    def examine(self) -> None:
        spec = self._order()
        if objection := self._objection_to(spec):
            self._mark.verdict = "other model"
            self._mark.details = objection
        else:
            self._judge(spec)
            self._save()
            self._measure_and_audit(spec)
        self._save()

    def give_up(self, error: InputError) -> None:
        if self._mark.verdict != "fails":
            self._mark.verdict = "several" if isinstance(error, AmbiguityError) else "broken"
            self._mark.details = str(error)
            self._mark.correct = None
            self._mark.kept = {}
        self._save()

    def _order(self) -> RunSpec:
        """The solution under the teacher's rules alone, with no claims yet."""
        _, colon, member = self._exercise.file.partition(":")
        given = f"{self._submission.path.name}{colon}{member}"
        algorithm = _without_own_rules(get_algorithm(given))
        spec = spec_from(given, algorithm, self._exercise.options, ReadOptions())
        spec = spec._replace(algorithm=_stripped(spec.algorithm, algorithm))
        if isinstance(task := spec.options.get("task"), Payload):
            spec = spec.changed(task=_stripped(task, _without_own_rules(task.open())))
        return spec

    def _objection_to(self, spec: RunSpec) -> str:
        algorithm, options = spec.algorithm_and_options()
        if algorithm.collision_detection and not options.collision_detection:
            return "it asks for collision detection"
        # A check is handed any parameter that it names, so that would let a student set its terms.
        callbacks, params = validate_options(algorithm, options)
        for name in sorted(params.keys() - (options.params or {}).keys()):
            if callbacks.task_asks(name) and name not in ("root", "sources", "message", "seed"):
                return f"its parameter {name} would change what the task's check is given"
        return ""

    def _judge(self, spec: RunSpec) -> None:
        """Search until no claim is broken, and drop each that is, so that every one is judged."""
        mark = self._mark
        claims = list(self._exercise.claims)
        while True:
            ledger, summary = self._search(spec.changed(claims=claims or None))
            if (case := summary.counterexample) is None:
                break
            if self._summary is None:
                self._summary = summary
                mark.verdict = "fails"
                mark.details = f"{case.example.finding.reason}, on {case.network_spec}"
                mark.command = case.command
            if case.broken_claim not in claims:
                mark.correct = False
                return
            mark.kept[case.broken_claim] = False
            claims.remove(case.broken_claim)
            self._save()
        if _is_a_full_pass(ledger, summary):
            mark.correct = True
            mark.kept = dict.fromkeys(claims, True) | mark.kept
        if self._summary is None:
            self._summary = summary
            mark.details = summary.statement
            mark.verdict = "passes" if summary.verdict.outcome is Outcome.PASSED else "undecided"
            if ledger.skipped_runs:  # Otherwise refusing every hard network would be a way to pass.
                mark.verdict = "refuses"
                skipped = f"{ledger.skipped_runs:,} of {ledger.runs:,} runs"
                mark.details = f"{skipped}: {ledger.first_refusal}"

    def _search(self, spec: RunSpec) -> tuple[Ledger, Summary]:
        """The search, unless it passes and the run on the exercise's own network does not."""
        exercise = self._exercise

        def search(**scope: Any) -> tuple[Ledger, Summary]:
            config = SearchConfig(base=spec, time_limit=exercise.time_limit, workers=1, **scope)
            ledger = run_search(config)
            return ledger, summarize(config, ledger)

        among = None if exercise.among is None else list(exercise.among)
        wide = search(networks=among, nodes=exercise.nodes, runs=exercise.runs)
        if not _is_a_full_pass(*wide):
            return wide
        ledger, summary = search(networks=[exercise.network], runs=1, draws_inputs=False)
        return (ledger, summary) if ledger.counterexample or ledger.skipped_runs else wide

    def _measure_and_audit(self, spec: RunSpec) -> None:
        mark = self._mark
        name = self._exercise.network
        spec = spec.on(
            Payload(name, name) if is_spec(name) else pack_network(name, load_network(name))
        )
        with Pool(worker_config_for([spec], figures_of.__module__), workers=1) as pool:
            batch = Batch(spec.code, figures_of, [(0, spec)], self._exercise.time_limit)
            ((_, figures),) = pool.outcomes([batch])
        is_measured = isinstance(figures, dict) and figures["labeling"] in (None, "found")
        if is_measured and figures["ok"]:
            mark.rounds = figures["rounds"]
            mark.label_bits = figures["label_bits"]
            mark.distinct_labels = figures["distinct_labels"]
        # A run that hangs, raises or goes on to the round limit cannot be replayed in good time.
        if is_measured and not figures["raised"] and not figures.get("hit_round_limit"):
            self._audit(spec)
        if mark.audit != "passes" and mark.verdict != "fails":
            self._withhold_the_pass()
        if mark.audit == "leaks":  # the costs of an algorithm that cheats say nothing
            mark.correct = False
            mark.kept = {c: False for c, kept in mark.kept.items() if not kept}

    def _audit(self, spec: RunSpec) -> None:
        mark = self._mark
        try:
            audit = audit_network(*spec.opened(), sample=None)
        except (InputError, EmulationError) as error:
            mark.audit = "undecided"
            mark.details = f"{mark.details}; audit: {error}"
            return
        mark.audit = "passes" if audit.ok else "leaks" if audit.findings else "undecided"
        hidden = [f"an output holds a {kind}, which cannot be compared" for kind in audit.undecided]
        for remark in (*audit.findings[:1], *hidden, *audit.warnings):
            mark.details += f"; audit: {remark}"

    def _withhold_the_pass(self) -> None:
        mark = self._mark
        if mark.audit == "leaks":
            mark.verdict = "leaks"
        elif mark.verdict == "passes":
            mark.verdict = "undecided"
            mark.correct = None
            mark.kept = {}
            mark.details += "" if mark.audit else "; but its run could not be audited"

    def _save(self) -> None:
        """The teacher's copy of a command names the files as the teacher has them."""
        mark = replace(self._mark, details=self._tidied(self._mark.details))
        mark.command = mark.command and self._respelled(mark.command, is_for_the_teacher=True)
        draft = self._submission.workdir / "draft"
        draft.write_bytes(pickle.dumps((mark, self._page(mark))))
        draft.replace(self._submission.workdir / "mark")

    def _page(self, mark: Mark) -> str:
        summary = self._summary
        lines = caption_of(mark, self._exercise)
        if summary is None or (case := summary.counterexample) is None:
            return plain_page(lines)
        opening = case.opening("", summary.remarks)
        lines += map(self._for_the_student, opening.caption[1:])
        if case.record is None:
            return plain_page(lines)
        return Result(case.record, lambda: opening._replace(caption=lines)).view().html

    def _for_the_student(self, line: str) -> str:
        is_a_command = line.startswith("  ")
        return f"  {self._respelled(line, False)}" if is_a_command else self._tidied(line)

    def _respelled(self, command: str, is_for_the_teacher: bool) -> str:
        program, verb, solution, *words = shlex.split(command)
        for full, typed in self._exercise.paths.items():
            name = typed if is_for_the_teacher else Path(typed).name
            words = [word.replace(full, name) for word in words]
        if is_for_the_teacher:
            solution = (
                self._submission.original + solution.rpartition(self._submission.path.name)[2]
            )
        return shlex.join([program, verb, solution, *words])

    def _tidied(self, text: str) -> str:
        """Without temporary folders and addresses, which would differ in the next marking."""
        for folder in (self._submission.path.parent, self._submission.workdir):
            text = text.replace(f"{folder}{os.sep}", "")
        for full, typed in self._exercise.paths.items():
            text = text.replace(full, Path(typed).name)
        return shorten(re.sub(r" at 0x[0-9a-f.]+", "", text), 600)


def _is_a_full_pass(ledger: Ledger, summary: Summary) -> bool:
    return summary.verdict.outcome is Outcome.PASSED and not ledger.skipped_runs


def _without_own_rules(thing: Any) -> Any:
    """An algorithm without what would let it judge itself, or a task without its claims."""
    if isinstance(thing, Task):
        return replace(thing, claims=())
    assert isinstance(thing, Algorithm)
    return replace(thing, claims=(), bound=None, metrics=None, channel=None)


def _stripped(payload: Payload, original: object) -> Payload:
    content = Payload.of_call(_open_stripped, payload).content
    return replace(payload, content=content, original=original)


def _open_stripped(payload: Payload) -> Any:
    thing = payload.open()
    # A solution that draws from the global generators must get the same mark each time too.
    random.seed(0)
    if numpy_random := sys.modules.get("numpy.random"):
        numpy_random.seed(0)
    return _without_own_rules(get_algorithm(thing) if isinstance(thing, str) else thing)


def _keep_to_one_core(locks: Path, stack: ExitStack) -> None:
    """Take a core that no other student has, so that whatever one starts slows down only them."""
    for core in sorted(os.sched_getaffinity(0)) if sys.platform == "linux" else ():
        with suppress(Timeout, OSError, NotImplementedError):
            stack.enter_context(FileLock(locks / f"core-{core}", timeout=0))
            os.sched_setaffinity(0, {core})
            return
