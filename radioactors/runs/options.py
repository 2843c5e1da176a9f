"""The options of a run. Each is declared here, once, with its help, its flag and its kind.

Sweeps, audits, searches and the command line get their lists of options from these declarations.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import Enum, auto
from functools import cache
from numbers import Real
from typing import TYPE_CHECKING, Any, Self, TypedDict

from radioactors.algorithms.oracles.choices import check_choices, check_messages
from radioactors.claims.claims import claim_texts
from radioactors.medium.channels.channel import Channel
from radioactors.medium.channels.specs import channel_of
from radioactors.model.messages import Message
from radioactors.networks.limits import Limits
from radioactors.runs import parameters
from radioactors.runs.labelings import label_sets
from radioactors.support.errors import InputError, require_integer
from radioactors.support.files import PathLike
from radioactors.support.flags import (
    Flag,
    known_keywords,
    names_with,
    option,
    pairs_flag,
    whole_numbers,
)
from radioactors.support.introspection import copied
from radioactors.support.numpy_values import convert_fields, without_numpy
from radioactors.support.user_files import split_reference

if TYPE_CHECKING:
    from radioactors.tasks.task import Task


class Role(Enum):
    """What an option is about. Every option has one role."""

    INSTANCE = auto()
    """It picks one run of many on a network: the seed, the root, or what the nodes are given."""
    ALGORITHM = auto()
    """It says what is solved, or with which parameters, and so means the same on any network."""
    CHANNEL = auto()
    """It is part of the model of communication, and also means the same on any network."""
    DISTURBANCE = auto()
    """It makes a right algorithm go wrong or, as `repeat` does, makes up for that."""
    LABELS = auto()
    """It says where the labels come from."""
    LIMIT = auto()
    """It limits a run, or what a run may cost."""


def run_option(
    default: Any,
    help: str,
    flag: Flag | None = None,
    *,
    role: Role,
    names_nodes: bool = False,
    needs_task: bool = False,
    in_formulas: bool = False,
    axis: int = 0,
) -> Any:
    """Declare an option of a run.

    Args:
        default: Its value if it is not given.
        help: One line for ``help()`` and ``--help``.
        flag: How the command line takes it.
        role: What it is about.
        names_nodes: Whether its value is a node, a list of nodes, or a dict by node.
        needs_task: Whether it makes no sense in `emulate`, which has no oracle and no check.
        in_formulas: Whether a formula may use its value.
        axis: If a sweep takes a list for it, its place among those lists, from 1. The option with
            the highest place varies the fastest.
    """
    traits = {"names_nodes": names_nodes, "needs_task": needs_task, "in_formulas": in_formulas}
    return option(default, help, flag, role=role, axis=axis, **traits)


def _if_text(value: object) -> list[str] | None:
    return [value] if isinstance(value, str) else None


def _parse_inputs(words: list[str]) -> dict[str, str]:
    for word in words:
        if "=" not in word:
            raise InputError(f"cannot read {word!r}; write --input NODE=TEXT")
    return dict(word.split("=", 1) for word in words)


def _parse_rounds(words: list[str]) -> list[int]:
    return [round for word in words for round in whole_numbers("--jammed", word)]


def _checked_rounds(rounds: object) -> list[int] | None:
    """The rounds in order, each once. No round is the same as no option."""
    if isinstance(rounds, str | bytes | Mapping) or not isinstance(rounds, Iterable):
        raise InputError(f"jammed is a list of rounds, such as [3, 7], not {rounds!r}")
    listed = without_numpy(list(rounds))
    for round in listed:
        require_integer("a jammed round", round, minimum=1)
    return sorted(set(listed)) or None


def _spell_inputs(inputs: Mapping[Any, object]) -> list[str] | None:
    can_be_typed = all(type(text) is str and "=" not in str(v) for v, text in inputs.items())
    return [f"{node}={text}" for node, text in inputs.items()] if can_be_typed else None


@dataclass(kw_only=True)
class RunOptions:
    """The options of a run. Add a new one at the end, since a sweep's keys list them in order.

    Nothing changes the options once they are made. The class is not frozen only because that would
    slow down the tiny runs of a search.
    """

    seed: int = run_option(
        0,
        "For coins, losses, the Decay oracle and random specs.",
        Flag("--seed", "N", int),
        role=Role.INSTANCE,
        axis=7,
    )
    root: Hashable = run_option(
        None,
        "The root, or the one source. By default the task chooses.",
        Flag("--root", "NODE"),
        role=Role.INSTANCE,
        names_nodes=True,
        needs_task=True,
    )
    sources: Collection[Hashable] | None = run_option(
        None,
        "The sources of a broadcast.",
        Flag("--source", "NODE", list[str], spell=list, help="A source; may be repeated."),
        role=Role.INSTANCE,
        names_nodes=True,
        needs_task=True,
    )
    message: Message | None = run_option(
        None,
        'What is broadcast, or stored in the labels. By default "hello".',
        Flag("--message", "TEXT", spell=_if_text),
        role=Role.INSTANCE,
        needs_task=True,
    )
    inputs: Mapping[Any, Message | None] | None = run_option(
        None,
        "Nodes' inputs, in place of those that the task gives.",
        Flag(
            "--input",
            "NODE=TEXT",
            list[str],
            _parse_inputs,
            _spell_inputs,
            "A node's input, in place of the task's; may be repeated.",
        ),
        role=Role.INSTANCE,
        names_nodes=True,
    )
    oracle: str | None = run_option(
        None,
        "For Executor: greedy (the default) or decay.",
        Flag("--oracle", "NAME"),
        role=Role.LABELS,
        needs_task=True,
    )
    collision_detection: bool = run_option(
        False,
        "Let nodes tell a collision from silence.",
        Flag("--collision-detection", kind=bool),
        role=Role.CHANNEL,
    )
    loss: float = run_option(
        0.0,
        "The probability of losing a reception.",
        Flag("--loss", "P", float),
        role=Role.DISTURBANCE,
        in_formulas=True,
        axis=6,
    )
    crashes: Mapping[Any, int] | None = run_option(
        None,
        "For each node that crashes, the first round that it misses.",
        pairs_flag("--crash", "NODE@ROUND", "@", "Crash a node; may be repeated."),
        role=Role.DISTURBANCE,
        names_nodes=True,
    )
    max_rounds: int | None = run_option(
        None,
        "The last round to allow. By default, 100,000 + 100n rounds in which a node acts.",
        Flag("--max-rounds", "N", int),
        role=Role.LIMIT,
    )
    params: Mapping[str, Any] | None = run_option(
        None,
        "Values for the algorithm's parameters, which all nodes know.",
        Flag(
            "--param",
            "NAME=VALUE",
            list[str],
            parameters.parse,
            help="Set a parameter; may be repeated. A sweep takes a list: p=0.1,0.3.",
        ),
        role=Role.ALGORITHM,
    )
    labels: Mapping[Any, str] | PathLike | None = run_option(
        None,
        "Each node's label, or a table of them, in place of the oracle's.",
        Flag(
            "--labels",
            "FILE",
            spell=lambda labels: _if_text(getattr(labels, "path", None)),
            help="A table of labels, in place of the oracle's.",
        ),
        role=Role.LABELS,
        names_nodes=True,
        needs_task=True,
    )
    channel: str | Channel | None = run_option(
        None,
        "A spec or a `Channel`. By default radio, or the one that the algorithm names.",
        Flag(
            "--channel",
            "SPEC",
            spell=_if_text,
            help="A channel from `list`, or file.py:OBJECT. A sweep takes several.",
        ),
        role=Role.CHANNEL,
        axis=1,
    )
    wake: Mapping[Any, int] | None = run_option(
        None,
        "For each node that starts late, its first round.",
        pairs_flag("--wake", "NODE@ROUND", "@", "Start a node late; may be repeated."),
        role=Role.DISTURBANCE,
        names_nodes=True,
    )
    jam: float = run_option(
        0.0,
        "The probability that a round is jammed.",
        Flag("--jam", "P", float),
        role=Role.DISTURBANCE,
        in_formulas=True,
        axis=5,
    )
    repeat: int = run_option(
        1,
        "Play each of the program's rounds this many times.",
        Flag("--repeat", "K", int),
        role=Role.DISTURBANCE,
        in_formulas=True,
        axis=4,
    )
    limits: Limits | None = run_option(
        None, "Raises or lowers the limits on the network's size.", role=Role.LIMIT
    )
    task: "str | Task | None" = run_option(
        None,
        "Judge by this task, whatever the algorithm declares: a name, file.py:OBJECT or a `Task`.",
        Flag(
            "--task", "TASK", spell=_if_text, help="Judge by this task: a name, or file.py:OBJECT."
        ),
        role=Role.ALGORITHM,
        needs_task=True,
    )
    frequencies: int = run_option(
        1,
        "How many frequencies there are, for `radio.tune`.",
        Flag("--frequencies", "F", int),
        role=Role.CHANNEL,
        in_formulas=True,
        axis=2,
    )
    dormant: bool = run_option(
        False,
        "Start only the root or the sources. Any other node starts when a message reaches it.",
        Flag("--dormant", kind=bool),
        role=Role.CHANNEL,
        axis=3,
    )
    claims: Collection[str] | str | None = run_option(
        None,
        "Texts such as \"rounds <= 3*ecc\", which hold beside the algorithm's and the task's.",
        Flag(
            "--claim",
            "TEXT",
            list[str],
            spell=list,
            help='A claim, such as "rounds <= 3*ecc"; may be repeated.',
        ),
        role=Role.LIMIT,
        needs_task=True,
    )
    find_labels: int | Sequence[str] | None = run_option(
        None,
        "In place of the oracle, look for labels: of exactly so many bits, or from this list.",
        Flag(
            "--find-labels",
            "BITS|A,B",
            parse=label_sets.parse,
            spell=label_sets.spell,
            help="Look for labels of so many bits, or from a list such as ,0,1.",
        ),
        role=Role.LABELS,
        needs_task=True,
    )
    label_budget: int | None = run_option(
        None,
        "About how many runs `find_labels` may make. By default 10⁶/n, from 1,000 to 100,000.",
        Flag("--label-budget", "RUNS", int, help="About how many runs --find-labels may make."),
        role=Role.LABELS,
        needs_task=True,
    )
    jammed: Collection[int] | None = run_option(
        None,
        "The rounds that are jammed, on every frequency.",
        Flag(
            "--jammed",
            "R,R-R",
            list[str],
            _parse_rounds,
            lambda rounds: [",".join(map(str, rounds))],
            "Jam these rounds, such as 3,7 or 10-14; may be repeated.",
        ),
        role=Role.DISTURBANCE,
    )

    @classmethod
    def of(cls, keywords: Mapping[str, Any], leaving_out: Collection[str] = ()) -> Self:
        return cls(**known_keywords(cls, keywords, leaving_out)) if keywords else cls._plain()

    @classmethod
    @cache
    def _plain(cls) -> Self:
        return cls()

    @property
    def asks_the_oracle(self) -> bool:
        return self.labels is None and self.find_labels is None

    def with_choices(self, choices: Mapping[str, Any]) -> Self:
        """As `dataclasses.replace`, without checking again. This is for a search's own choices."""
        return copied(self, **choices)

    def __post_init__(self) -> None:
        convert_fields(self)
        check_choices(self.sources, self.message, self.oracle, self.seed)
        require_integer("frequencies", self.frequencies, minimum=1)
        require_integer("repeat", self.repeat, minimum=1)
        if self.max_rounds is not None:
            require_integer("max_rounds", self.max_rounds, minimum=0)
        for name, value in (("loss", self.loss), ("jam", self.jam)):
            if not isinstance(value, float | Real) or not 0 <= float(value) <= 1:
                raise InputError(f"{name} is a probability, from 0 to 1, not {value!r}")
        if not isinstance(self.limits, Limits | None):
            raise InputError(f"limits is an ra.Limits(nodes=..., edges=...), not {self.limits!r}")
        if self.channel is not None:
            channel = channel_of(self.channel)
            self.channel = channel if split_reference(self.channel) else self.channel  # read once
        if self.task is not None:
            from radioactors.tasks.catalog import get_task  # which loads NetworkX

            task = get_task(self.task)
            self.task = task if split_reference(self.task) else self.task
        if self.claims is not None:  # a built-in's theorem binds like any claim if it is given here
            self.claims = list(map(str, claim_texts(self.claims))) or None
        if self.jammed is not None:
            self.jammed = _checked_rounds(self.jammed)
        self._check_nodes()
        self._check_finding_labels()
        if self.inputs:
            check_messages(self.inputs.values())

    def _check_finding_labels(self) -> None:
        if self.label_budget is not None:
            require_integer("label_budget", self.label_budget, minimum=1)
        if self.find_labels is None:
            if self.label_budget is not None:
                raise InputError("label_budget is for find_labels, which was not given")
            return
        self.find_labels = label_sets.checked(self.find_labels)
        if self.labels is not None or self.oracle is not None:
            raise InputError(
                "find_labels replaces the oracle, so takes neither labels nor an oracle"
            )
        if self.loss or self.jam:
            raise label_sets.refusal("loss" if self.loss else "random jamming")

    def _check_nodes(self) -> None:
        if self.sources is not None and self.root is not None:
            raise InputError("give either a root, or at least one source")
        for name in ("inputs", "crashes", "wake", "params"):
            if getattr(self, name) and not isinstance(getattr(self, name), Mapping):
                raise InputError(f"{name} must be a dict, not {getattr(self, name)!r}")
        for what, rounds in (("a crash", self.crashes), ("waking", self.wake)):
            for round in (rounds or {}).values():
                require_integer(f"the round of {what}", round, minimum=1)


NODE_OPTIONS = names_with(RunOptions, "names_nodes")
TASK_OPTIONS = names_with(RunOptions, "needs_task")
NUMERIC_OPTIONS = names_with(RunOptions, "in_formulas")
_AXIS_OF = {each.name: each.metadata["axis"] for each in fields(RunOptions)}
SWEEP_AXES = tuple(sorted(names_with(RunOptions, "axis"), key=_AXIS_OF.__getitem__))


def options_with(*roles: Role) -> tuple[str, ...]:
    """The names of the options that have one of these roles."""
    return names_with(RunOptions, "role", *roles)


# The same options as types, for editors and type checkers. A test keeps the two lists the same.


class _Always(TypedDict, total=False):
    """What `run`, `emulate` and `sweep` all take in the same form."""

    inputs: Mapping[Any, Message | None] | None
    collision_detection: bool
    crashes: Mapping[Any, int] | None
    max_rounds: int | None
    params: Mapping[str, Any] | None
    wake: Mapping[Any, int] | None
    limits: Limits | None
    jammed: Collection[int] | None


class _WithATask(TypedDict, total=False):
    """What `emulate` does not take, since it has no oracle and no check."""

    root: Hashable
    sources: Collection[Hashable] | None
    message: Message | None
    oracle: str | None
    labels: Mapping[Any, str] | PathLike | None
    task: "str | Task | None"
    claims: Collection[str] | str | None
    find_labels: int | Sequence[str] | None
    label_budget: int | None


class EmulationKeywords(_Always, total=False):
    """The options of `emulate`."""

    seed: int
    loss: float
    channel: str | Channel | None
    jam: float
    repeat: int
    frequencies: int
    dormant: bool


class RunKeywords(EmulationKeywords, _WithATask, total=False):
    """The options of `run`."""


class SweepKeywords(_Always, _WithATask, total=False):
    """A sweep takes a list for some options, and makes a run for each value."""

    loss: float | Iterable[float]
    channel: str | Channel | Iterable[str | Channel] | None
    jam: float | Iterable[float]
    repeat: int | Iterable[int]
    frequencies: int | Iterable[int]
    dormant: bool | Iterable[bool]
