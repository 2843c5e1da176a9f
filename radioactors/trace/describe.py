"""A trace's JSON values, written the way they would look in Python."""

from typing import Any

from radioactors.support.display import counted, listed_rounds, printable, shorten


def describe(value: Any, width: int = 160) -> str:
    """Write a value on one line of at most `width` characters.

    >>> describe({"type": "Part", "fields": {"procedure": "collect", "bits": "10"}})
    "Part(procedure='collect', bits='10')"
    """
    return shorten(printable(_text(value)), width)


def brief(value: Any, width: int = 12) -> str:
    """Return a few characters to write on a link: what a message carries, or else its kind.

    >>> brief({"type": "Spread", "fields": {"procedure": "result", "start": 9, "value": 12}})
    '12'
    """
    match value:
        case {"fields": {"value": inner}}:
            return brief(inner, width)
        case {"type": str(kind), "fields": dict(fields)}:
            told = {k: item for k, item in fields.items() if k != "procedure" and item is not False}
            parts = (key if item is True else _text(item) for key, item in told.items())
            text = printable(", ".join(parts)).replace("'", "")
            return text if 0 < len(text) <= width else shorten(printable(kind), width)
        case {"ref": _, "about": str(about)}:
            return shorten(printable(about), width)
    text = printable(_text(value)).replace("'", "")
    return (
        f"{counted(len(value), 'item')}"
        if isinstance(value, list) and len(text) > width
        else shorten(text, width)
    )


def _text(value: Any) -> str:
    match value:
        case [only]:
            return f"({_text(only)},)"
        case [*items]:
            return f"({', '.join(map(_text, items))})"
        case {"ref": number, "about": about}:
            return f"<value {number}: {about}>"
        case {"type": name, "fields": dict(fields)}:
            return f"{name}({', '.join(f'{key}={_text(item)}' for key, item in fields.items())})"
        case {"dict": list(items)} | {"set": list(items)}:
            return f"{{{', '.join(map(_text, items))}}}"
        case {"bytes": digits}:
            return f"<bytes {digits}>"
        case {"int": text} | {"float": text} | {"enum": text} | {"cycle": text}:
            return str(text)
    return repr(value)


def headline(summary: dict[str, Any]) -> str:
    fates = ", ".join(f"{n:,} {fate}" for fate, n in (summary["verdict"] or {}).items() if n)
    fates += "".join(f"; {c['text']}" for c in summary["claims"] if c["holds"] is False)
    states = {True: f"correct, {fates}", False: f"FAILED, {fates}", None: "not checked"}
    return (
        f"{summary['algorithm']}: {states[summary['ok']] if summary['complete'] else 'incomplete'}"
    )


def facts(summary: dict[str, Any]) -> list[tuple[str, ...]]:
    """Return the totals of a trace's summary, as rows for a terminal or a notebook."""
    bits = summary["message_bits"]
    awake = summary["awake_rounds"]
    channel = summary["channel"]
    params = ", ".join(f"{name} = {describe(value)}" for name, value in summary["params"].items())
    loss = f", at p = {channel['loss']}" if channel["loss"] else ""
    late = sum(round > 1 for round in channel.get("wake", {}).values())
    rows = [
        ("network", f"{counted(summary['nodes'], 'node')}, {counted(summary['edges'], 'edge')}"),
        ("parameters", params),
        ("channel", channel.get("name")),
        ("frequencies", channel.get("frequencies") and str(channel["frequencies"])),
        ("repeat", channel.get("repeat", 1) > 1 and f"each round {channel['repeat']} times"),
        *((key, f"{summary[key]:,}") for key in ("rounds", "transmissions", "receptions")),
        (
            "collisions",
            f"{summary['collisions']:,}" + (", detected" if channel["collision_detection"] else ""),
        ),
        ("lost", (loss or summary["lost"]) and f"{summary['lost']:,}{loss}"),
        ("jammed", channel.get("jam") and f"{summary['jammed']:,} of the rounds that were played"),
        ("set to be jammed", channel.get("jammed") and listed_rounds(channel["jammed"])),
        ("dormant", channel.get("dormant") and "until a message wakes them"),
        ("late to wake", late and f"{late:,}"),
        ("crashed", channel["crashes"] and f"{summary['crashed']:,}"),
        ("label bits", str(summary["label_bits"])),
        ("distinct labels", f"{summary['distinct_labels']:,}"),
        ("message bits", f"{bits['largest']:,} at most, {bits['mean']:,.1f} on average"),
        ("awake rounds", f"{awake['most']:,} at most, {awake['mean']:,.1f} on average"),
        *((name.replace("_", " "), describe(value)) for name, value in summary["metrics"].items()),
        *(("claim", claim["text"]) for claim in summary["claims"]),
    ]
    return [(name, text) for name, text in rows if text]


_MISSES = {
    "collision": "its neighbours {senders} collided",
    "interference": "it got only noise while {senders} transmitted",
    "jammed": "the transmission of {senders} was jammed",
    "lost": "the message from {senders} was lost",
    "another frequency": "it was not on the frequency of {senders}",
    "not listening": "it was not listening to {senders}",
}


def why_unheard(answer: dict[str, Any], separator: str = "; ") -> str:
    """Describe the answer of `why` for a node that heard nothing."""
    words = _in_words(answer["missed"], separator) or "none of its neighbours ever transmitted"
    what = "only noise, as beeps" if answer["beeps"] and answer["collisions"] else "nothing"
    return f"node {printable(answer['node'])} heard {what}:{separator.lstrip(';')}{words}"


def collisions_of(answer: dict[str, Any], separator: str = "; ") -> str:
    """Describe the first collisions in the answer of `why`, or return "" if there are none."""
    words = _in_words(answer["collisions"], separator)
    node = printable(answer["node"])
    return words and f"node {node} may have missed something:{separator.lstrip(';')}{words}"


def _in_words(misses: list[dict[str, Any]], separator: str) -> str:
    def reason(miss: dict[str, Any]) -> str:
        template = _MISSES[miss["cause"]] if miss["senders"] else "it was jammed"
        return template.format(senders=shorten(", ".join(miss["senders"])))

    return separator.join(printable(f"in round {miss['round']} {reason(miss)}") for miss in misses)
