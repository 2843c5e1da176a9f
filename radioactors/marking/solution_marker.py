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
from radioactors.marking.pages import caption_of, lead_of, plain_page
from radioactors.marking.teachers_files import note_what_is_read
from radioactors.readers.loading import is_spec, load_network
from radioactors.readers.options import ReadOptions
from radioactors.runs.problem import oracle_sees_inputs, validate_options
from radioactors.runs.results import Result
from radioactors.runs.spec import RunSpec, pack_network, spec_from, worker_config_for
from radioactors.searches.config import SearchConfig
from radioactors.searches.engine import run_search
from radioactors.searches.ledger import Ledger
from radioactors.searches.summary import Summary, summarize
from radioactors.searches.verdict import Outcome
from radioactors.support.display import counted, shorten
from radioactors.support.errors import AmbiguityError, EmulationError, InputError, MachineError
from radioactors.support.files import explained, is_machine_fault
from radioactors.sweeps.jobs import measure_run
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

    @property
    def log_of_reads(self) -> Path:
        return self.workdir / "reads"

    def saved(self) -> tuple[Mark, str]:
        """The mark and the page, as far as they got."""
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            mark, page = pickle.loads((self.workdir / "mark").read_bytes())
            return mark, page
        return self.mark, ""


def mark_submission(submission: Submission) -> None:
    with ExitStack() as stack:
        _pin_to_one_core(submission.workdir.parent, stack)
        fork_the_template()
        stack.enter_context(templates_kept())
        os.chdir(submission.path.parent)
        marker = _SolutionMarker(submission)
        try:
            marker.mark()
        except MachineError:  # which is no fault of the student's
            raise
        except InputError as error:
            marker.give_up(error)
        except OSError as error:
            if not is_machine_fault(error):
                raise
            raise MachineError(f"cannot mark a solution: {error.strerror}") from None


class _SolutionMarker:
    """Fills in the mark of one submission, and saves it after each step."""

    def __init__(self, submission: Submission) -> None:
        self._submission = submission
        self._exercise = submission.exercise
        self._mark = submission.mark
        self._summary: Summary | None = None  # of the search that decided the verdict

    def mark(self) -> None:
        spec = self._build_spec()
        if mismatch := self._model_mismatch(spec):
            self._mark.verdict = "other model"
            self._mark.details = mismatch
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

    def _build_spec(self) -> RunSpec:
        """Return the spec of the solution under the teacher's rules alone, with no claims yet."""
        _, colon, member = self._exercise.file.partition(":")
        given = f"{self._submission.path.name}{colon}{member}"
        algorithm = _without_own_rules(get_algorithm(given))
        spec = spec_from(given, algorithm, self._exercise.options, ReadOptions())
        spec = spec._replace(algorithm=self._stripped(spec.algorithm, algorithm))
        task = spec.options.get("task")
        if isinstance(task, Payload):
            spec = spec.changed(task=self._stripped(task, _without_own_rules(task.open())))
        return spec

    def _stripped(self, payload: Payload, original: object) -> Payload:
        watched = tuple(self._exercise.paths), self._submission.log_of_reads
        content = Payload.of_call(_open_stripped, payload, *watched).content
        return replace(payload, content=content, original=original)

    def _model_mismatch(self, spec: RunSpec) -> str:
        """Return why the solution does not fit the exercise's model, or "" if it does."""
        algorithm, options = spec.algorithm_and_options()
        if algorithm.collision_detection and not options.collision_detection:
            return "it asks for collision detection"
        # A check is handed any parameter that it names, so that would let a student set its terms.
        callbacks, params = validate_options(algorithm, options)
        has_inputs = callbacks.inputs is not None or bool(options.inputs)
        if has_inputs and oracle_sees_inputs(callbacks, options):
            return "its oracle asks for the message or the inputs, which only the nodes may know"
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
            case = summary.counterexample
            if case is None:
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
                skipped = f"{ledger.skipped_runs:,} of {counted(ledger.runs, 'run')}"
                mark.details = f"{skipped}: {ledger.first_refusal}"

    def _search(self, spec: RunSpec) -> tuple[Ledger, Summary]:
        """Search the solution and, if it passes, also try the exercise's own network.

        That run has no adversary, and its result is returned only if it fails or is refused.
        """
        exercise = self._exercise

        def search(**settings: Any) -> tuple[Ledger, Summary]:
            config = SearchConfig(base=spec, time_limit=exercise.time_limit, workers=1, **settings)
            ledger = run_search(config)
            return ledger, summarize(config, ledger)

        among = None if exercise.among is None else list(exercise.among)
        wide = search(
            networks=among, nodes=exercise.nodes, runs=exercise.runs, budgets=exercise.adversary
        )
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
        if "find_labels" in spec.options:
            # Any working labels would be found otherwise, and not those that the claims ask for.
            claims = [claim for claim in self._exercise.claims if mark.kept.get(claim, True)]
            spec = spec.changed(claims=claims or None)
        with Pool(worker_config_for([spec], measure_run.__module__), workers=1) as pool:
            batch = Batch(spec.code, measure_run, [(0, spec)], self._exercise.time_limit)
            ((_, measures),) = pool.outcomes([batch])
        is_measured = isinstance(measures, dict) and measures["labeling"] in (None, "found")
        if is_measured and measures["ok"]:
            mark.rounds = measures["rounds"]
            mark.label_bits = measures["label_bits"]
            mark.distinct_labels = measures["distinct_labels"]
        # A run that hangs, raises or goes on to the round limit cannot be replayed in good time.
        if is_measured and not measures["raised"] and not measures.get("hit_round_limit"):
            self._audit(spec)
        if mark.audit == mark.verdict == "passes" and (small := self._exercise.small_network):
            self._audit_small_network(spec.on(Payload(small, small)), small)
        if mark.audit != "passes" and mark.verdict != "fails":
            self._withhold_the_pass()
        if mark.audit == "leaks":  # the costs of an algorithm that cheats say nothing
            mark.correct = False
            mark.kept = {c: False for c, kept in mark.kept.items() if not kept}

    def _audit(self, spec: RunSpec) -> None:
        mark = self._mark
        try:
            audit = audit_network(*spec.opened(), sample=None)
        except MachineError:
            raise
        except (InputError, EmulationError) as error:
            mark.audit = "undecided"
            mark.details = f"{mark.details}; audit: {error}"
            return
        if audit.ok:
            mark.audit = "passes"
        elif audit.findings:
            mark.audit = "leaks"
        else:
            mark.audit = "undecided"
        hidden = [f"an output holds a {kind}, which cannot be compared" for kind in audit.undecided]
        for remark in (*audit.findings[:1], *hidden, *audit.warnings):
            mark.details += f"; audit: {remark}"

    def _audit_small_network(self, spec: RunSpec, name: str) -> None:
        """Look for a leak that shows only on a tiny network.

        An audit that cannot be made here is not held against the student, since the teacher's
        options may name a node that this network lacks.
        """
        try:
            findings = audit_network(*spec.opened(), sample=None).findings
        except MachineError:
            raise
        except (InputError, EmulationError):
            return
        if findings:
            self._mark.audit = "leaks"
            self._mark.details += f"; audit on {name}: {findings[0]}"

    def _withhold_the_pass(self) -> None:
        mark = self._mark
        if mark.audit == "leaks":
            mark.verdict = "leaks"
        elif mark.verdict == "passes":
            mark.verdict = "undecided"
            mark.correct = None
            mark.kept = {}
            if not mark.audit:
                mark.details += "; but its run could not be audited"

    def _save(self) -> None:
        """Save the mark and the page as they are now, for the teacher's process to pick up."""
        mark = replace(self._mark, details=self._normalized(self._mark.details))
        mark.command = mark.command and self._with_readers_paths(
            mark.command, is_for_the_teacher=True
        )
        draft = self._submission.workdir / "draft"
        content = pickle.dumps((mark, self._page(mark)))
        with explained("write", draft):
            draft.write_bytes(content)
            draft.replace(self._submission.workdir / "mark")

    def _page(self, mark: Mark) -> str:
        summary = self._summary
        lines = caption_of(mark, self._exercise)
        if summary is None or summary.counterexample is None:
            return plain_page(lines)
        case = summary.counterexample
        opening = case.opening("", summary.remarks)
        sentence, *command = map(self._for_the_student, opening.caption)
        details = [*lines[1:], *map(self._for_the_student, opening.details)]
        opening = opening._replace(caption=[lead_of(mark, sentence), *command], details=details)
        if case.record is None:
            return plain_page([*opening.caption, *details])
        return Result(case.record, lambda: opening).view().html

    def _for_the_student(self, line: str) -> str:
        is_a_command = line.startswith("  ")
        return (
            f"  {self._with_readers_paths(line, False)}" if is_a_command else self._normalized(line)
        )

    def _with_readers_paths(self, command: str, is_for_the_teacher: bool) -> str:
        """Rewrite the paths in a command to those that the teacher, or the student, has."""
        program, verb, solution, *words = shlex.split(command)
        for full, typed in self._exercise.paths.items():
            name = typed if is_for_the_teacher else Path(typed).name
            words = [word.replace(full, name) for word in words]
        if is_for_the_teacher:
            solution = (
                self._submission.original + solution.rpartition(self._submission.path.name)[2]
            )
        return shlex.join([program, verb, solution, *words])

    def _normalized(self, text: str) -> str:
        """Remove temporary folders and addresses, which would differ in the next marking."""
        for folder in (self._submission.path.parent, self._submission.workdir):
            text = text.replace(f"{folder}{os.sep}", "")
        for full, typed in self._exercise.paths.items():
            text = text.replace(full, Path(typed).name)
        return shorten(re.sub(r" at 0x[0-9a-f.]+", "", text), 600)


def _is_a_full_pass(ledger: Ledger, summary: Summary) -> bool:
    return summary.verdict.outcome is Outcome.PASSED and not ledger.skipped_runs


def _without_own_rules(loaded: Any) -> Any:
    """An algorithm without what would let it judge itself, or a task without its claims."""
    if isinstance(loaded, Task):
        return replace(loaded, claims=())
    assert isinstance(loaded, Algorithm)
    return replace(loaded, claims=(), bound=None, metrics=None, channel=None)


def _open_stripped(payload: Payload, teachers_files: tuple[str, ...], log_of_reads: Path) -> Any:
    if teachers_files:
        note_what_is_read(teachers_files, log_of_reads)
    loaded = payload.open()
    # A solution that draws from the global generators must get the same mark each time too.
    random.seed(0)
    if numpy_random := sys.modules.get("numpy.random"):
        numpy_random.seed(0)
    return _without_own_rules(get_algorithm(loaded) if isinstance(loaded, str) else loaded)


def _pin_to_one_core(locks: Path, stack: ExitStack) -> None:
    """Take a core that no other student has, so that whatever one starts slows down only them."""
    for core in sorted(os.sched_getaffinity(0)) if sys.platform == "linux" else ():
        with suppress(Timeout, OSError, NotImplementedError):
            stack.enter_context(FileLock(locks / f"core-{core}", timeout=0))
            os.sched_setaffinity(0, {core})
            return
