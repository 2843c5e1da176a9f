"""One student's mark."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

Verdict: TypeAlias = Literal[
    "passes",
    "fails",
    "leaks",
    "refuses",
    "undecided",
    "other model",
    "broken",
    "no solution",
    "several",
]
_COLUMNS = (
    *("solution", "verdict", "audit", "rounds", "label_bits", "distinct_labels"),
    *("details", "command", "file", "page"),
)


@dataclass
class Mark:
    """The result of marking one student. Its fields are stored, by name, in marking.jsonl."""

    solution: str
    """The entry's name."""
    page: str
    key: str = ""
    """A digest of the entry and the exercise. A mark is reused only if that is the same."""
    verdict: Verdict = "undecided"
    details: str = ""
    file: str = ""
    audit: Literal["passes", "leaks", "undecided"] | None = None
    rounds: int | None = None
    label_bits: int | None = None
    distinct_labels: int | None = None
    command: str | None = None
    correct: bool | None = None
    """Whether the outputs are right, whatever they cost."""
    kept: dict[str, bool] = field(default_factory=dict)
    """For each claim that was judged, whether it was kept."""
    ran_out_of: tuple[float, int] | None = None
    """The seconds and the megabytes that it had, if it did not pass. It need not have used them up,
    but it is marked again once either limit is raised."""
    rests_on: dict[str, str] = field(default_factory=dict)
    """The digest of each file that must stay as it is for the mark to be reused: those that the
    teacher's code read, and the copy that the command names."""
    page_digest: str = ""
    """A marking with other rules overwrites the page, which then belongs to another mark."""

    def row(self, claims: list[str]) -> dict[str, Any]:
        """Return the mark as a row of the table.

        Correctness and each claim get a 1 or a 0, which can be multiplied by points, or an empty
        cell if they were not judged.
        """
        credits = {"correct": self.correct} | {claim: self.kept.get(claim) for claim in claims}
        numbers = {
            name: None if is_met is None else int(is_met) for name, is_met in credits.items()
        }
        return {column: getattr(self, column) for column in _COLUMNS} | numbers
