// Drawing marks, lines and words on a canvas. Points are in two arrays, `at.x` and `at.y`.

const INK = "#1c2228";
const byId = (id) => document.getElementById(id);

function blankPen(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  const ratio = window.devicePixelRatio;
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

/** Many short paths draw much faster than one long one. */
function inBatches(pen, items, trace, finish) {
  for (let start = 0; start < items.length; start += 32) {
    pen.beginPath();
    for (let place = start; place < Math.min(items.length, start + 32); place++) trace(items[place]);
    finish();
  }
}

/** With a `gap`, each link is an arrow that stops so far short of its end. */
function drawLinks(pen, at, links, color, width, gap = 0) {
  Object.assign(pen, { strokeStyle: color, lineWidth: width });
  inBatches(pen, links, ([from, to]) => {
    const [dx, dy] = [at.x[to] - at.x[from], at.y[to] - at.y[from]];
    const length = gap && Math.hypot(dx, dy);
    const short = length > 14 ? Math.min(gap / length, 1 / 3) : 0;
    const [x, y] = [at.x[to] - dx * short, at.y[to] - dy * short];
    pen.moveTo(at.x[from], at.y[from]);
    pen.lineTo(x, y);
    if (!short) return;
    const head = Math.min((5 + 2.5 * width) / length, 1 / 3);
    pen.moveTo(x - head * (dx + dy / 2), y - head * (dy - dx / 2));
    pen.lineTo(x, y);
    pen.lineTo(x - head * (dx - dy / 2), y - head * (dy + dx / 2));
  }, () => pen.stroke());
}

/** With a `fill`, as in a colouring, the mark's own colour is at most its outline. */
function drawMarks(pen, at, nodes, mark, radius, fill) {
  const r = radius * mark.scale;
  const inside = fill ?? (mark.hollow ? "#ffffff" : mark.color);
  const hasRim = mark.hollow || (fill && (radius > 3 || fill === "#ffffff"));
  Object.assign(pen, { fillStyle: inside, strokeStyle: mark.color, lineWidth: Math.max(0.7, radius / 6) });
  if (r < 2.5 && !hasRim) { // at this size a square passes for any shape
    for (const node of nodes) pen.fillRect(at.x[node] - r * 0.85, at.y[node] - r * 0.85, 1.7 * r, 1.7 * r);
    return;
  }
  // Back to the first corner by a line: closePath takes time in the length of the whole path.
  const corners = mark.corners.concat(mark.corners.slice(0, 2));
  inBatches(pen, nodes, (node) => {
    const [x, y] = [at.x[node], at.y[node]];
    if (!corners.length) { pen.moveTo(x + r, y); pen.arc(x, y, r, 0, 2 * Math.PI); }
    corners.forEach(([dx, dy], index) => (index ? pen.lineTo(x + dx * r, y - dy * r) : pen.moveTo(x + dx * r, y - dy * r)));
  }, () => { pen.fill(); if (hasRim) pen.stroke(); });
}

function drawRings(pen, at, nodes, radius, color = INK, width = 1.2) {
  Object.assign(pen, { strokeStyle: color, lineWidth: width });
  inBatches(pen, nodes, (node) => {
    pen.moveTo(at.x[node] + radius, at.y[node]);
    pen.arc(at.x[node], at.y[node], radius, 0, 2 * Math.PI);
  }, () => pen.stroke());
}

/** On a white halo, so that it can be read over links. */
function write(pen, text, x, y, pixels, align = "left", color = INK) {
  Object.assign(pen, { font: `${pixels}px system-ui, sans-serif`, textAlign: align, textBaseline: "middle" });
  Object.assign(pen, { strokeStyle: "#ffffff", lineWidth: pixels / 3, lineJoin: "round", fillStyle: color });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** The middle of `points`, and the zoom at which they fill a box. */
function fitting(points, width, height) {
  const extent = (axis) => points.reduce(
    ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
    [Infinity, -Infinity],
  );
  const [[left, right], [bottom, top]] = [extent(0), extent(1)];
  const fits = Math.min(Math.max(40, width) / (right - left), Math.max(40, height) / (top - bottom));
  const zoom = Number.isFinite(fits) ? fits : 1;
  const area = ((right - left) * zoom + 30) * ((top - bottom) * zoom + 30);
  return { x: (left + right) / 2, y: (bottom + top) / 2, zoom, spacing: Math.sqrt(area / points.length) };
}

function projected(points, { x, y, zoom }, width, height) {
  return {
    x: Float32Array.from(points, (point) => width / 2 + (point[0] - x) * zoom),
    y: Float32Array.from(points, (point) => height / 2 - (point[1] - y) * zoom),
  };
}
