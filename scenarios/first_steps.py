"""First steps: size discovery on a small network, round by round."""

from presentation import grouped, print_table, settings

import radioactors as ra

chosen = settings(__doc__)
path = chosen.output / "first_steps.jsonl"
result = ra.run("fast-sd", "grid:6x6" if chosen.full else "grid:3x4", trace=path)

# Each node starts with its label, and nothing else.
print_table([{"node": node, "label": label} for node, label in result.labels.items()])

events = [event for event in ra.read_trace(path).events() if "node" in event]
story = []
for round, happened in grouped(events, "round").items():
    by_kind = grouped(happened, "event")
    procedures = {event["procedure"] for event in by_kind.get("transmit", [])}
    who = {
        kind: " ".join(event["node"] for event in by_kind.get(kind, []))
        for kind in ("transmit", "receive", "collision", "output")
    }
    if any(who.values()):
        story.append({"round": round, "procedure": " ".join(sorted(procedures)), **who})
print_table(story)
print(result)
print(f"Ask why node 0 knows: radioactors inspect {path} --why 0")
