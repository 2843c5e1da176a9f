// Drawing the network. Links lie on a canvas of their own, redrawn only when the camera moves.

const disc = (pen, x, y, r) => { pen.moveTo(x + r, y); pen.arc(x, y, r, 0, 2 * Math.PI); };
const square = (pen, x, y, r) => pen.rect(x - r, y - r, 2 * r, 2 * r);
const polygon = (...corners) => (pen, x, y, r) => {
  // Back to the first corner by a line: closePath takes time in the length of the whole path.
  [...corners, corners[0]].forEach(([dx, dy], index) => pen[index ? "lineTo" : "moveTo"](x + dx * r, y + dy * r));
};
const cross = (pen, x, y, r) => {
  pen.moveTo(x - r, y - r); pen.lineTo(x + r, y + r);
  pen.moveTo(x + r, y - r); pen.lineTo(x - r, y + r);
};
const triangle = polygon([0, -1.2], [1.1, 0.8], [-1.1, 0.8]);
const diamond = polygon([0, -1.2], [1.2, 0], [0, 1.2], [-1.2, 0]);

// Okabe and Ito's colour-blind-safe palette, and shapes that differ too. Later ones lie on top.
const STYLES = {
  idle: { name: "not reached", color: "#c3c9cf", shape: disc, scale: 0.7 },
  reached: { name: "has heard", color: "#56b4e9", shape: disc, scale: 0.9 },
  finished: { name: "finished", color: "#009e73", shape: square, scale: 0.75 },
  crashed: { name: "crashed", color: "#000000", shape: square, scale: 0.9, outline: true },
  failed: { name: "wrong or stuck", color: "#000000", shape: diamond, scale: 1.1 },
  lost: { name: "loses a message", color: "#cc79a7", shape: disc, scale: 1.1, outline: true },
  receive: { name: "hears", color: "#005a9c", shape: disc, scale: 1.2 },
  collision: { name: "collision", color: "#d55e00", shape: cross, scale: 1, outline: true },
  transmit: { name: "transmits", color: "#e69f00", shape: triangle, scale: 1.5 },
};
const RING = { color: "#1c2228", shape: disc, scale: 1.5, outline: true, thin: true };

const stage = document.getElementById("stage");
const camera = { x: 0, y: 0, zoom: 1, fitZoom: 1, moved: true };
const screenX = new Float32Array(size);
const screenY = new Float32Array(size);
let fitRadius = 5;

function fitCamera() {
  const extent = (axis) => run.points.reduce(
    ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
    [Infinity, -Infinity],
  );
  const [[left, right], [bottom, top]] = [extent(0), extent(1)];
  const [width, height] = [Math.max(40, stage.clientWidth - 90), Math.max(40, stage.clientHeight - 70)];
  const fitting = Math.min(width / (right - left), height / (top - bottom));
  const zoom = Number.isFinite(fitting) ? fitting : 1;
  Object.assign(camera, { x: (left + right) / 2, y: (bottom + top) / 2, zoom, fitZoom: zoom, moved: true });
  const area = ((right - left) * zoom + 30) * ((top - bottom) * zoom + 30);
  const crowding = run.located ? 0.3 : 0.16; // a computed layout has dense clusters
  fitRadius = Math.min(10, Math.max(1.3, crowding * Math.sqrt(area / size)));
}

function panCamera(dx, dy) {
  camera.x -= dx / camera.zoom;
  camera.y += dy / camera.zoom;
  camera.moved = true;
}

/** Zoom so that the point (x, y) of the stage stays where it is. */
function zoomCamera(factor, x = stage.clientWidth / 2, y = stage.clientHeight / 2) {
  const [dx, dy] = [x - stage.clientWidth / 2, y - stage.clientHeight / 2];
  panCamera(-dx, -dy);
  camera.zoom = Math.min(camera.fitZoom * 5000, Math.max(camera.fitZoom / 4, camera.zoom * factor));
  panCamera(dx, dy);
}

const nodeRadius = () => Math.min(11, fitRadius * Math.sqrt(camera.zoom / camera.fitZoom));

function nodeNear(x, y) {
  let [nearest, distance] = [null, nodeRadius() + 8];
  for (let node = 0; node < size; node++) {
    const own = Math.hypot(screenX[node] - x, screenY[node] - y);
    if (own < distance) [nearest, distance] = [node, own];
  }
  return nearest;
}

function blankPen(canvas, width = stage.clientWidth, height = stage.clientHeight) {
  const ratio = window.devicePixelRatio;
  [canvas.width, canvas.height] = [width * ratio, height * ratio];
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  return pen;
}

/** Many short paths draw much faster than one long one. */
function inBatches(pen, items, trace, finish) {
  for (let start = 0; start < items.length; start += 32) {
    pen.beginPath();
    items.slice(start, start + 32).forEach(trace);
    finish();
  }
}

function drawLinks(pen, links, color, width) {
  Object.assign(pen, { strokeStyle: color, lineWidth: width });
  inBatches(pen, links, ([from, to]) => {
    pen.moveTo(screenX[from], screenY[from]);
    pen.lineTo(screenX[to], screenY[to]);
  }, () => pen.stroke());
}

function drawMarks(pen, style, points, radius) {
  const lineWidth = style.thin ? Math.max(0.8, radius / 5) : Math.max(1.2, radius / 2.2);
  Object.assign(pen, { fillStyle: style.color, strokeStyle: style.color, lineWidth });
  inBatches(pen, points, ([x, y]) => style.shape(pen, x, y, radius * style.scale),
    () => (style.outline ? pen.stroke() : pen.fill()));
}

function project() {
  const [middleX, middleY] = [stage.clientWidth / 2, stage.clientHeight / 2];
  run.points.forEach(([x, y], node) => {
    screenX[node] = middleX + (x - camera.x) * camera.zoom;
    screenY[node] = middleY - (y - camera.y) * camera.zoom;
  });
  drawLinks(blankPen(document.getElementById("links")), run.edges, "#dde1e5", 1 / window.devicePixelRatio);
  camera.moved = false;
}

function drawNetwork(round, states, marked, selected) {
  if (camera.moved) project();
  const [width, height, radius] = [stage.clientWidth, stage.clientHeight, nodeRadius()];
  const pen = blankPen(document.getElementById("network"));
  const at = (node) => [screenX[node], screenY[node]];
  const inView = ([x, y]) => x > -20 && y > -20 && x < width + 20 && y < height + 20;

  if (selected !== null) drawLinks(pen, run.edges.filter((edge) => edge.includes(selected)), "#56606a", 1);
  drawLinks(pen, eventsAt.get(round)?.receive ?? [], STYLES.transmit.color, Math.max(1, radius / 4));
  const groups = Object.fromEntries(Object.keys(STYLES).map((state) => [state, []]));
  states.forEach((state, node) => inView(at(node)) && groups[state].push(at(node)));
  for (const [state, points] of Object.entries(groups)) drawMarks(pen, STYLES[state], points, radius);
  drawMarks(pen, RING, marked.map(at).filter(inView), radius);
  if (selected !== null) drawMarks(pen, RING, [at(selected)], Math.max(7, radius * 1.3));

  const visible = [...states.keys()].filter((node) => inView(at(node)));
  Object.assign(pen, { fillStyle: "#1c2228", font: "12px system-ui, sans-serif" });
  for (const node of visible.length <= 80 ? visible : []) {
    pen.fillText(run.names[node].slice(0, 24), screenX[node] + radius + 4, screenY[node] - radius - 2);
  }
}
