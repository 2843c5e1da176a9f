"""What an audit found."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from radioactors.runs import parameters
from radioactors.runs.results import Result
from radioactors.support.display import Summarised, counted

_CHECKS = {
    "replay": "each node acts the same alone, in a clean process",
    "twins": "equal labels, inputs and histories give equal actions",
    "invariance": "names, order and runtime change nothing",
    "files": "node code opens no file or socket",
}


class Difference(NamedTuple):
    """One finding of an audit: a node that failed a check, and the round in which it did."""

    check: str
    """replay, twins, invariance or files."""
    node: Hashable
    round: int
    difference: str

    def __str__(self) -> str:
        return f"node {self.node!r}, round {self.round}: {self.difference}"


@dataclass(frozen=True, repr=False)
class AuditReport(Summarised):
    """The outcome of `audit`. Print it for a summary."""

    result: Result
    """The run that was audited. Whether its outputs are right is no part of the audit."""
    findings: list[Difference]
    """The first difference at each node, for each check, earliest first."""
    replayed: int
    """How many nodes were replayed."""
    sampled: bool
    """Whether those were only a sample."""
    copied: bool
    """Whether the node program had to be copied to the replays, as it cannot be imported."""
    emptied: Sequence[str] = ()
    """The variables that the audit emptied, and so found to carry data to the nodes."""
    warnings: Sequence[str] = ()
    """What the audit could not rule out, although it found nothing."""
    undecided: Sequence[str] = ()
    """The types in the outputs, such as a generator, whose content cannot be compared."""

    @property
    def ok(self) -> bool:
        """Whether everything could be compared, and nothing was found."""
        return not (self.findings or self.undecided)

    def to_dict(self) -> dict[str, Any]:
        """What ``radioactors audit --json`` prints.

        Returns:
            A dict with the report's attributes, ``algorithm``, ``nodes`` and ``params``, whether
            each of the ``checks`` passed, and the measures of the ``run``.
        """
        failed = {finding.check for finding in self.findings}
        return {
            "algorithm": self.result.algorithm,
            "ok": self.ok,
            "nodes": len(self.result.labels),
            "replayed": self.replayed,
            "sampled": self.sampled,
            "copied": self.copied,
            "emptied": list(self.emptied),
            "warnings": list(self.warnings),
            "undecided": list(self.undecided),
            "params": parameters.as_json(self.result.params),
            "checks": {check: check not in failed for check in _CHECKS},
            "findings": [f._asdict() | {"node": str(f.node)} for f in self.findings],
            "run": self.result.to_dict(),
        }

    def _headline(self) -> str:
        extent = f"{self.replayed:,} of {counted(len(self.result.labels), 'node')} replayed"
        if self.ok:
            verdict = "passed"
        elif self.findings:
            verdict = "FAILED"
        else:
            verdict = "could not decide"
        sample = ", a sample" if self.sampled else ""
        return f"{self.result.algorithm}: audit {verdict}, {extent}{sample}"

    def __repr__(self) -> str:
        return f"<AuditReport: {self._plain_headline()}>"

    def _details(self) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = []
        for check, meaning in _CHECKS.items():
            found = [finding for finding in self.findings if finding.check == check]
            state = "undecided" if self.undecided and check != "files" else "ok"
            rows.append((check, "FAILED", str(found[0])) if found else (check, state, meaning))
            if len(found) > 1:
                rows.append(("", "", f"and at {counted(len(found) - 1, 'more node')}"))
        return rows

    def _remarks(self) -> list[str]:
        result = self.result
        remarks = {
            f"All nodes know the parameters: {parameters.shown(result.params)}.": result.params,
            f"The run itself was not correct: {result.verdict}.": not result.verdict.ok,
            f"An output holds a {' and a '.join(self.undecided)}, which cannot be compared with "
            "its replay. Let the nodes return plain data, such as a list.": self.undecided,
            **dict.fromkeys(result.remarks, True),
            **{f"Warning: {warning}": True for warning in self.warnings},
            "The node program was copied, with the data that it refers to. "
            "An audit of a file that can be imported shows more.": self.copied,
        }
        return [remark for remark, applies in remarks.items() if applies]
