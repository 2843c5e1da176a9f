"""The answers of `Trace`, as text for a terminal."""

from typing import Any

from radioactors.support.display import counted, printable, shorten, table
from radioactors.trace.describe import collisions_of, describe, facts, headline, why_unheard

Answer = dict[str, Any]


def summary(answer: Answer) -> str:
    procedures = [
        ("PROCEDURE", "FROM", "TO", "ROUNDS ON AIR", "TRANSMISSIONS", "MOST BITS"),
        *((name, *measures.values()) for name, measures in answer["procedures"].items()),
    ]
    busiest = [
        ("BUSIEST NODES", "TRANSMISSIONS", "RECEPTIONS", "AWAKE ROUNDS"),
        *(tuple(node.values()) for node in answer["busiest"]),
    ]
    totals = f"{printable(headline(answer))}\n{table(facts(answer), '  ')}"
    return f"{totals}\n\n{table(procedures)}\n\n{table(busiest)}"


def story(answer: Answer) -> str:
    known = [
        ("label", answer["label"] or "(empty)"),
        *((f"  {key}", describe(value)) for key, value in answer["label_fields"].items()),
        *([("input", describe(answer["input"]))] if answer["input"] is not None else []),
        ("neighbours", f"{len(answer['neighbors']):,}: {shorten(', '.join(answer['neighbors']))}"),
        ("awake rounds", f"{answer['awake_rounds']:,}"),
        *([("fault", answer["fault"])] if answer["fault"] else []),
    ]
    history = [
        ("ROUND", ""),
        *((event["round"], _describe_event(event)) for event in answer["events"]),
    ]
    return f"node {printable(answer['node'])}\n{table(known, '  ')}\n\n{table(history)}"


def rounds(answer: Answer) -> str:
    if not answer["events"]:
        return f"nothing happens then; the run has {counted(answer['rounds'], 'round')}"
    lines = ((event["round"], event["node"], _describe_event(event)) for event in answer["events"])
    return table([("ROUND", "NODE", ""), *lines])


def chain(answer: Answer) -> str:
    if not answer["chain"]:
        return why_unheard(answer, separator="\n  ")
    links = (
        (link["round"], link["node"], link["heard_by"], describe(link["message"]))
        for link in answer["chain"]
    )
    heard = table([("ROUND", "FROM", "TO", "MESSAGE"), *links])
    return "\n\n".join(filter(None, [heard, collisions_of(answer, separator="\n  ")]))


def verification(answer: Answer) -> str:
    if not answer["ok"]:
        return f"line {answer['line']} disagrees: {printable(answer['problem'])}"
    events = f"all {answer['checked']:,} receptions and collisions"
    if answer["checked"] == 1:
        events = "all receptions and collisions (there is 1)"
    headline = f"verified: {events}, the sizes and the totals follow from the rules"
    unchecked = answer["cannot_check"]
    if "unchecked" in answer:
        headline = f"partly verified: {events} are at listeners, and come from transmitters"
        unchecked = [answer["unchecked"], *unchecked]
    return "\n".join([headline, *(f"not checked: {printable(what)}" for what in unchecked)])


def _describe_event(event: Answer) -> str:
    message = describe(event.get("message"))
    templates = {
        "transmit": "transmits {message}"
        + (" on frequency {frequency}" if "frequency" in event else ""),
        "wake": "is woken by {sender}" if "sender" in event else "wakes",
        "tune": "tunes to frequency {frequency}",
        "receive": "hears {message} from {sender}",
        "lost": "loses {message} from {sender}",
        "collision": "is jammed" if event.get("jammed") else "is in a collision of {senders}",
        "detect": "notices that it does not transmit alone",
        "sleep": "sleeps until round {until}",
        "note": "notes: {note}",
        "output": "outputs {value}",
        "crash": "crashes",
        "fail": "{cause}",
    }
    fields = [f"{key}={describe(value)}" for key, value in event.get("fields", {}).items()]
    details = {
        "message": message,
        "senders": shorten(", ".join(event.get("senders", ()))),
        "note": " ".join([event.get("text", ""), *fields]),
        "value": describe(event.get("value")),
    }
    return templates[event["event"]].format_map(event | details)
