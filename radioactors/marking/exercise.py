"""The teacher's rules, which are the same for every student, and are checked first."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

from radioactors import __version__
from radioactors.claims.claims import read_claim
from radioactors.model.radio import Radio
from radioactors.readers.loading import is_spec, load_network
from radioactors.readers.options import ReadOptions
from radioactors.runs.options import RunOptions
from radioactors.runs.problem import claims_of, validate_options
from radioactors.runs.spec import RunSpec, spec_from
from radioactors.searches.config import SearchConfig
from radioactors.searches.space import SearchSpace
from radioactors.searches.user_networks import UserNetworks
from radioactors.support.errors import InputError, require_integer
from radioactors.support.user_files import source_file
from radioactors.tasks.algorithm import Algorithm
from radioactors.workers.payloads import Payload
from radioactors.workers.user_code import digest_of_bytes

_USUAL_NETWORK = "grid:5x6"
_USUAL_SMALL_NETWORK = "path:2"
_NODES_MEASURED = 30
_MEMBERS_LOOKED_AT = 1000


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """The teacher's settings for marking a class, after they have been checked."""

    options: Mapping[str, Any]
    """Those of a run, with the task and the channel among them, and without the claims."""
    title: str
    claims: Sequence[str]
    """The task's, and those that were given beside it."""
    among: Sequence[str] | None
    network: str
    """Where the costs are measured, and the audit is made."""
    small_network: str | None
    """Where a second audit is made, since programs often have a special case for tiny networks."""
    nodes: int
    runs: int | None
    file: str
    time_limit: float
    paths: Mapping[str, str]
    """Each of the teacher's files as it was typed, by its full path."""
    digest: str
    """It changes with anything here that could change a mark."""
    adversary: str | None = field(default=None, repr=False)
    """The budgets for the search. The digest is made from the `repr`, which leaves this out so that
    marks that were saved without an adversary stay valid."""

    @property
    def claims_a_failure_rate(self) -> bool:
        return any(read_claim(claim).is_statistical for claim in self.claims)

    @property
    def file_name(self) -> str:
        """The name or the pattern of the solution's file, without any ``:OBJECT``."""
        return self.file.partition(":")[0]

    @property
    def task_file(self) -> Path | None:
        return source_file(self.options["task"])


def exercise_of(
    options: Mapping[str, Any],
    among: Sequence[str] | None,
    network: str | None,
    nodes: int,
    runs: int | None,
    file: str,
    time_limit: float,
    adversary: str | None = None,
) -> Exercise:
    if "task" not in options:
        raise InputError("say what the solutions must do, as with --task broadcast")
    require_integer("nodes", nodes, minimum=1)
    require_integer("runs", runs or 0, minimum=0)
    options = {"channel": "radio:sender=false", **options}
    # This stands in for a solution. It has no metrics and no parameters, so a claim can name none.
    # Nor can a budget, which a student could otherwise set for themselves.
    blank = Algorithm("a solution", options["task"], None, _idle)
    keywords = {**options, "params": None}
    spec = spec_from(blank, blank, keywords, ReadOptions())
    checked = RunOptions.of(keywords)
    callbacks = validate_options(blank, checked)[0]
    SearchConfig(base=spec, budgets=adversary)  # A bad budget is the teacher's error, so raise now.
    smallest: str | None = _USUAL_SMALL_NETWORK
    largest = _USUAL_NETWORK
    if among:
        smallest, largest = _extremes_among(among, spec, nodes)
    network = network or largest
    load_network(network)

    paths: dict[str, str] = {}

    def in_full(name: str) -> str:
        path = source_file(name) or (None if is_spec(name) else Path(name))
        if path is None:
            return name
        paths[str(path.resolve())] = str(path)
        return f"{path.resolve()}{name.rpartition(path.name)[2]}"

    full = {
        name: in_full(options[name]) for name in ("task", "channel") if source_file(options[name])
    }
    network = in_full(network)
    among = among and list(map(in_full, among))
    claims = [claim.text for claim in claims_of(callbacks, checked)]
    exercise = Exercise(
        options={name: value for name, value in (options | full).items() if name != "claims"},
        title=callbacks.task.name,
        claims=claims,
        among=among,
        network=network,
        small_network=smallest if is_spec(smallest) and smallest != network else None,
        nodes=nodes,
        runs=1000 if runs is None and checked.find_labels is None else runs,
        file=file,
        time_limit=time_limit,
        paths=paths,
        digest="",
        adversary=adversary,
    )
    code = [value.digest for value in spec.options.values() if isinstance(value, Payload)]
    data = [digest_of_bytes(Path(path).read_bytes()) for path in paths if os.path.isfile(path)]
    settings = (exercise, code, data, __version__, *([adversary] if adversary else []))
    return replace(exercise, digest=digest_of_bytes(ascii(settings).encode()))


def _extremes_among(among: Sequence[str], spec: RunSpec, nodes: int) -> tuple[str | None, str]:
    """Choose from `among` the smallest network with a link, and the largest within a limit.

    An exercise that is about some networks must not be measured or audited on another.
    """
    given = UserNetworks(
        among, SearchSpace(spec, None), min(nodes, _NODES_MEASURED), directed=False
    )
    specs = list(islice(given.run_specs(1, Random(0)), _MEMBERS_LOOKED_AT))
    linked = [each for each in specs if len(each.names) > 1]
    smallest = min(linked, key=lambda each: len(each.names), default=None)
    largest = max(specs, key=lambda each: len(each.names), default=None)
    smallest_name = smallest.network_spec if smallest else None
    largest_name = largest.network_spec if largest else None
    return smallest_name, largest_name or among[0]


async def _idle(radio: Radio, label: str) -> None:
    pass
