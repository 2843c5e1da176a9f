"""The user's functions: the oracle, the check and the others, and what each may ask for.

As with pytest's fixtures, a function asks for something by having an argument of that name.
"""

import inspect
import warnings
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from inspect import Parameter
from typing import Any, Literal, NamedTuple

from radioactors.algorithms.theorems import theorems_of
from radioactors.claims.claims import Theorem, read_claim
from radioactors.networks.graph import Network
from radioactors.runs import parameters
from radioactors.support.errors import InputError, blame, unknown
from radioactors.tasks.algorithm import Algorithm
from radioactors.tasks.broadcast import at_sources
from radioactors.tasks.catalog import get_task
from radioactors.tasks.task import Task

BEFORE_THE_RUN = (
    *("root", "sources", "root_is_chosen", "message", "seed", "oracle"),
    *("repeat", "frequencies", "undisturbed", "params"),
)
"""What any of the functions may ask for. `Problem.fact` works these out."""
LOGGED_EVENTS = ("transmissions", "notes")
AFTER_THE_RUN = (
    *("outputs", "inputs", "labels", "stop_rounds", "crashed", "wake", "jammed", "energy"),
    *("first_heard", "receptions", "deliveries", *LOGGED_EVENTS),
)
"""What a check, a metric or a bound may ask for as well. `verdict.py` works these out."""

# How alike two names must be, by difflib's measure, to suggest a misspelling. `first_herd` and
# `first_heard` score 0.95, while `rounds` and `root` score 0.4.
_NEARLY = 0.85


class Facts(NamedTuple):
    """The things that a user's function may ask for. Each is worked out only if it is asked for."""

    names: Collection[str]
    get: Callable[[str], Any]


class Injector:
    """Calls a user's function, and turns whatever it raises into an error that names its `role`.

    The first `leading` arguments, such as the graph and the outputs, are passed by position. Each
    other argument is looked up by its name among the `Facts`.
    """

    def __init__(
        self, function: Callable[..., Any], leading: int, role: str, may_refuse: bool = False
    ) -> None:
        self.function = function
        self.role = role
        self._may_refuse = may_refuse
        try:
            arguments = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):  # some built-in functions have no signature
            arguments = []
        by_place = [p for p in arguments if p.kind <= Parameter.POSITIONAL_OR_KEYWORD][:leading]
        self.asks: Mapping[str, Parameter] = {
            p.name: p
            for p in arguments
            if p not in by_place and p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
        }
        self.needs = [name for name, p in self.asks.items() if p.default is Parameter.empty]
        """The arguments that have no default."""

    def require_among(self, on_offer: Collection[str]) -> None:
        for name in self.needs:
            if name not in on_offer:
                raise InputError(f"{self.role} asks for an {unknown('argument', name, on_offer)}")

    def warn_of_near_misses(self, on_offer: Collection[str]) -> None:
        """A misspelt argument that has a default would silently keep that default."""
        for name in self.asks:
            is_unmet = name not in on_offer and name not in self.needs
            if is_unmet and (close := get_close_matches(name, on_offer, n=1, cutoff=_NEARLY)):
                warnings.warn(
                    f"{self.role} has the argument {name!r}, which will keep its default; "
                    f"did you mean {close[0]!r}?",
                    stacklevel=2,
                )

    def __call__(self, network: Network, *arguments: object, facts: Facts) -> Any:
        on_offer, get = facts
        self.require_among(on_offer)
        keywords = {name: get(name) for name in self.asks if name in on_offer}
        graph = network.argument_for(self.function)
        try:
            return self.function(graph, *arguments, **keywords)
        except (Exception, SystemExit) as error:
            blame(self.role, error, self._may_refuse)


class Callbacks:
    """The functions of an algorithm and its task, each with what it asks for."""

    @staticmethod
    def of(algorithm: Algorithm, task: str | Task | None) -> "Callbacks":
        """The functions of this algorithm, judged by `task` if one is given.

        The last answer is reused, since reading signatures would be much of the cost of a tiny run.
        """
        global _last_callbacks
        last = _last_callbacks
        if last is None or last.algorithm is not algorithm or last.imposed_task is not task:
            last = _last_callbacks = Callbacks(algorithm, task)
        return last

    def __init__(self, algorithm: Algorithm, imposed_task: str | Task | None = None) -> None:
        task = get_task(imposed_task or algorithm.task)
        name = algorithm.name
        self.algorithm = algorithm
        self.task = task
        self.imposed_task = imposed_task

        def optional(function: Any, leading: int, role: str) -> Injector | None:
            return Injector(function, leading, role) if function else None

        self.oracle = Injector(algorithm.label, 1, f"the oracle of {name}", may_refuse=True)
        self.node = Injector(algorithm.node, 2, f"the node program of {name}")
        self.check = Injector(task.check, 2, f"the check of the task {task.name}")
        self.root = optional(task.root, 1, f"the root of the task {task.name}")
        self.inputs = optional(task.inputs, 1, f"the inputs of the task {task.name}")
        self.metrics = optional(algorithm.metrics, 2, f"the metrics of {name}")
        self.bound = optional(algorithm.bound, 1, f"the bound of {name}")
        self.parameters = parameters.declared(self.oracle.asks, self.node.asks)
        self.judges = [each for each in (self.check, self.metrics, self.bound) if each]
        asked = {name for judge in self.judges for name in judge.asks}
        self.is_a_broadcast = task.inputs is at_sources
        if self.is_a_broadcast:  # for the round in which its last node first heard
            asked.add("first_heard")
        self.receptions_wanted = _receptions_to_keep(asked)
        self.wants_event_log = not asked.difference(self.parameters).isdisjoint(LOGGED_EVENTS)
        self.theorems = theorems_of(algorithm)
        self.has_statistical_theorems = any(read_claim(t).is_statistical for t in self.theorems)
        own_claims = (claim for claim in algorithm.claims if not isinstance(claim, Theorem))
        self.claims = [*task.claims, *own_claims]
        # Any other argument of an oracle that has a default keeps it.
        own = [name for name, p in self.oracle.asks.items() if p.kind is p.KEYWORD_ONLY]
        self.for_oracle = {*parameters.FOR_ORACLES, *self.oracle.needs}
        self.for_oracle.update(name for name in own if name in self.parameters)
        for function in filter(None, (self.oracle, self.inputs)):
            function.warn_of_near_misses([*BEFORE_THE_RUN, *self.parameters, "inputs"])
        for function in self.judges:
            function.warn_of_near_misses([*BEFORE_THE_RUN, *self.parameters, *AFTER_THE_RUN])

    def task_asks(self, name: str) -> bool:
        return name in self.check.asks or (self.inputs is not None and name in self.inputs.asks)


_last_callbacks: Callbacks | None = None


def _receptions_to_keep(asked: Collection[str]) -> Literal["none", "first", "all", "with senders"]:
    if "deliveries" in asked:
        return "with senders"
    if "receptions" in asked:
        return "all"
    return "first" if "first_heard" in asked else "none"


def parameters_of(algorithm: Algorithm) -> dict[str, list[Any]]:
    """Each of its parameters, with its defaults."""
    return parameters.declared(
        Injector(algorithm.label, 1, "").asks, Injector(algorithm.node, 2, "").asks
    )
