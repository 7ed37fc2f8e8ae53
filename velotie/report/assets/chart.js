// A cross-plot, line chart or histogram as SVG. Draws a `Chart` of plots.py.

function drawChart(element, chart) {
  const [width, height] = chart.size;
  const series = chart.series
    .map((each) => ({ ...each, points: each.x.map((x, i) => (x === null || each.y[i] === null ? null : [x, each.y[i]])) }))
    .filter((each) => each.points.some(Boolean));
  const ranges = [rangeOf(chart.x, series, 0), rangeOf(chart.y, series, 1)];
  const letters = Math.max(4, ...ticksOf(chart.y, ranges[1], height / 30).map(([, text]) => text.length));
  const left = chart.y.label ? 26 + 7 * letters : 14 + 6.2 * letters;
  const box = { left, right: width - 14, top: 8, bottom: height - 38 };
  if (chart.same_scale) equalise(ranges, [box.right - box.left, box.bottom - box.top]);
  const x = scaleOf(ranges[0], [box.left, box.right], chart.x.log);
  const y = scaleOf(ranges[1], chart.y.down ? [box.top, box.bottom] : [box.bottom, box.top], chart.y.log);

  const area = { x: box.left, y: box.top, width: box.right - box.left, height: box.bottom - box.top };
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": chart.title },
    ticksOf(chart.x, ranges[0], area.width / 60).flatMap(([value, text]) => [
      svg("path", { class: "grid", d: `M${x(value)} ${box.top}V${box.bottom}` }),
      svg("text", { x: x(value), y: box.bottom + 14, "text-anchor": "middle" }, text),
    ]),
    ticksOf(chart.y, ranges[1], area.height / 36).flatMap(([value, text]) => [
      svg("path", { class: "grid", d: `M${box.left} ${y(value)}H${box.right}` }),
      svg("text", { x: box.left - 5, y: y(value) + 4, "text-anchor": "end" }, text),
    ]),
    svg("rect", { class: "frame", ...area }),
    svg("text", { class: "label", x: box.left + area.width / 2, y: height - 6 }, chart.x.label),
    svg("text", { class: "label", transform: `translate(11 ${box.top + area.height / 2}) rotate(-90)` }, chart.y.label),
    // A nested picture clips what falls outside the axes.
    svg("svg", { ...area, viewBox: Object.values(area).join(" ") }, series.flatMap((each) => marksOf(each, x, y))),
    chart.named ? namesOf(series, x, y, box) : [],
  );
  element.querySelector("figcaption").after(picture, legend(series));
}

function rangeOf(axis, series, dimension) {
  if (axis.range) return [...axis.range];
  if (axis.categories.length) return [-0.6, axis.categories.length - 0.4];
  const values = series.flatMap((each) => each.points.filter(Boolean).map((point) => point[dimension]));
  if (!values.length) return [1, 10];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (axis.log) return [low / 1.3, high * 1.3];
  if (dimension && series.some((each) => each.style === "bars")) return [0, 1.08 * high || 1];
  const margin = 0.07 * (high - low) || 0.5;
  return [low - margin, high + margin];
}

function equalise(ranges, pixels) {
  const perPixel = Math.max(...ranges.map(([low, high], at) => (high - low) / pixels[at]));
  ranges.forEach(([low, high], at) => {
    ranges[at] = [-1, 1].map((side) => (low + high + side * perPixel * pixels[at]) / 2);
  });
}

function ticksOf(axis, [low, high], count) {
  if (axis.categories.length) return axis.categories.map((name, at) => [at, name]);
  const multiples = high / low > 300 ? [1] : [1, 2, 5];
  const values = axis.log && high / low > 5 ? logTicks(low, high, multiples) : ticks(low, high, count);
  return values.map((value) => [value, tickText(value)]);
}

function marksOf(series, x, y) {
  const { points, colour, style } = series;
  const place = ([a, b]) => `${x(a).toFixed(1)} ${y(b).toFixed(1)}`;
  if (style === "markers") {
    return points.map((point, i) => {
      if (!point) return null;
      const name = series.names[i] && svg("title", {}, series.names[i]);
      const dot = svg("circle", { cx: x(point[0]), cy: y(point[1]), r: points.length > 150 ? 3 : 4.5, fill: colour }, name);
      return series.links[i] ? svg("a", { href: series.links[i] }, dot) : dot;
    });
  }
  if (style === "bars") {
    const width = x(series.bar_width) - x(0);
    const d = points.filter(Boolean).map(([a, b]) => `M${place([a, 0])}V${y(b)}`).join("");
    return [svg("path", { d, stroke: colour, "stroke-width": width })];
  }
  if (style === "points") {
    return points.filter(Boolean).map(([a, b]) => svg("circle", { class: "dot", cx: x(a), cy: y(b), r: 1.9, fill: colour }));
  }
  const d = points.map((point, i) => (point ? `${points[i - 1] ? "L" : "M"}${place(point)}` : "")).join("");
  return [svg("path", { class: style, d, stroke: colour })];
}

/** Each name goes on the first side of its marker that is free, or is left to the tooltip. */
function namesOf(series, x, y, box) {
  const markers = series.flatMap((each) => each.names.map((name, i) => [x(each.x[i]), y(each.y[i]), name]));
  if (markers.length > 60) return [];
  const ruler = Object.assign(html("canvas").getContext("2d"), { font: FONT });
  const taken = markers.map(([a, b]) => [a - 4, b - 4, a + 4, b + 4]);
  const isFree = ([left, top, right, bottom]) =>
    left > box.left && right < box.right && top > box.top && bottom < box.bottom &&
    taken.every((other) => right < other[0] || left > other[2] || bottom < other[1] || top > other[3]);
  return markers.map(([a, b, name]) => {
    const width = ruler.measureText(name).width;
    const corners = [[a + 7, b - 6], [a - 7 - width, b - 6], [a - width / 2, b - 18], [a - width / 2, b + 6], [a + 4, b - 17], [a - 4 - width, b + 5]];
    const spot = corners.map(([left, top]) => [left, top, left + width, top + 12]).find(isFree);
    if (!spot) return null;
    taken.push(spot);
    return svg("text", { class: "name", x: spot[0] + width / 2, y: spot[3] - 2 }, name);
  });
}
