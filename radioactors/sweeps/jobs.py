"""One run of a sweep: what identifies it, and what it gives."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from radioactors.claims.formulas import FormulaError
from radioactors.runs.record import Status
from radioactors.runs.results import Result
from radioactors.runs.spec import RunSpec
from radioactors.workers.payloads import Payload
from radioactors.workers.user_code import digest_of_bytes

_EARLIER_RELEASES = ("0.1.0", "0.2.0", "0.3.0")
"""Those that gave some runs another key than they get today."""
_VERDICTS = {
    Status.CORRECT: "correct",
    Status.BROKE_CLAIM: "broken",
    Status.WRONG: "wrong",
    Status.STUCK: "wrong",
    Status.RAISED: "wrong",
    Status.NO_LABELS: "no labels",
    Status.UNDECIDED: "undecided",
}


class SweepNetwork(NamedTuple):
    """One network of a sweep."""

    payload: Payload
    family: str
    """As it was given, before any size was put in."""
    size: int | None
    is_random: bool = False
    """Whether each seed gives another network."""


@dataclass(frozen=True)
class Job:
    """One run of a sweep: its spec, and the other facts that its row records."""

    spec: RunSpec
    network: SweepNetwork
    params: Mapping[str, Any]
    """All of them, even those that are at their defaults."""
    channel: str
    channel_settings: Mapping[str, Any]
    copy_in: str = ""
    """The algorithm's file, if an earlier file of the sweep has the very same content."""

    def digest_of(self, option: str) -> str | None:
        """The digest of the user's own channel or task, if the run has one."""
        return getattr(self.spec.options.get(option), "digest", None)

    @cached_property
    def key(self) -> str:
        """A digest that identifies the run, whenever and wherever the sweep is started."""
        return next(self._keys())

    def key_among(self, rows: Mapping[str, Mapping[str, Any]]) -> str:
        """The key under which a file has this run, which an earlier release may have given."""
        if self.key in rows or not rows:
            return self.key
        found = (k for k in self._keys() if rows.get(k, {}).get("version") in _EARLIER_RELEASES)
        return next(found, self.key)

    def _keys(self) -> Iterator[str]:
        """Today's key, and then each that an earlier release may have had for the same run."""
        spec = self.spec
        plain = {name: v for name, v in spec.options.items() if not isinstance(v, Payload)}
        own = {name: v for name, v in spec.options.items() if isinstance(v, Payload)}
        variants = [plain]
        if "sources" in plain:  # they used to be sorted
            variants.append(plain | {"sources": sorted(plain["sources"], key=str)})
        payloads = spec.algorithm, self.network.payload, *own.values()
        all_digests = ((payload.digest, *payload.earlier_digests) for payload in payloads)
        for options, algorithm, network, *digests in product(variants, *all_digests):
            identity = spec.algorithm.name, algorithm, self.network.payload.name, network
            more = dict(zip(own, digests, strict=True))
            more |= {"copy_in": self.copy_in} if self.copy_in else {}
            yield digest_of_bytes(ascii((identity, spec.runtime, options | more)).encode())


def timed_run(task: tuple[int, RunSpec]) -> dict[str, Any] | FormulaError:
    """Do as `measure_run`, and add the `seconds` that it took, which are no part of a row."""
    began = time.monotonic()
    measures = measure_run(task)
    if isinstance(measures, FormulaError):
        return measures
    return measures | {"seconds": time.monotonic() - began}


def measure_run(task: tuple[int, RunSpec]) -> dict[str, Any] | FormulaError:
    """Make the run, and return the measures that it adds to its row. A worker calls this."""
    try:
        record = task[1].execute()
    except FormulaError as error:  # Only a run can show that a metric's name is misspelt.
        return error
    measures = Result(record).to_dict()
    measures["used_seed"] = record.used_seed
    measures["verdict"] = _VERDICTS[record.status]
    if record.status in (Status.NO_LABELS, Status.UNDECIDED):
        measures["error"] = str(record.label_search)
    elif record.outcome.error:
        measures["verdict"] = "error"
        measures["error"] = str(record.outcome.error)
        measures["hit_round_limit"] = record.outcome.hit_round_limit
    return measures
