"""Deciding whether labels exist, with a SAT solver that knows the channel and learns the nodes.

The solver proposes labels that do not fail as far as it knows. They are run in the real emulator.
If they fail, the histories of that run join the clauses, and the solver is asked again. When it can
propose none, none exist; `encoding.py` says why.
"""

from collections.abc import Generator, Hashable, Iterable, Sequence
from typing import Any

from radioactors.medium.channels.links import BeepChannel, DirectedChannel, RadioChannel
from radioactors.medium.requests import Stop
from radioactors.runs.callbacks import AFTER_THE_RUN, BEFORE_THE_RUN
from radioactors.runs.labelings.attempts import Attempts, FailedAttempt
from radioactors.runs.labelings.encoding import ChannelModel, Encoding
from radioactors.runs.labelings.histories import ContradictionError, History, HistoryTree, key_of
from radioactors.runs.labelings.proof import Box
from radioactors.runs.problem import Problem
from radioactors.runs.record import RunRecord, Status
from radioactors.tasks import broadcast, gather, leader, mis, size
from radioactors.workers.server import heartbeat

_MOST_LABELS = 64
_MOST_CLAUSES = 5_000_000
_MOST_IN_AN_OBSTACLE = 12
_CONFLICTS_AT_A_TIME = 2000
# Work is counted in runs of the network. One takes about as long as this many of each, for a node.
_CLAUSES_IN_A_RUN = 20
_CONFLICTS_IN_A_RUN = 0.5
_JUDGE_EACH_OUTPUT_ALONE = (broadcast.check, size.check, gather.check_gossip)
_SAME_FOR_ALL_LABELINGS = {*BEFORE_THE_RUN, "inputs", "crashed", "wake", "jammed"}


def can_express(problem: Problem, box: Box) -> bool:
    """Whether the clauses can say what this run's channel does."""
    conditions = problem.conditions
    is_disturbed = conditions.crashes or conditions.wake or conditions.dormant or conditions.jammed
    is_known = type(conditions.channel) in (RadioChannel, BeepChannel, DirectedChannel)
    is_small = max(map(len, box)) <= _MOST_LABELS and problem.network.limits is None
    return is_known and is_small and conditions.frequencies == 1 and not is_disturbed


class SatProof:
    """One such search, which is made a step at a time."""

    def __init__(self, attempts: Attempts, box: Box) -> None:
        self.is_proved = False
        """Whether no labeling works."""
        self.obstacle: Sequence[int] = ()
        """If so, a few nodes that no labeling can serve together, if the solver can name them."""
        self._attempts = attempts
        self._problem = attempts.problem
        self._box = box
        self._endings: dict[tuple[int, Hashable], int] = {}
        self._trees: dict[int, tuple[HistoryTree, list[int]]] = {}  # with the nodes that share each
        by_input: dict[Hashable, tuple[HistoryTree, list[int]]] = {}
        for node in range(len(box)):
            key = key_of(self._problem.inputs.get(node)) or node
            self._trees[node] = by_input.setdefault(key, (HistoryTree(), []))
            self._trees[node][1].append(node)

    def steps(self) -> Generator[FailedAttempt | Sequence[str] | None, None, None]:
        """Yield each failed attempt, and then a labeling that works, or `None` after other work.

        To end without a labeling proves nothing, unless `is_proved` is then set.
        """
        from pysat.solvers import Cadical195

        with Cadical195() as solver:
            self._solver = solver
            self._encoding = Encoding(
                _channel_model(self._problem), self._box, self._attempts.deadline, solver.add_clause
            )
            while self._encoding.clauses < _MOST_CLAUSES:
                is_satisfiable = self._solve([self._encoding.all_served, *self._encoding.served])
                if is_satisfiable is None:
                    yield None
                    continue
                if not is_satisfiable:
                    self.is_proved = True
                    self.obstacle = self._find_obstacle()
                    return
                labels = self._guess()
                failed = self._attempts.try_labels(labels, is_recorded=True)
                yield failed or labels
                if not (failed and self._learn_from(failed)):
                    return

    def _solve(self, assumptions: Sequence[int]) -> bool | None:
        """`None` means that the solver has not finished yet."""
        before = self._solver.accum_stats()["conflicts"]
        self._solver.conf_budget(_CONFLICTS_AT_A_TIME)
        answer: bool | None = self._solver.solve_limited(assumptions)
        conflicts = self._solver.accum_stats()["conflicts"] - before
        self._attempts.spent += conflicts / _CONFLICTS_IN_A_RUN / len(self._box)
        heartbeat()
        return answer

    def _guess(self) -> list[str]:
        model = self._solver.get_model()
        return [
            next(label for label, variable in labels.items() if model[variable - 1] > 0)
            for labels in self._encoding.labels
        ]

    def _learn_from(self, failed: FailedAttempt) -> bool:
        """Add what this run has shown. Returns whether that is anything, and can be trusted."""
        encoding = self._encoding
        before = encoding.clauses
        record = failed.record
        # A run with another message says nothing of the histories, which are those of the first.
        if record and record.problem is self._problem:
            try:
                self._forbid_wrong_outputs(record, self._learn_histories(failed, record))
            except ContradictionError:
                return False
        if failed.is_final:  # This holds whatever the cause, even one that no clause can express.
            chosen = zip(encoding.labels, failed.labels, strict=True)
            encoding.forbid_together(labels[label] for labels, label in chosen)
        self._attempts.spent += (encoding.clauses - before) / _CLAUSES_IN_A_RUN / len(self._box)
        return encoding.clauses > before

    def _learn_histories(self, failed: FailedAttempt, record: RunRecord) -> dict[int, int]:
        """Returns, for each node that stopped, the variable that says that it ends as it did."""
        encoding = self._encoding
        transcripts = failed.transcripts
        assert transcripts is not None
        # Two more rounds show whether the run is stuck. A run that never ends must not set it.
        horizon = min(record.rounds + 2, self._attempts.short_patience // 4)
        while encoding.horizon < horizon and encoding.clauses < _MOST_CLAUSES:
            encoding.extend_to(encoding.horizon + 1)
            heartbeat()
        endings = {}
        for node, label in enumerate(failed.labels):
            tree, alike = self._trees[node]
            known = len(tree.histories)
            transcript = transcripts.steps[node], transcripts.replies[node]
            path = list(tree.learn(label, *transcript, encoding.horizon))
            for history in tree.histories[known:]:
                encoding.add_history(history, alike)
                self._connect_to_its_ending(history, alike)
            if path and isinstance(path[-1].request, Stop):
                endings[node] = self._endings[node, self._ending_of(path[-1])]
            heartbeat()
        return endings

    def _connect_to_its_ending(self, history: History, nodes: Iterable[int]) -> None:
        ending = self._ending_of(history)
        for node in nodes if isinstance(history.request, Stop) else ():
            known = self._endings.get((node, ending))
            self._endings[node, ending] = self._encoding.ends_in(node, history, known)

    def _ending_of(self, history: History) -> Hashable:
        """What the check can see of a node that stops with this history."""
        asks = self._problem.callbacks.check.asks
        label = history.label if "labels" in asks else None
        round = history.round if "stop_rounds" in asks else None
        return history if history.value is None else (history.value, label, round)

    def _forbid_wrong_outputs(self, record: RunRecord, endings: dict[int, int]) -> None:
        """Forbid as small a part of the outputs as is known to make the check fail."""
        problem = self._problem
        check = problem.task.check
        forbid = self._encoding.forbid_together
        wrong = [node for node in record.faults if node in endings]
        if any(check is each for each in _JUDGE_EACH_OUTPUT_ALONE):
            for node in wrong:
                forbid([endings[node]], node)
        if record.status is not Status.WRONG or len(endings) < len(self._box):
            return
        if check is mis.check:
            for node in wrong:
                forbid(map(endings.__getitem__, [node, *problem.network.neighbors[node]]), node)
        leaders = [node for node in wrong if record.outcome.outputs[node] is True]
        if check is leader.check and len(leaders) > 1:
            for node in leaders[1:]:
                forbid([endings[leaders[0]], endings[node]])
        unseen = problem.callbacks.check.asks.keys() - {"labels", "stop_rounds"}
        if unseen <= _SAME_FOR_ALL_LABELINGS | (problem.params.keys() - {*AFTER_THE_RUN}):
            forbid(endings.values())

    def _find_obstacle(self) -> list[int]:
        """Nodes that cannot all be served, none of which can be left out, as far as is known."""
        node_of = {variable: node for node, variable in enumerate(self._encoding.served)}
        if self._solve(list(node_of)) is not False:
            return []
        core = sorted(self._solver.get_core() or ())
        needed: list[int] = []
        while core and len(needed) <= _MOST_IN_AN_OBSTACLE:
            variable = core.pop()
            if self._solve([*needed, *core]) is False:
                smaller = set(self._solver.get_core() or ())
                core = [each for each in core if each in smaller]
            else:
                needed.append(variable)
        is_small = len(needed) <= _MOST_IN_AN_OBSTACLE
        return sorted(map(node_of.__getitem__, needed)) if is_small else []


def _channel_model(problem: Problem) -> ChannelModel:
    conditions = problem.conditions
    network = problem.network
    senders = network.neighbors
    if network.directed:
        graph: Any = network.build()
        senders = [list(map(network.find, graph.predecessors(name))) for name in network.names]
    detection = conditions.collision_detection, conditions.sender_detection
    return ChannelModel(senders, conditions.channel.beeps, *detection)
