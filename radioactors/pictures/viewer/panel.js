// The text round the drawing: the header, the legends, the status and the chosen node.

const row = (name, ...value) => element("tr", {}, element("th", {}, name), element("td", {}, ...value));

function showHeader() {
  document.title = `${run.algorithm} – radioactors`;
  byId("title").textContent = run.algorithm;
  const where = run.located === size ? ", at their true positions" : run.located ? `, ${count(run.located)} with positions` : "";
  const links = run.edgeCount > run.edges.length ? "all linked" : counted(run.edgeCount, "edge");
  byId("facts").textContent = `${counted(size, "node")}${where}, ${links}, ${counted(run.lastRound, "round")}`
    + (run.channel.name === "radio" ? "" : `, on ${run.channel.name}`);
  Object.assign(byId("disturbances"), { textContent: run.disturbances, hidden: !run.disturbances });
  const fates = Object.entries(run.verdict ?? {}).filter(([, nodes]) => nodes > 0);
  const tally = fates.map(([fate, nodes]) => `${count(nodes)} ${fate}`).join(", ");
  let verdict = run.ok === null ? "" : `${run.ok ? "Correct" : "Failed"}: ${tally}`;
  verdict = [verdict, ...run.brokenClaims].join("; ");
  if (run.incomplete) verdict = `Incomplete: ${run.incomplete}`;
  Object.assign(byId("verdict"), { textContent: verdict, className: run.ok ? "" : "bad" });
}

function legendEntry(text, draw) {
  const swatch = element("canvas");
  draw(blankPen(swatch, 20, 20), { x: [10, 1, 19], y: [10, 10, 10] });
  return element("li", {}, swatch, text);
}

function showLegend(coloring) {
  const marks = coloring ? run.outlined : run.marks;
  const ofState = (state) => legendEntry(marks[state].name, (pen, at) => drawMarks(pen, at, [0], marks[state], 5.5, coloring && "#ffffff"));
  const entries = run.legend.filter((state) => !coloring || state > STATE.reached).map(ofState);
  if (run.roots.length) entries.push(legendEntry("root", (pen, at) => { drawMarks(pen, at, [0], run.marks[STATE.idle], 5.5); drawRings(pen, at, [0], 8); }));
  if (run.oneWay.length) entries.push(legendEntry("one-way link", (pen, at) => drawLinks(pen, at, [[1, 2]], "#8a949e", 1.5, 1)));
  if (jammed.size) entries.push(legendEntry("jammed round", (pen) => { pen.fillStyle = "#f6cdb0"; pen.fillRect(2, 3, 16, 14); }));
  const { nodes, mark, fill } = run.obstacle;
  if (nodes.length) entries.push(Object.assign(legendEntry(mark.name, (pen, at) => drawMarks(pen, at, [0], mark, 4.2, fill)), { className: "wide" }));
  byId("legend").replaceChildren(...entries);
  const ofClass = ([text, color]) => legendEntry(text, (pen, at) => drawMarks(pen, at, [0], run.outlined[STATE.idle], 7, color));
  byId("classes").replaceChildren(...(coloring ? [element("li", { className: "heading" }, coloring.name), ...coloring.legend.map(ofClass)] : []));
}

/** One bar for each procedure, above the scrubber. Bars that overlap go in lanes of their own. */
function showProcedures(goTo) {
  const tints = ["#bfe2f6", "#f7dfae", "#b3e2d5", "#eed3e2", "#f7f2b3"];
  const percent = (rounds) => `${(100 * rounds) / Math.max(1, run.lastRound)}%`;
  const laneEnds = [];
  run.procedures.slice(0, 60).forEach(([name, [first, last]], index) => {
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

let finishedBy = 0;
const finishedCounts = run.rounds.map(([, events]) => (finishedBy += events.output?.length ?? 0));
const crashRounds = run.rounds.flatMap(([round, events]) => (events.crash ?? []).map(() => round));

function showStatus(round) {
  const events = eventsAt.get(round) ?? {};
  const total = (kind) => count(events[kind]?.length ?? 0);
  const finished = finishedCounts[countWhile(run.rounds.length, (place) => run.rounds[place][0] <= round) - 1] ?? 0;
  const crashed = countWhile(crashRounds.length, (place) => crashRounds[place] <= round);
  const where = jammedFrequencies.has(round) ? ` on frequency ${jammedFrequencies.get(round).join(", ")}` : "";
  const jamming = jammed.has(round) ? `, jammed${where}` : "";
  byId("status").textContent = `Round ${count(round)} of ${count(run.lastRound)}${jamming}: `
    + `${total("transmit")} transmit, ${total("receive")} hear, ${counted(events.collision?.length ?? 0, "collision")}, `
    + `${count(finished)} finished${crashed ? `, ${count(crashed)} crashed` : ""}`;
}

function tableOfFields(heading, fields) {
  const rows = fields.map(([name, value]) => row(name, shownValue(value)));
  return rows.length ? [element("h2", {}, heading), element("table", {}, ...rows)] : [];
}

/** Builds the node's panel, and returns what brings it to a round. */
function showNode(node, goTo) {
  byId("about-node").hidden = node === null;
  if (node === null) {
    byId("node").replaceChildren(element("p", {}, "Click a node to see what it knows."));
    return () => {};
  }
  const omniscient = byId("omniscient").checked;
  const history = historyOf(node).filter(({ words }) => words || omniscient);
  const facts = [
    row("label", run.labels[node] || "(empty)"),
    ...(inputs.has(node) ? [row("input", shownValue(inputs.get(node)))] : []),
    ...(omniscient && faults.has(node) ? [row("fault", faults.get(node))] : []),
  ];
  const output = history.find(({ isOutput }) => isOutput);
  const outputRow = row("output", output ? shownValue(output.value) : "");
  const [mapNumber, ownPlace] = mapPlaces.get(node) ?? [];
  const map = element("canvas", { id: "map", role: "img", ariaLabel: "The map that this node has", hidden: true });
  // A hub may hear tens of thousands of messages; a table of all of them would stall the page.
  const shown = history.length > 2000 ? [...history.slice(0, 1000), ...history.slice(-1000)] : history;
  const lines = shown.map(({ round, words, value, secret }) => {
    const told = value === undefined ? words ?? "" : shownValue(value, `${words} `);
    const link = element("button", { ariaLabel: `Go to round ${round}`, onclick: () => goTo(round) }, count(round));
    return row(link, told, ...(omniscient && secret ? [element("em", {}, ` ${secret}`)] : []));
  });
  const nothingYet = element("p", { className: "hint" }, "Nothing so far.");
  byId("node").replaceChildren(
    element("h2", {}, `Node ${run.names[node]}`),
    map,
    element("table", {}, outputRow, ...facts),
    element("h2", {}, shown === history ? "History" : `History: 2,000 of ${count(history.length)} events`),
    element("table", { id: "history" }, ...lines),
    nothingYet,
    ...tableOfFields("The label's fields", labelFields.get(run.labels[node]) ?? []),
    ...tableOfFields("Parameters", run.params),
  );
  return (round) => {
    lines.forEach((line, place) => {
      const own = shown[place].round;
      Object.assign(line, { hidden: own > round && !omniscient, className: own === round ? "now" : own > round ? "future" : "" });
    });
    nothingYet.hidden = lines.some((line) => !line.hidden);
    outputRow.hidden = !output || output.round > round;
    const [wasHidden, hasMap] = [map.hidden, mapNumber !== undefined && !outputRow.hidden];
    map.hidden = !hasMap;
    if (hasMap && wasHidden) drawMap(map, run.maps[mapNumber], ownPlace);
  };
}
