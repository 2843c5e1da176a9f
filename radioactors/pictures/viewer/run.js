// The recorded run, and what every node is doing in a given round.
//
// `rounds` lists [round, events by kind]. Each event is [node, ...details], where a text is an index
// into `texts`: transmit [procedure, message], receive and lost [sender], sleep [until],
// note and output and fail [text], collision and crash [].

const run = JSON.parse(document.getElementById("data").textContent);
const size = run.names.length;
const eventsAt = new Map(run.rounds);
const labelFields = new Map(run.labelFields);
const inputs = new Map(run.inputs);
const faults = new Map(run.faults);

const firstHeard = new Float64Array(size).fill(Infinity);
const endsAt = new Float64Array(size).fill(Infinity);
const endStates = new Array(size);
const procedures = new Map();
const busyRounds = [0];

for (const [round, events] of run.rounds) {
  for (const [node] of events.receive ?? []) firstHeard[node] = Math.min(firstHeard[node], round);
  for (const [kind, state] of [["output", "finished"], ["crash", "crashed"], ["fail", "failed"]]) {
    for (const [node] of events[kind] ?? []) {
      endsAt[node] = Math.min(round, run.lastRound);
      endStates[node] = kind === "output" && faults.has(node) ? "failed" : state;
    }
  }
  for (const [, procedure] of events.transmit ?? []) {
    const name = run.texts[procedure];
    procedures.set(name, { first: procedures.get(name)?.first ?? round, last: round });
  }
  const busy = events.transmit || events.output || events.crash || events.fail;
  if (busy && round > 0 && round < run.lastRound) busyRounds.push(round);
}
busyRounds.push(run.lastRound);

/** Each node's state in `round`, as a key of STYLES. */
function statesAt(round) {
  const states = Array.from({ length: size }, (_, node) => {
    if (endsAt[node] <= round) return endStates[node];
    if (round === run.lastRound && faults.has(node)) return "failed";
    return firstHeard[node] <= round ? "reached" : "idle";
  });
  const events = eventsAt.get(round) ?? {};
  for (const kind of ["transmit", "receive", "collision", "lost"]) {
    for (const [node] of events[kind] ?? []) {
      if (states[node] !== "failed") states[node] = kind;
    }
  }
  return states;
}

/** The nearest round after `round`, or before it, in which something happens. */
function nextBusyRound(round, direction) {
  let low = 0;
  let high = busyRounds.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    const before = direction > 0 ? busyRounds[middle] <= round : busyRounds[middle] < round;
    if (before) low = middle + 1;
    else high = middle;
  }
  return busyRounds[direction > 0 ? low : low - 1] ?? round;
}

/** All that `node` did and heard, as [round, text]. */
function historyOf(node) {
  const history = [];
  for (const [round, events] of run.rounds) {
    const sentBy = (sender) => run.texts[events.transmit?.find(([who]) => who === sender)?.[2]];
    const tellers = {
      note: (text) => `notes: ${run.texts[text]}`,
      sleep: (until) => `sleeps until round ${until}`,
      transmit: (_, message) => `transmits ${run.texts[message]}`,
      receive: (sender) => `hears ${sentBy(sender)} from ${run.names[sender]}`,
      lost: (sender) => `loses a message from ${run.names[sender]}`,
      collision: () => "is in a collision",
      output: (text) => `outputs ${run.texts[text]}`,
      fail: (text) => run.texts[text],
      crash: () => "crashes",
    };
    for (const [kind, tell] of Object.entries(tellers)) {
      for (const [who, ...details] of events[kind] ?? []) {
        if (who === node) history.push([round, tell(...details), kind]);
      }
    }
  }
  return history;
}
