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
NODE_STATUSES = ("right", "wrong", "stuck", "raised", "crashed")
_MEASURE_COLUMNS = (
    *("nodes", "edges", "max_degree", "depth", "rounds", "bound", "bound_basis", "label_bits"),
    *("distinct_labels", "transmissions", "message_bits", "energy", *NODE_STATUSES),
)
GROUPS = ("params", "metrics", "channel_settings")


def make_row(job: Job, measures: Mapping[str, Any] | WorkerFailure, timeout: float | None) -> Row:
    """Build the job's row. It holds no time or host, so it is the same wherever the run was."""
    if isinstance(measures, WorkerFailure):
        measures = {"verdict": "timeout" if measures.is_hang else "error", "error": measures.reason}
    spec = job.spec
    flags = job.spec.flags()
    options = RunOptions.of({}).with_choices(spec.options)
    return {
        "format": FORMAT,
        "algorithm": spec.algorithm.name,
        "file": spec.algorithm.argument if spec.algorithm.digest else None,
        "network": job.network.payload.name,
        "family": job.network.family,
        "size": job.network.size,
        "seed": options.seed,
        "params": parameters.as_json(job.params),
        "channel": job.channel,
        "channel_settings": parameters.as_json(job.channel_settings),
        "loss": float(options.loss),
        "jam": float(options.jam),
        "jammed": sorted(options.jammed or ()),
        "repeat": options.repeat,
        "frequencies": options.frequencies,
        "dormant": bool(options.dormant),
        "verdict": measures["verdict"],
        "ok": bool(measures.get("ok")),
        **{name: measures.get(name) for name in _MEASURE_COLUMNS},
        "metrics": measures.get("metrics", {}),
        "claims": measures.get("claims", []),
        "broken_claims": measures.get("broken_claims", []),
        "labeling": measures.get("labeling"),
        "error": measures.get("error"),
        "remarks": measures.get("remarks", []),
        "used_seed": measures.get("used_seed", True) or job.network.is_random,
        "options": None if flags is None else shlex.join(flags),
        "runtime": spec.runtime,
        "time_limit": timeout,
        "command": spec.command("run", "--runtime", spec.runtime),
        "key": job.key,
        "algorithm_digest": spec.algorithm.digest,
        "network_digest": job.network.payload.digest,
        "channel_digest": job.digest_of("channel"),
        "version": __version__,
        "networkx_version": nx.__version__,
    }


def completed(row: Row) -> Row:
    """Give a row of an earlier release the newer columns, with the values that held then."""
    if "jammed" in row:
        return row
    usual = {"params": {}, "channel": "radio", "jam": 0.0, "repeat": 1, "bound_basis": None}
    usual |= {"file": None, "frequencies": 1, "dormant": False, "metrics": {}}
    usual |= {"claims": [], "broken_claims": [], "labeling": None, "jammed": []}
    return row | {key: value for key, value in usual.items() if key not in row}


def with_distinct_names(rows: Iterable[Mapping[str, Any]]) -> list[Row]:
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
