// The recorded run. States, colours and places come ready made, as the figures have them.
//
// `rounds` lists [round, events by kind]. Each event is [node, detail]: transmit, note and output
// have an index into `values`, receive and lost the sender, sleep its end, tune its frequency, and fail its cause.
// A value is [JSON, text, short text]. What changes over the rounds, such as a node's state, is a
// number, or a flat list of rounds and the values that hold from them on.

const run = JSON.parse(document.getElementById("data").textContent);
const size = run.names.length;
const STATE = run.stateNumbers;
const eventsAt = new Map(run.rounds);
const labelFields = new Map(run.labelFields);
const inputs = new Map(run.inputs);
const faults = new Map(run.faults);
const stored = new Map(run.stored);
const trees = new Map(run.trees);
const mapPlaces = new Map(run.mapPlaces);
const jammed = new Set(run.jammed);

const jammedFrequencies = new Map(run.jammedFrequencies);
const isBusy = (events) => events.transmit || events.output || events.crash || events.fail || events.note;
const busyRounds = [...new Set([0, ...run.rounds.filter(([, events]) => isBusy(events)).map(([round]) => round), ...jammed])]
  .filter((round) => round < run.lastRound).sort((one, other) => one - other).concat(run.lastRound);

/** How many of the `count` first whole numbers pass `test`, which holds up to some point. */
function countWhile(count, test) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function valueAt(spans, round) {
  if (typeof spans === "number") return spans;
  let place = spans.length - 2;
  if (place > 40) place = 2 * countWhile(spans.length / 2, (index) => spans[2 * index] <= round) - 2;
  while (spans[place] > round) place -= 2;
  return spans[place + 1];
}

/** The nearest round after `round`, or before it, in which something happens. */
function nextBusyRound(round, direction) {
  const before = countWhile(busyRounds.length, (index) => busyRounds[index] < round + (direction > 0));
  return busyRounds[direction > 0 ? before : before - 1] ?? round;
}

/** What a listener gets from `sender`, as an index into the values. */
function heardFrom(sender, events) {
  events.sentBy ??= new Map(events.transmit);
  return run.channel.beep ?? events.sentBy.get(sender);
}

/** The links, as [sender, listener], that led to the last message that `node` had heard. */
function chainTo(node, round) {
  const chain = [];
  for (let place = run.rounds.length - 1; place >= 0; place--) {
    const [own, events] = run.rounds[place];
    events.senderOf ??= new Map(events.receive);
    if (own <= round && events.senderOf.has(node)) {
      chain.push([events.senderOf.get(node), node]);
      node = events.senderOf.get(node);
    }
  }
  return chain;
}

/** All that happened at `node`. Its `secret` is what the node itself does not learn. */
function historyOf(node) {
  const history = [];
  const { detects, beep } = run.channel;
  for (const [round, events] of run.rounds) {
    const tellers = {
      wake: () => ({ words: "wakes" }),
      tune: (frequency) => ({ words: `tunes to frequency ${frequency}` }),
      note: (value) => ({ words: "notes", value }),
      sleep: (until) => ({ words: `sleeps until round ${until}` }),
      transmit: (value) => ({ words: "transmits", value }),
      detect: () => ({ words: "detects another sender" }),
      receive: (sender) => ({ words: "hears", value: heardFrom(sender, events), secret: `from ${run.names[sender]}` }),
      lost: (sender) => ({ secret: `loses a message from ${run.names[sender]}` }),
      collision: () => {
        const jamming = jammed.has(round) && !jammedFrequencies.has(round) ? "(the round is jammed)" : "";
        if (beep !== null) return { words: "hears", value: beep, secret: jamming };
        return detects ? { words: "is in a collision", secret: jamming } : { secret: jamming ? "is jammed" : "is in a collision" };
      },
      output: (value) => ({ words: "outputs", value, isOutput: true }),
      fail: (cause) => ({ words: cause }),
      crash: () => ({ words: "crashes" }),
    };
    for (const [kind, tell] of Object.entries(tellers)) {
      for (const [who, detail] of events[kind] ?? []) {
        if (who === node) history.push({ round, ...tell(detail) });
      }
    }
  }
  return history;
}
