// Drawing the network. Links lie on a canvas of their own, redrawn only when the camera moves.

const stage = byId("stage");
const camera = { x: 0, y: 0, zoom: 1, fitZoom: 1, isFitted: true, moved: true };
let places = null;
let linksDrawn = null;
let fitRadius = 5;

function fitCamera() {
  const hasNames = size <= 2 * run.style.fewNodes; // they are written above the nodes, to the right
  const margin = size <= run.style.fewNodes ? [Math.min(240, stage.clientWidth / 3), Math.min(120, 40 + stage.clientHeight / 7)] : hasNames ? [130, 76] : [40, 36];
  const { x, y, zoom } = fitting(run.points, stage.clientWidth - margin[0], stage.clientHeight - margin[1]);
  Object.assign(camera, { x, y, zoom, fitZoom: zoom, isFitted: true, moved: true });
  fitRadius = Math.min(13, Math.max(size <= run.style.fewNodes ? 7 : 1.3, 0.5 * run.spacing * zoom));
}

/** The stage has another size. A view that the user chose stays as it is. */
function resizeCamera() {
  const { x, y, zoom, isFitted } = camera;
  fitCamera();
  if (!isFitted) Object.assign(camera, { x, y, zoom, isFitted });
}

/** Where the node is on the stage, as [x, y], or null if it is out of view. */
function placeInView(node) {
  const [width, height] = [stage.clientWidth, stage.clientHeight];
  const { x: [x], y: [y] } = projected([run.points[node]], camera, width, height);
  return Math.min(x, y, width - x, height - y) >= 12 ? [x, y] : null;
}

function bringIntoView(node) {
  if (placeInView(node)) return;
  const [x, y] = run.points[node];
  Object.assign(camera, { x, y, isFitted: false, moved: true });
}

function panCamera(dx, dy) {
  camera.x -= dx / camera.zoom;
  camera.y += dy / camera.zoom;
  Object.assign(camera, { isFitted: false, moved: true });
}

/** Zoom so that the point (x, y) of the stage stays where it is. */
function zoomCamera(factor, x = stage.clientWidth / 2, y = stage.clientHeight / 2) {
  const [dx, dy] = [x - stage.clientWidth / 2, y - stage.clientHeight / 2];
  panCamera(-dx, -dy);
  camera.zoom = Math.min(camera.fitZoom * 5000, Math.max(camera.fitZoom / 4, camera.zoom * factor));
  panCamera(dx, dy);
}

const nodeRadius = () => Math.min(13, fitRadius * Math.sqrt(camera.zoom / camera.fitZoom));

function nodeNear(x, y) {
  let [nearest, distance] = [null, nodeRadius() + 12];
  for (let node = 0; node < size; node++) {
    const own = Math.hypot(places.x[node] - x, places.y[node] - y);
    if (own < distance) [nearest, distance] = [node, own];
  }
  return nearest;
}

/** Many links are only shifted while the camera moves, and drawn afresh once it rests. */
function project() {
  const [width, height, canvas] = [stage.clientWidth, stage.clientHeight, byId("links")];
  places = projected(run.points, camera, width, height);
  camera.moved = false;
  const drawAfresh = () => {
    const pen = blankPen(canvas);
    drawLinks(pen, places, run.edges, size <= 200 ? "#c3c9cf" : "#dde1e5", size <= 200 ? 1.5 : 1 / window.devicePixelRatio);
    drawLinks(pen, places, run.oneWay, "#8a949e", size <= 200 ? 1.5 : 1, 1.5 * nodeRadius());
    canvas.style.transform = "";
    linksDrawn = { ...camera, width, height };
  };
  clearTimeout(linksDrawn?.timer);
  if (run.edges.length < 3000 || linksDrawn?.width !== width || linksDrawn.height !== height) return drawAfresh();
  const [dx, dy] = [(linksDrawn.x - camera.x) * camera.zoom, (camera.y - linksDrawn.y) * camera.zoom];
  canvas.style.transform = `translate(${dx}px, ${dy}px) scale(${camera.zoom / linksDrawn.zoom})`;
  linksDrawn.timer = setTimeout(drawAfresh, 150);
}

/** In a `hurry`, as while it plays or moves, a crowd of links is thinned out. */
function drawNetwork({ round, coloring, selected }, hurry) {
  if (camera.moved) project();
  const [width, height, radius] = [stage.clientWidth, stage.clientHeight, nodeRadius()];
  const [pen, events, gap] = [blankPen(byId("network")), eventsAt.get(round) ?? {}, 1.5 * radius];
  if (jammed.has(round)) {
    pen.fillStyle = "#d55e0022";
    pen.fillRect(0, 0, width, height);
    write(pen, `Round ${count(round)} is jammed`, 16, 14, 14, "left", "#9c3d00");
  }
  drawMarks(pen, places, run.obstacle.nodes, run.obstacle.mark, Math.max(5, radius), run.obstacle.fill);
  const thin = Math.max(1, radius / 6);
  const tree = (trees.get(byId("tree").value) ?? []).filter(([own]) => own <= round);
  const heard = (events.receive ?? []).map(([node, sender]) => [sender, node]);
  const some = (links) => (hurry ? links.filter((_, place) => place % Math.ceil(links.length / 300) === 0) : links);
  if (selected !== null) drawLinks(pen, places, run.edges.filter((edge) => edge.includes(selected)), "#8a949e", 1);
  drawLinks(pen, places, some(tree).map(([, node, sender]) => [sender, node]), INK, thin, gap);
  if (selected !== null && byId("why").checked) drawLinks(pen, places, chainTo(selected, round), run.style.chain, 2.2 * thin, gap);
  drawLinks(pen, places, some(heard), run.marks[STATE.transmit].color, radius < 4 ? 1 : 1.6 * thin, gap);

  const [groups, visible] = [run.marks.map(() => []), []];
  for (let node = 0; node < size; node++) {
    const [x, y] = [places.x[node], places.y[node]];
    if (x < -20 || y < -20 || x > width + 20 || y > height + 20) continue;
    const shade = coloring ? valueAt(coloring.spans[node], round) + 1 : 0;
    (groups[valueAt(run.states[node], round)][shade] ??= []).push(node);
    visible.push(node);
  }
  groups.forEach((shades, state) => shades.forEach((nodes, shade) => {
    if (!coloring) drawMarks(pen, places, nodes, run.marks[state], radius);
    else drawMarks(pen, places, nodes, run.outlined[state], radius, coloring.legend[shade - 1]?.[1] ?? "#ffffff");
  }));
  drawRings(pen, places, run.roots, Math.max(6, radius * run.style.root.scale));
  if (selected !== null) drawRings(pen, places, [selected], Math.max(9, radius * 2.3), "#0072b2", 2.5);
  if (byId("words").checked && visible.length <= 2 * run.style.fewNodes) writeOn(pen, visible, round, coloring, heard);
}

function linkLength() {
  const length = ([from, to]) => Math.hypot(places.x[from] - places.x[to], places.y[from] - places.y[to]);
  const lengths = run.edges.slice(0, 200).map(length).sort((one, other) => one - other);
  return Math.min(180, lengths[lengths.length >> 1] ?? 180);
}

/** A node's name above it. Below it, the value that colours it, or else its label. */
function writeOn(pen, visible, round, coloring, heard) {
  const radius = nodeRadius();
  const room = Math.sqrt((stage.clientWidth * stage.clientHeight) / visible.length);
  const pixels = Math.round(Math.max(11, Math.min(20, room / 7)));
  const lettersALine = Math.max(1, Math.floor((linkLength() - 2.2 * radius) / (0.64 * (pixels - 3))));
  const isFew = visible.length <= run.style.fewNodes;
  for (const node of visible) {
    const [x, y] = [places.x[node], places.y[node]];
    write(pen, run.names[node].slice(0, 24), x + radius, y - radius - pixels / 2, pixels);
    const below = coloring ? coloring.legend[valueAt(coloring.spans[node], round)]?.[0] : run.labels[node];
    const lines = (isFew && below?.match(new RegExp(`.{1,${lettersALine}}`, "g"))) || [];
    for (const [place, line] of lines.length <= 3 ? lines.entries() : []) {
      write(pen, line, x + 0.7 * radius, y + radius + (place + 0.6) * (pixels - 3), pixels - 3, "left", "#56606a");
    }
  }
  for (const [sender, node] of isFew ? heard.slice(0, 200) : []) {
    const text = run.values[heardFrom(sender, eventsAt.get(round))]?.[2] ?? "";
    write(pen, text, (places.x[sender] + places.x[node]) / 2, (places.y[sender] + places.y[node]) / 2, pixels, "center", "#8a4b00");
  }
}

/** The map that a topology run gave a node, with its own place ringed. */
function drawMap(canvas, { names, edges, points }, own) {
  const [pen, width, height] = [blankPen(canvas), canvas.clientWidth, canvas.clientHeight];
  const fit = fitting(points, width - 70, height - 50);
  const [at, radius] = [projected(points, fit, width, height), Math.max(1, Math.min(5, fit.spacing / 5))];
  drawLinks(pen, at, edges, "#aab3bc", 1);
  drawMarks(pen, at, [...points.keys()], run.marks[STATE.reached], radius);
  if (own !== null) drawRings(pen, at, [own], radius + 5, "#0072b2", 2.5);
  if (names.length <= 16) names.forEach((name, node) => write(pen, name.slice(0, 14), at.x[node], at.y[node] - 14, 11, "center"));
}
