"""The rows of a sweep, format 1."""

import shlex
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import networkx as nx

from radioactors import __version__
from radioactors.medium.channels.channel import told_apart
from radioactors.runs import parameters
from radioactors.runs.options import RunOptions
from radioactors.sweeps.jobs import Job
from radioactors.workers.server import WorkerFailure

Row: TypeAlias = dict[str, Any]

FORMAT = 1
FATES = ("right", "wrong", "stuck", "raised", "crashed")
_FIGURES = (
    *("nodes", "edges", "max_degree", "depth", "rounds", "bound", "bound_basis", "label_bits"),
    *("distinct_labels", "transmissions", "message_bits", "energy", *FATES),
)
GROUPS = ("params", "metrics", "channel_settings")


def make_row(job: Job, figures: Mapping[str, Any] | WorkerFailure, timeout: float | None) -> Row:
    """A row holds no time and no host, so that it is the same wherever its run took place."""
    if isinstance(figures, WorkerFailure):
        figures = {"verdict": "timeout" if figures.is_hang else "error", "error": figures.reason}
    spec = job.spec
    flags = job.spec.flags()
    options = RunOptions.of({}).with_choices(spec.options)
    return {
        "format": FORMAT,
        "algorithm": spec.algorithm.name,
        "file": spec.algorithm.argument if spec.algorithm.digest else None,
        "network": job.site.payload.name,
        "family": job.site.family,
        "size": job.site.size,
        "seed": options.seed,
        "params": parameters.as_json(job.params),
        "channel": job.channel,
        "channel_settings": parameters.as_json(job.channel_settings),
        "loss": float(options.loss),
        "jam": float(options.jam),
        "repeat": options.repeat,
        "frequencies": options.frequencies,
        "dormant": bool(options.dormant),
        "verdict": figures["verdict"],
        "ok": bool(figures.get("ok")),
        **{figure: figures.get(figure) for figure in _FIGURES},
        "metrics": figures.get("metrics", {}),
        "claims": figures.get("claims", []),
        "broken_claims": figures.get("broken_claims", []),
        "labeling": figures.get("labeling"),
        "error": figures.get("error"),
        "remarks": figures.get("remarks", []),
        "used_seed": figures.get("used_seed", True) or job.site.is_random,
        "options": None if flags is None else shlex.join(flags),
        "runtime": spec.runtime,
        "time_limit": timeout,
        "command": spec.command("run", "--runtime", spec.runtime),
        "key": job.key,
        "algorithm_digest": spec.algorithm.digest,
        "network_digest": job.site.payload.digest,
        "channel_digest": job.digest_of("channel"),
        "version": __version__,
        "networkx_version": nx.__version__,
    }


def completed(row: Row) -> Row:
    """Give a row of an earlier release the newer columns, with the values that held then."""
    if "claims" in row:
        return row
    usual = {"params": {}, "channel": "radio", "jam": 0.0, "repeat": 1, "bound_basis": None}
    usual |= {"file": None, "frequencies": 1, "dormant": False, "metrics": {}}
    usual |= {"claims": [], "broken_claims": [], "labeling": None}
    return row | {key: value for key, value in usual.items() if key not in row}


def with_namesakes_told_apart(rows: Iterable[Mapping[str, Any]]) -> list[Row]:
    """Rename algorithms and channels that share a name, for a table or a plot.

    An algorithm gets its file added, and a channel its settings. This cannot be left to the sweep,
    since the rows may come from several.
    """
    told = [dict(row) for row in rows]
    files: dict[object, set[str]] = {}
    for row in told:
        files.setdefault(row.get("algorithm"), set()).add(row.get("file") or "")
    own_channels = [row for row in told if row.get("channel_digest")]
    names = told_apart(
        (r["channel"], r["channel_digest"], r.get("channel_settings") or {}) for r in own_channels
    )
    for row in own_channels:
        row["channel"] = names[row["channel_digest"]]
    for row in told:
        if row.get("file") and len(files[row["algorithm"]]) > 1:
            row["algorithm"] = f"{row['algorithm']} ({row['file']})"
    return told


def flattened(rows: Iterable[Mapping[str, Any]]) -> list[Row]:
    """Each parameter and metric as a column of its own: `p`, or `params.p` if that is taken."""
    rows = list(rows)
    taken = {column for row in rows for column in row}
    columns: dict[str, dict[str, str]] = {}
    for group in GROUPS:
        names = dict.fromkeys(name for row in rows for name in row.get(group) or ())
        columns[group] = {name: f"{group}.{name}" if name in taken else name for name in names}
        taken |= set(names)

    def flat(row: Mapping[str, Any]) -> Row:
        cells: Row = {}
        for key, value in row.items():
            if key in GROUPS:
                cells |= {column: (value or {}).get(name) for name, column in columns[key].items()}
            else:
                cells[key] = value
        return cells

    return list(map(flat, rows))
