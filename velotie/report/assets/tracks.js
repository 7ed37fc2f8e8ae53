// Paints one track of a log view on a canvas. A frame is {left, right, height, top, base}.

const FONT = '11px system-ui, "Segoe UI", "Liberation Sans", Arial, sans-serif';
const ROW = 0.5; // pixels in a row of shading

const yOf = (frame) => scaleOf([frame.top, frame.base], [0, frame.height]);
const xOf = (line, frame) => scaleOf(line.scale, [frame.left, frame.right], line.log);

function paintTrack(pen, track, frame) {
  pen.save();
  pen.beginPath();
  pen.rect(frame.left, 0, frame.right - frame.left, frame.height);
  pen.clip();
  if (track.strip) paintStrip(pen, track.strip, frame);
  if (track.between) paintLinks(pen, track.between, frame);
  if (track.zones?.length) paintZones(pen, track, frame);
  const lines = track.lines ?? [];
  if (lines.length && lines[0].style !== "wiggle") paintGrid(pen, lines[0], frame);
  for (const fill of track.fills ?? []) paintFill(pen, fill, frame);
  for (const line of lines) if (!line.hidden) paintLine(pen, line, frame);
  pen.restore();
}

function rule(pen, colour, x0, y0, x1, y1) {
  pen.fillStyle = colour;
  pen.fillRect(x0, y0, x1 - x0 || 0.7, y1 - y0 || 0.7);
}

function paintGrid(pen, line, frame) {
  const [x, [from, to]] = [xOf(line, frame), line.scale];
  const down = (values, colour) => values.forEach((v) => rule(pen, colour, x(v), 0, x(v), frame.height));
  if (line.log) {
    down(logTicks(from, to, [2, 3, 4, 5, 6, 7, 8, 9]), "#f0f2f5");
    down(logTicks(from, to, [1]), "#d5dae0");
  } else {
    down([1, 2, 3, 4].map((part) => from + ((to - from) * part) / 5), "#e8ebef");
  }
}

/** Calls back with each row's pixel, its middle depth, and the samples that lie in it. */
function eachRow(z, frame, visit) {
  const step = ((frame.base - frame.top) * ROW) / frame.height;
  let first = indexAt(z, frame.top);
  for (let row = 0; row * ROW < frame.height; row++) {
    const base = frame.top + (row + 1) * step;
    let end = first;
    while (end < z.length && z[end] < base) end++;
    visit(row * ROW, base - step / 2, first, end);
    first = end;
  }
}

/** A trace's mean in each row, interpolated where rows are finer than samples. */
function rowValues({ z, v }, frame) {
  const values = [];
  eachRow(z, frame, (_, depth, first, end) => {
    let [sum, count] = [0, 0];
    for (let i = first; i < end; i++) if (v[i] === v[i]) [sum, count] = [sum + v[i], count + 1];
    const share = (depth - z[first - 1]) / (z[first] - z[first - 1]);
    values.push(end > first ? sum / count : v[first - 1] + share * (v[first] - v[first - 1]));
  });
  return values;
}

function blend([from, to], share) {
  const part = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map((at) => part(from, at) + (part(to, at) - part(from, at)) * share);
  return `rgb(${mixed.map(Math.round)})`;
}

function paintFill(pen, { a, b, colours, grade, only_right: onlyRight }, frame) {
  const [values, x] = [rowValues(a.trace, frame), xOf(a, frame)];
  const edge = b && rowValues(b.trace, frame).map(xOf(b, frame));
  const share = scaleOf(grade, [0, 1]);
  pen.fillStyle = colours[0];
  values.forEach((value, row) => {
    const [from, to] = [edge ? edge[row] : frame.left, x(value)];
    if (Number.isNaN(from + to) || (onlyRight && to <= from)) return;
    if (colours.length > 1) pen.fillStyle = blend(colours, clamp(share(value), 0, 1));
    pen.fillRect(from, row * ROW, to - from, ROW);
  });
}

/** Where a row holds several codes, each takes its share of the width. */
function paintStrip(pen, { trace, classes }, frame) {
  const width = frame.right - frame.left;
  eachRow(trace.z, frame, (y, depth, first, end) => {
    const codes = end > first ? trace.v.slice(first, end).sort() : [nearest(trace, depth)];
    for (let from = 0, to = 1; from < codes.length; from = to++) {
      while (codes[to] === codes[from]) to++;
      if (!classes[codes[from]]) continue;
      pen.fillStyle = classes[codes[from]][1];
      pen.fillRect(frame.left + (width * from) / codes.length, y, (width * (to - from)) / codes.length, ROW);
    }
  });
}

function paintLine(pen, line, frame) {
  if (line.style === "none") return;
  const [{ z, v }, x, y] = [line.trace, xOf(line, frame), yOf(frame)];
  const first = Math.max(indexAt(z, frame.top) - 1, 0);
  const end = Math.min(indexAt(z, frame.base) + 1, z.length);
  const crowded = end - first > 5 * frame.height;
  pen.strokeStyle = pen.fillStyle = line.colour;
  pen.lineJoin = "bevel";
  // Half a pixel is one of the canvas's own, which browsers stroke many times faster than more.
  pen.lineWidth = (line.style === "bold" ? 1.5 : 1) * (crowded ? 0.5 : 1);
  pen.setLineDash(line.style === "dash" && end - first < 2 * frame.height ? [4, 3] : []);
  if (line.style === "points") {
    for (let i = first; i < end; i++) {
      pen.beginPath();
      pen.arc(x(v[i]), y(z[i]), end - first > 150 ? 1.7 : 2.8, 0, 7);
      pen.fill();
    }
    return;
  }
  const path = pathOf(z, v, first, end, x, y);
  if (line.style === "wiggle") {
    pen.lineWidth = 0.5;
    paintPeaks(pen, pathOf(z, v.map((value) => value || 0), first, end, x, y), x(0), frame);
  }
  pen.stroke(path);
}

/** Of the samples in one row only the extremes are drawn, which keeps every spike. */
function pathOf(z, v, first, end, x, y) {
  const path = new Path2D();
  let down = false;
  for (let i = first; i < end; ) {
    if (v[i] !== v[i]) {
      [down, i] = [false, i + 1];
      continue;
    }
    const limit = y(z[i]) + ROW;
    let [least, greatest] = [i, i];
    for (i++; i < end && v[i] === v[i] && y(z[i]) < limit; i++) {
      if (v[i] < v[least]) least = i;
      if (v[i] > v[greatest]) greatest = i;
    }
    for (const at of least < greatest ? [least, greatest] : [greatest, least]) {
      const point = [clamp(x(v[at]), -1e4, 1e4), y(z[at])];
      if (down) path.lineTo(...point);
      else path.moveTo(...point);
      down = true;
    }
  }
  return path;
}

function paintPeaks(pen, path, zero, frame) {
  path.lineTo(zero, frame.height + 1);
  path.lineTo(zero, -1);
  pen.save();
  pen.beginPath();
  pen.rect(zero, 0, frame.right - zero, frame.height);
  pen.clip();
  pen.fill(path);
  pen.restore();
}

function paintZones(pen, track, frame) {
  const [y, width] = [yOf(frame), frame.right - frame.left];
  for (const zone of track.zones) {
    const [top, base] = [Math.max(y(zone.top), 0), Math.min(y(zone.base), frame.height)];
    if (base <= top) continue;
    rule(pen, zone.colour, frame.left, top, frame.right, base);
    if (track.lines?.length) rule(pen, "#8b95a1", frame.left, y(zone.top), frame.right, y(zone.top));
    else paintName(pen, zone.name, frame.left + width / 2, top, base, width - 4);
  }
}

function paintName(pen, name, x, top, base, width) {
  Object.assign(pen, { font: FONT, fillStyle: "#1b2430", textAlign: "center", textBaseline: "middle" });
  const room = Math.floor((base - top + 1) / 12);
  const parts = pen.measureText(name).width > width ? name.split(" ") : [name];
  const rows = parts.length <= room ? parts : room ? [name] : [];
  rows.forEach((text, row) => {
    while (pen.measureText(text).width > 1.25 * width && text.length > 2) text = `${text.slice(0, -2)}…`;
    pen.fillText(text, x, (top + base) / 2 + 12 * (row - (rows.length - 1) / 2) + 0.5, width);
  });
}

/** Joins the formations that two neighbouring wells share, and names them. */
function paintLinks(pen, [before, after], frame) {
  if (!before.length || !after.length) return paintZones(pen, { zones: [...before, ...after] }, frame);
  const y = yOf(frame);
  for (const zone of before) {
    const place = before.filter((other) => other.name === zone.name).indexOf(zone);
    const twin = after.filter((other) => other.name === zone.name)[place];
    if (!twin) continue;
    // Where a log starts or ends inside the formation, that edge is no pick, so it is drawn level.
    const [top, base] = [Math.max(zone.top, twin.top), Math.min(zone.base, twin.base)];
    const [cutAbove, cutBelow] = [zone.cutAbove || twin.cutAbove, zone.cutBelow || twin.cutBelow];
    if ((cutAbove || cutBelow) && base <= top) continue;
    const [tops, bases] = [cutAbove ? [top, top] : [zone.top, twin.top], cutBelow ? [base, base] : [zone.base, twin.base]];
    Object.assign(pen, { strokeStyle: "#8b95a1", lineWidth: 1, fillStyle: zone.colour });
    pen.beginPath();
    pen.moveTo(frame.left, y(tops[0]));
    pen.lineTo(frame.right, y(tops[1]));
    if (!cutAbove) pen.stroke();
    pen.lineTo(frame.right, y(bases[1]));
    pen.lineTo(frame.left, y(bases[0]));
    pen.fill();
    const width = frame.right - frame.left;
    const [from, to] = [Math.max(y(top), 0), Math.min(y(base), frame.height)];
    if (to > from) paintName(pen, zone.name, frame.left + width / 2, from, to, width - 4);
  }
}
