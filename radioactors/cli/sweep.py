"""``radioactors sweep`` and ``radioactors export``."""

import re
import shlex
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from radioactors.cli.common import print_diagnostic, print_json
from radioactors.cli.flags import AsJson, Group, Keywords, ReadFlags, Runtime, Scheduler, Workers
from radioactors.medium.channels.specs import CHANNELS
from radioactors.runs import parameters
from radioactors.runs.options import SWEEP_AXES, RunOptions
from radioactors.support.display import counted, table
from radioactors.support.errors import InputError
from radioactors.support.files import check_outputs
from radioactors.support.flags import flagged, whole_numbers
from radioactors.support.user_files import source_file

SweepFlags = Annotated[
    Keywords, Group(RunOptions, ("seed", "channel", "jam", "repeat", "frequencies"))
]

_DEFAULTS: dict[str, Any] = {
    each.name: "radio" if each.name == "channel" else each.default
    for each in sorted(fields(RunOptions), key=lambda each: each.name != "channel")
    if each.name in SWEEP_AXES and each.name != "seed"
} | {"jammed": []}
"""A column in which every row has this value is not shown."""
_FAILURES_SHOWN = 3
_MOST_SEEDS_LISTED = 5
_TRUTHS = {"true": True, "false": False}


def sweep(
    algorithms: Annotated[
        str, Argument(metavar="ALGORITHMS", help="Names or file.py:OBJECT, with commas between.")
    ],
    networks: Annotated[
        list[str], Argument(metavar="NETWORK...", help="Files, specs, or bare families like grid.")
    ],
    flags: SweepFlags,
    reading: ReadFlags,
    sizes: Annotated[str, Option(metavar="N,N", help="Numbers of nodes, for bare families.")] = "",
    seeds: Annotated[str, Option(metavar="S,S-S", help="Seeds, such as 0-9 or 1,5.")] = "0",
    losses: Annotated[str, Option(metavar="P,P", help="Several probabilities of loss.")] = "",
    channel: Annotated[
        list[str] | None,
        Option("--channel", "--channels", metavar="SPEC", help="A channel; may be repeated."),
    ] = None,
    jam: Annotated[str, Option(metavar="P,P", help="Probabilities that a round is jammed.")] = "",
    repeat: Annotated[str, Option(metavar="K,K", help="How often to play each round.")] = "",
    frequencies: Annotated[str, Option(metavar="F,F", help="Numbers of frequencies.")] = "",
    case: Annotated[
        list[str] | None,
        Option(
            "--case",
            "--cases",
            metavar="NAME=VALUE,...",
            help="Options and parameters that go together; may be repeated.",
        ),
    ] = None,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="Where rows are saved and resumed.")
    ] = Path("sweep.jsonl"),
    csv: Annotated[Path | None, Option(metavar="FILE", help="Also write the rows as CSV.")] = None,
    runtime: Runtime = "lockstep",
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For each run.")] = None,
    retry_failed: Annotated[
        bool, Option("--retry-failed", help="Do again the runs that raised or timed out.")
    ] = False,
    fresh: Annotated[
        bool, Option("--fresh", help="Do all the runs again, although the file has them.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> bool:
    """Run algorithms × networks × sizes × parameters × channels × seeds, for a row each."""
    import radioactors as ra

    names = algorithms.split(",")
    check_outputs(output, csv, inputs=(*networks, *map(source_file, names), flags.get("labels")))
    if losses and not flags.get("loss"):
        flags.pop("loss", None)
    lists: dict[str, Sequence[float]] = {
        "jam": _probabilities("--jam", jam) if jam else [],
        "repeat": whole_numbers("--repeat", repeat),
        "frequencies": whole_numbers("--frequencies", frequencies),
    }
    flags |= {name: values for name, values in lists.items() if values}
    # A comma also separates a channel's settings, so split only where a channel's name follows.
    before_a_channel = rf",(?=\s*(?:(?:{'|'.join(CHANNELS)})\b(?!=)|[^,=]*\.py\b))"
    channels = [spec for text in channel or () for spec in re.split(before_a_channel, text)]
    rows = ra.sweep(
        names,
        networks,
        sizes=whole_numbers("--sizes", sizes),
        seeds=whole_numbers("--seeds", seeds),
        losses=_probabilities("--losses", losses) if losses else None,
        channels=channels or None,
        cases=list(map(_case, case)) if case else None,
        output=output,
        runtime=runtime,
        time_limit=time_limit,
        retry_failed=retry_failed,
        fresh=fresh,
        workers=workers,
        client=scheduler,
        reading=reading,
        **flags,
    )
    if csv:
        ra.export_csv(rows, csv)
    if as_json:
        print_json({"rows": rows, "reused": rows.reused})
    elif _is_a_terminal() and (summary := _summary(rows)):
        print(summary)
        print(f"For other figures: radioactors table {shlex.quote(str(output))} -x nodes -y COLUMN")
    else:
        print(_table(rows))
    for row in [row for row in rows if not row["ok"]][:_FAILURES_SHOWN]:
        run = "{algorithm} on {network}, seed {seed}".format(**row)
        print_diagnostic(
            "undecided" if row["verdict"] == "undecided" else "a run failed",
            f"{run}: {_what_failed(row)}",
        )
        if row["command"]:
            print_diagnostic("  to repeat it", row["command"])
    remarks = list(dict.fromkeys(text for row in rows for text in row.get("remarks", ())))
    for remark in remarks[:_FAILURES_SHOWN]:
        print_diagnostic("warning", f"in some runs: {remark}")
    tally = ", ".join(
        f"{n} {verdict}" for verdict, n in Counter(r["verdict"] for r in rows).items()
    )
    runs = counted(len(rows), "run")
    print(f"{len(rows):,} of {runs} done: {tally}; saved in {output}", file=sys.stderr)
    if {row["verdict"] for row in rows} - {"correct"} == {"undecided"}:
        raise InputError("there is no verdict on some runs; raise --label-budget to go on")
    return all(row["ok"] for row in rows)


def _what_failed(row: dict[str, Any]) -> str:
    broken = [claim["text"] for claim in row["claims"] if claim["holds"] is False]
    wrong = ["its outputs are wrong"] if row["verdict"] == "wrong" else []
    return str(row["error"] or "; ".join([*wrong, *broken]))


def _is_a_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()


def _summary(rows: list[dict[str, Any]]) -> str:
    """The mean rounds of each combination, or "" if it is better to list the rows."""
    from radioactors.sweeps.tables import table as sum_up

    if len({row["seed"] for row in rows}) <= _MOST_SEEDS_LISTED:
        return ""
    params = dict.fromkeys(f"params.{name}" for row in rows for name in row["params"])
    by = ["algorithm", "network", *params, *_unusual_columns(rows)]
    # A case may set any option, such as the root, and not all of those have a column.
    others = [re.sub(r"(^| )--seed[ =]\S+", "", row["options"] or "").strip() for row in rows]
    settings = [
        repr([row[name] for name in ("file", "params", *by[:2], *_DEFAULTS)]) for row in rows
    ]
    if len(set(zip(settings, others, strict=True))) > len(set(settings)):
        rows = [row | {"options": text} for row, text in zip(rows, others, strict=True)]
        by.append("options")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            summary = sum_up(rows, by[-1], "rounds", by=by[:-1])
        except InputError:  # no run finished
            return ""
    # The table counts wrong runs itself, but those that broke off are not in it.
    notes = [f"{each.message}." for each in caught if "left out" in str(each.message)]
    return "\n".join([str(summary), *notes])


def _unusual_columns(rows: list[dict[str, Any]]) -> list[str]:
    return [name for name, usual in _DEFAULTS.items() if any(row[name] != usual for row in rows)]


def _table(rows: list[dict[str, Any]]) -> str:
    from radioactors.sweeps.rows import flattened, with_distinct_names

    rows = with_distinct_names(rows)
    shown = [
        "algorithm",
        "network",
        "seed",
        "params",
        *_unusual_columns(rows),
        "nodes",
        "rounds",
        "label_bits",
        "distinct_labels",
    ]
    flat = flattened(
        {name: row.get(name) for name in [*shown, "metrics", "verdict"]} for row in rows
    )
    heading = [column.replace("_", " ").upper() for column in flat[0]]
    return table([heading, *(list(row.values()) for row in flat)])


def export(
    results: Annotated[Path, Argument(metavar="FILE", help="The results of a sweep.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE.csv", help="Where to write.")],
) -> bool:
    """Write all the rows of a results file as CSV."""
    from radioactors.sweeps.export import export_csv, read_rows

    check_outputs(output, inputs=(results,))
    export_csv(read_rows(results), output)
    return True


def _case(text: str) -> dict[str, Any]:
    """Read a case such as ``loss=0.1,repeat=6,p=0.5``. A name that is no option is a parameter."""
    flags = {
        flag.name.removeprefix("--"): (field.name, flag) for field, flag in flagged(RunOptions)
    }
    case: dict[str, Any] = {}
    words: list[str] = []
    for word in parameters.alternatives(parameters.Typed(text)):
        # A comma also separates the rounds of ``jammed=3,7``.
        if words and "=" not in word and words[-1].partition("=")[0].strip() == "jammed":
            words[-1] += f",{word}"
        else:
            words.append(word)
    for word in map(parameters.Typed, words):
        name, equals, value = (part.strip() for part in word.partition("="))
        if not equals:
            raise InputError(f"cannot read {word!r}; write --case NAME=VALUE,NAME=VALUE")
        if name.replace("_", "-") not in flags:
            case.setdefault("params", {}).update(parameters.parse([word]))
            continue
        option, flag = flags[name.replace("_", "-")]
        readers: dict[Any, Callable[[str], object]] = {
            bool: lambda t: _TRUTHS[t.lower()],
            list[str]: lambda t: [t],
        }
        try:
            case[option] = flag.parse(readers.get(flag.kind, flag.kind)(value))
        except (KeyError, ValueError):
            raise InputError(f"--case: {name} cannot be {value!r}") from None
    return case


def _probabilities(flag: str, text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers, such as 0,0.01,0.1, not {text!r}") from None
