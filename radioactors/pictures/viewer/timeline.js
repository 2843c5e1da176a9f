// The nodes against the rounds. It is drawn once, and two bars show the round and the chosen node.

const grid = { left: 0, across: 1, down: 1 };
const AXIS = 16;
const rowOf = new Map(run.rows.map((node, row) => [node, row]));
const columnFrom = (round) => countWhile(run.columns.length, (column) => run.columns[column][0] < round);

function drawTimeline() {
  if (byId("timeline").hidden) return;
  const canvas = byId("cells");
  const [pen, height] = [blankPen(canvas), canvas.clientHeight - AXIS];
  const down = Math.min(24, height / size);
  const left = down >= 9 ? 8 + 7 * Math.min(12, Math.max(...run.names.map((name) => name.length))) : 4;
  const across = Math.min(36, (canvas.clientWidth - left - 4) / (run.columns.length + 1));
  Object.assign(grid, { left, across, down });

  let free = 0;
  run.columns.forEach(([first, last], column) => {
    const [x, text] = [left + across * column, first === last ? String(first) : "…"];
    pen.fillStyle = first < last ? "#e6e9ec" : "#f6cdb0";
    if (first < last || jammed.has(first)) pen.fillRect(x, 0, across, down * size);
    if (x + across / 2 - 4 * text.length < free || (first < last && across < 20)) return;
    write(pen, text, x + across / 2, down * size + AXIS / 2, 11, "center", "#56606a");
    free = x + across / 2 + 4 * text.length + 10;
  });

  const cells = run.marks.map(() => ({ x: [], y: [] }));
  run.rows.forEach((node, row) => {
    const [y, spans] = [down * (row + 0.5), [0, run.states[node]].flat().slice(typeof run.states[node] === "number" ? 0 : 1)];
    if (down >= 9) write(pen, run.names[node].slice(0, 12), left - 4, y, Math.min(13, down + 1), "right");
    for (let place = 0; place < spans.length; place += 2) {
      const [first, stop] = [columnFrom(spans[place]), columnFrom(spans[place + 2] ?? Infinity)];
      const state = spans[place + 1];
      const { band } = run.marks[state];
      const thickness = band ? down * (state === STATE.asleep ? 0.7 : 0.25) : Number(down >= 6);
      pen.fillStyle = band ?? "#dde1e5";
      if (band || state <= STATE.reached) pen.fillRect(left + across * first, y - thickness / 2, across * (stop - first), thickness);
      else {
        // An action is marked in each round in which it is repeated, and an ending only once.
        const end = state >= STATE.lost ? Math.max(stop, first + 1) : first + 1;
        for (let column = first; column < end; column++) { cells[state].x.push(left + across * (column + 0.5)); cells[state].y.push(y); }
      }
    }
  });
  cells.forEach((at, state) => {
    pen.fillStyle = run.marks[state].color;
    if (state === STATE.crashed) return;
    if (Math.min(across, down) >= 6) drawMarks(pen, at, [...at.x.keys()], run.marks[state], 0.34 * Math.min(across, down));
    else at.x.forEach((x, cell) => pen.fillRect(x - across / 2, at.y[cell] - down / 2, Math.max(1, across), Math.max(0.6, down)));
  });
  // A crash lies on top, and can be seen however small the cells are.
  const crashes = cells[STATE.crashed];
  drawMarks(pen, crashes, [...crashes.x.keys()], run.marks[STATE.crashed], Math.max(6, 0.34 * Math.min(across, down)));
  // A small number marks where a node tunes to another frequency.
  for (const [round, { tune }] of down >= 9 && across >= 14 ? run.rounds : []) {
    const x = left + across * (columnFrom(round + 1) - 0.15);
    for (const [node, frequency] of tune ?? []) write(pen, String(frequency), x, down * (rowOf.get(node) + 0.25), 9, "center");
  }
}

function showOnTimeline(round, selected) {
  const x = grid.left + grid.across * (columnFrom(round + 1) - 1);
  Object.assign(byId("now").style, { transform: `translateX(${x}px)`, width: `${grid.across}px` });
  byId("now").hidden = round === 0;
  byId("chosen").hidden = selected === null;
  Object.assign(byId("chosen").style, { top: `${grid.down * rowOf.get(selected)}px`, height: `${grid.down}px` });
}

/** The round and the node at a point of the timeline. Either may be undefined. */
function onTimelineAt(x, y) {
  return [run.columns[Math.floor((x - grid.left) / grid.across)]?.[0], run.rows[Math.floor(y / grid.down)]];
}
