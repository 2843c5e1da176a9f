// The text round the drawing. Everything from the run enters the page as text, never as markup.

const byId = (id) => document.getElementById(id);
const count = (number) => number.toLocaleString("en");

function element(tag, properties, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  for (const child of children) created.append(child);
  return created;
}

const row = (name, value) => element("tr", {}, element("th", {}, name), element("td", {}, value));

function showHeader() {
  document.title = `${run.algorithm} – radioactors`;
  byId("title").textContent = run.algorithm;
  byId("facts").textContent = `${count(size)} nodes, ${count(run.edges.length)} edges, `
    + `${count(run.lastRound)} rounds${run.located ? ", at their true positions" : ""}`;
  const fates = Object.entries(run.verdict ?? {}).filter(([, nodes]) => nodes > 0);
  const tally = fates.map(([fate, nodes]) => `${count(nodes)} ${fate}`).join(", ");
  let verdict = run.ok === null ? "" : `${run.ok ? "Correct" : "Failed"}: ${tally}`;
  if (run.incomplete) verdict = `Incomplete: ${run.incomplete}`;
  Object.assign(byId("verdict"), { textContent: verdict, className: run.ok ? "" : "bad" });
}

function showLegend() {
  const occurs = (kind) => run.rounds.some(([, events]) => events[kind]);
  const rare = { lost: occurs("lost"), crashed: occurs("crash"), failed: faults.size > 0 || occurs("fail") };
  for (const [state, style] of Object.entries(STYLES).reverse()) {
    if (rare[state] === false) continue;
    const swatch = element("canvas");
    drawMarks(blankPen(swatch, 20, 20), style, [[10, 11]], 5.5);
    byId("legend").append(element("li", {}, swatch, style.name));
  }
  const bits = [...labelFields.values()].flat().filter(([, value]) => value === "True");
  for (const name of new Set(bits.map(([key]) => key))) byId("mark").append(element("option", {}, name));
}

/** One bar for each procedure, above the scrubber. Bars that overlap go in lanes of their own. */
function showProcedures(goTo) {
  const tints = ["#bfe2f6", "#f7dfae", "#b3e2d5", "#eed3e2", "#f7f2b3"];
  const percent = (rounds) => `${(100 * rounds) / Math.max(1, run.lastRound)}%`;
  const laneEnds = [];
  [...procedures].slice(0, 60).forEach(([name, { first, last }], index) => {
    const free = laneEnds.findIndex((end) => end < first);
    const lane = Math.min(3, free < 0 ? laneEnds.length : free);
    laneEnds[lane] = last;
    const title = `${name}: rounds ${count(first)} to ${count(last)}`;
    const bar = element("button", { title, onclick: () => goTo(first) }, name);
    Object.assign(bar.style, {
      left: percent(first - 1), width: percent(last - first + 1), top: `${20 * lane}px`,
      background: tints[index % tints.length],
    });
    byId("procedures").append(bar);
  });
  byId("procedures").style.height = `${20 * laneEnds.length}px`;
}

function showStatus(round) {
  const events = eventsAt.get(round) ?? {};
  const total = (kind) => count(events[kind]?.length ?? 0);
  const finished = endsAt.filter((end, node) => end <= round && endStates[node] === "finished").length;
  byId("status").textContent = `Round ${count(round)} of ${count(run.lastRound)}: `
    + `${total("transmit")} transmit, ${total("receive")} hear, ${total("collision")} collisions, `
    + `${count(finished)} finished`;
  for (const line of byId("history")?.rows ?? []) {
    const own = Number(line.dataset.round);
    line.className = own === round ? "now" : own > round ? "future" : "";
  }
}

function showNode(node, goTo) {
  if (node === null) {
    byId("node").replaceChildren(element("p", {}, "Click a node for its label, history and output."));
    return;
  }
  const history = historyOf(node);
  const output = history.find(([, , kind]) => kind === "output");
  const facts = [
    ["label", run.labels[node] || "(empty)"],
    ...(labelFields.get(run.labels[node]) ?? []),
    ...(inputs.has(node) ? [["input", inputs.get(node)]] : []),
    ["output", output ? output[1].slice("outputs ".length) : "(none)"],
    ...(faults.has(node) ? [["fault", faults.get(node)]] : []),
  ];
  // A hub may hear tens of thousands of messages; a table of all of them would stall the page.
  const shown = history.length > 2000 ? [...history.slice(0, 1000), ...history.slice(-1000)] : history;
  const lines = shown.map(([round, text]) => {
    const line = Object.assign(row(count(round), text), { onclick: () => goTo(round) });
    line.dataset.round = round;
    return line;
  });
  byId("node").replaceChildren(
    element("h2", {}, `Node ${run.names[node]}`),
    element("table", {}, ...facts.map(([name, value]) => row(name, value))),
    element("h2", {}, shown === history ? "History" : `History: 2,000 of ${count(history.length)} events`),
    element("table", { id: "history" }, ...lines),
  );
}
