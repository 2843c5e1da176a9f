// The player: its state, and the mouse and keys that change it.

const player = { round: 0, playing: false, selected: null, coloring: null, updatePanel: null, owed: 0, time: 0, waiting: false };

function redraw() {
  if (!player.waiting) requestAnimationFrame(frame);
  player.waiting = true;
}

function frame(time) {
  if (player.playing) {
    player.owed += (Math.min(time - player.time, 100) / 1000) * Number(byId("speed").value);
    for (; player.owed >= 1; player.owed--) step(1);
    if (player.round >= run.lastRound) setPlaying(false);
  }
  const hurry = time - player.time < 50;
  Object.assign(player, { time, waiting: false });
  clearTimeout(player.settling);
  if (hurry && size > 300) player.settling = setTimeout(redraw, 120);
  drawNetwork(player, hurry);
  showOnTimeline(player.round, player.selected);
  player.updatePanel(player.round);
  showStatus(player.round);
  if (player.playing) redraw();
}

function goTo(round) {
  player.round = Math.max(0, Math.min(run.lastRound, round));
  byId("scrubber").value = player.round;
  redraw();
}

function step(direction) {
  goTo(byId("skip").checked ? nextBusyRound(player.round, direction) : player.round + direction);
}

function stepByHand(direction) {
  setPlaying(false);
  step(direction);
}

function setPlaying(playing) {
  if (playing && player.round >= run.lastRound) goTo(0);
  Object.assign(player, { playing, owed: 0 });
  byId("play").textContent = playing ? "Pause" : "Play";
  redraw();
}

function select(node) {
  player.selected = node;
  byId("not-found").textContent = "";
  if (document.activeElement !== byId("find") && byId("find").value !== run.names[node]) byId("find").value = "";
  player.updatePanel = showNode(node, goTo);
  redraw();
}

function colorBy(name) {
  player.coloring = run.colorings.find((coloring) => coloring.name === name);
  showLegend(player.coloring);
  redraw();
}

function showTimeline(shown) {
  byId("show-timeline").checked = shown;
  byId("timeline").hidden = !shown;
}

function find(text) {
  const node = run.names.indexOf(run.names.includes(text) ? text : text.trim());
  select(node < 0 ? null : node);
  if (node >= 0) bringIntoView(node);
  else if (text) byId("not-found").textContent = `There is no node “${text}”.`;
}

/** About the chosen node if that is in view, and otherwise about the middle. */
function zoom(factor) {
  const place = player.selected === null ? null : placeInView(player.selected);
  zoomCamera(factor, ...(place ?? []));
}

/** The round that the address names, as in #round=40, or null. */
function roundInAddress() {
  const round = new URLSearchParams(location.hash.slice(1)).get("round");
  return /^\d+$/.test(round) ? Number(round) : null;
}

const KEYS = {
  " ": () => setPlaying(!player.playing),
  ArrowRight: () => stepByHand(1),
  ArrowLeft: () => stepByHand(-1),
  Home: () => goTo(0),
  End: () => goTo(run.lastRound),
  "+": () => zoom(1.5),
  "=": () => zoom(1.5),
  "-": () => zoom(1 / 1.5),
  0: fitCamera,
  s: () => byId("skip").click(),
  Escape: () => select(null),
};
const PANS = { ArrowRight: [-60, 0], ArrowLeft: [60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
const SCROLLS = { ArrowUp: -40, ArrowDown: 40 };

document.addEventListener("keydown", (event) => {
  const pan = event.shiftKey && PANS[event.key];
  const action = pan ? () => panCamera(...pan) : KEYS[event.key.length > 1 ? event.key : event.key.toLowerCase()];
  const ownKeys = event.target.matches("select, #find") || (event.key === " " && event.target.matches("button, [type=checkbox], summary"));
  // In a wide window only the side panel can scroll, and the browser would want the focus in it.
  if (!pan && SCROLLS[event.key] && !event.target.closest("header, aside, select, #scrubber")) {
    document.querySelector("aside").scrollBy(0, SCROLLS[event.key]);
  }
  if (!action || ownKeys || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
  redraw();
});

const clicks = {
  play: KEYS[" "], forward: KEYS.ArrowRight, back: KEYS.ArrowLeft,
  "zoom-in": KEYS["+"], "zoom-out": KEYS["-"], fit: fitCamera,
};
for (const [id, action] of Object.entries(clicks)) byId(id).onclick = () => { action(); redraw(); };
byId("scrubber").max = run.lastRound;
byId("scrubber").oninput = (event) => goTo(Number(event.target.value));
byId("color").onchange = (event) => colorBy(event.target.value);
byId("show-timeline").onchange = (event) => showTimeline(event.target.checked);
byId("omniscient").onchange = () => select(player.selected);
for (const id of ["tree", "words", "why"]) byId(id).onchange = redraw;
byId("cells").onclick = (event) => {
  const [round, node] = onTimelineAt(event.offsetX, event.offsetY);
  select(node ?? player.selected);
  goTo(round ?? player.round);
};
byId("find").oninput = (event) => find(event.target.value);
byId("find").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  find(event.target.value);
  if (player.selected === null) return;
  stage.focus(); // so that + zooms, and is not typed
  stage.scrollIntoView({ block: "nearest" });
};
window.onhashchange = () => goTo(roundInAddress() ?? player.round);

const canvas = byId("network");
let drag = null;
canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  drag = { x: event.clientX, y: event.clientY, distance: 0 };
};
canvas.onpointermove = (event) => {
  if (!drag) return;
  const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y];
  drag = { x: event.clientX, y: event.clientY, distance: drag.distance + Math.hypot(dx, dy) };
  if (drag.distance >= 4) panCamera(dx, dy); // a click that slips a little leaves the view fitted
  redraw();
};
canvas.onpointerup = (event) => {
  if (drag?.distance < 4) select(nodeNear(event.offsetX, event.offsetY));
  drag = null;
};
canvas.onpointercancel = () => { drag = null; };
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoomCamera(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
  redraw();
}, { passive: false });

const { opening } = run;
for (const [id, names] of [["color", run.colorings.map(({ name }) => name)], ["tree", [...trees.keys()]]]) {
  byId(id).append(...names.map((name) => element("option", { value: name }, name)));
  byId(id).value = opening[id];
}
byId("why").checked = opening.why !== null;
showHeader();
showProcedures(goTo);
showTimeline(opening.timeline);
colorBy(opening.color);
select(opening.why ?? opening.node);
fitCamera();
new ResizeObserver(() => { resizeCamera(); redraw(); }).observe(stage);
new ResizeObserver(() => { drawTimeline(); redraw(); }).observe(byId("timeline"));
const footer = document.querySelector("footer");
new ResizeObserver(() => document.body.style.setProperty("--footer-height", `${footer.offsetHeight}px`)).observe(footer);
goTo(roundInAddress() ?? opening.round);
