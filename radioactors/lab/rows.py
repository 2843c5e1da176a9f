"""The rows of a sweep, format 1."""

import shlex
from collections.abc import Mapping
from typing import Any, TypeAlias

from radioactors import __version__
from radioactors.lab.jobs import Job

Row: TypeAlias = dict[str, Any]

FORMAT = 1
_FIGURES = (
    *("nodes", "edges", "max_degree", "depth", "rounds", "bound", "label_bits", "distinct_labels"),
    *("transmissions", "message_bits", "energy", "right", "wrong", "stuck", "raised", "crashed"),
)


def make_row(job: Job, findings: Mapping[str, Any], timeout: float | None) -> Row:
    """`findings` has the figures of a result, or else a `verdict` and an `error`.

    A row holds no time and no host, so that it is the same wherever its run took place.
    """
    flags = job.flags()
    return {
        "format": FORMAT,
        "algorithm": job.algorithm.name,
        "network": job.site.parcel.name,
        "family": job.site.family,
        "size": job.site.size,
        "seed": job.options.seed,
        "loss": float(job.options.loss),
        "verdict": findings.get("verdict") or ("correct" if findings["ok"] else "wrong"),
        "ok": bool(findings.get("ok")),
        **{figure: findings.get(figure) for figure in _FIGURES},
        "error": findings.get("error"),
        "options": None if flags is None else shlex.join(flags),
        "runtime": job.runtime,
        "time_limit": timeout,
        "command": job.command(),
        "key": job.key,
        "algorithm_digest": job.algorithm.digest,
        "network_digest": job.site.parcel.digest,
        "version": __version__,
    }
