// Tracks beside a vertical axis, with headings, zoom and a read-out. Draws a `Logs` of plots.py.

const AXIS_WIDTH = 0.42;
const WIDEST_TRACK = 260;
const FOOT = 0.3048;
const HINT = "Drag or Ctrl+scroll to zoom · Shift+scroll to move · click a formation to fit it, a curve's name to hide it";
const linkedViews = [];

class LogView {
  constructor(element, logs) {
    logs.height = Math.min(logs.height, Math.max(innerHeight - 270, 440)); // to fit a small screen
    Object.assign(this, { element, logs, perUnit: 1 });
    this.widths = [AXIS_WIDTH, ...logs.tracks.map((track) => track.width)];
    this.total = this.widths.reduce((sum, width) => sum + width);
    this.build();
    this.listen();
    if (logs.link) linkedViews.push(this);
    this.setWindow(...logs.extent);
    new ResizeObserver(() => this.paint()).observe(this.canvas); // which also paints it first
  }

  build() {
    const { logs } = this;
    const columns = `grid-template-columns:${this.widths.map((w) => `minmax(0,${100 * w}fr)`).join(" ")}`;
    this.canvas = html("canvas", { role: "img", "aria-label": logs.tracks.map((t) => t.title).join(", ") });
    this.canvas.style.height = `${logs.height}px`;
    this.readout = html("div", { class: "readout", style: columns, hidden: "" });
    this.selection = html("div", { class: "selection", hidden: "" });
    this.thumb = html("i");
    this.slider = html("div", { class: "slider", title: "Drag to move" }, this.thumb);
    this.plot = html("div", { class: "plot", tabindex: 0 }, this.canvas, this.readout, this.selection);
    this.unit = html("span", {}, logs.unit);
    const axis = html("div", {}, html("b", {}, logs.axis), this.unit);
    const headings = html("div", { class: "headings", style: columns }, axis, logs.tracks.map((t) => this.heading(t)));
    const banners = (logs.banners ?? []).map(({ title, href, first, count }) =>
      html("a", { href, style: `grid-column:${first + 2}/span ${count}` }, title),
    );
    const above = html("div", { class: "banners", style: columns }, banners);
    const sheet = html("div", { class: "sheet" }, above, headings, this.plot, this.slider);
    sheet.style.maxWidth = `${this.total * WIDEST_TRACK}px`;
    this.element.replaceChildren(this.toolbar(), sheet, this.key());
  }

  key() {
    const { tracks } = this.logs;
    const shades = tracks.flatMap((track) => track.fills ?? []).map(({ label, colours }) => ({ label, colour: colours[0] }));
    const strips = [];
    for (const { title, strip } of tracks.filter((track) => track.strip)) {
      const used = Object.entries(strip.classes).filter(([code]) => strip.trace.v.includes(Number(code)));
      const entries = used.map(([, [label, colour]]) => ({ label, colour }));
      // A strip with only one meaning is explained by its heading.
      if (Object.keys(strip.classes).length > 1) strips.push(legend(entries, title));
    }
    return html("div", { class: "key" }, legend(shades), strips);
  }

  toolbar() {
    const onchange = () => this.zoomTo(...this.inputs.map((input) => input.valueAsNumber / this.perUnit));
    this.inputs = ["Top", "Base"].map((name) => html("input", { type: "number", step: "any", "aria-label": name, onchange }));
    return html(
      "div",
      { class: "toolbar" },
      button("+", "Zoom in", () => this.zoomBy(0.5)),
      button("−", "Zoom out", () => this.zoomBy(2)),
      button("All", "Show everything", () => this.zoomTo(...this.logs.extent)),
      this.inputs[0], "to", this.inputs[1],
      this.logs.unit === "m" ? button("m", "Metres or feet", (event) => this.swapUnit(event.target)) : this.logs.unit,
      this.element === document.querySelector(".logs") && html("small", {}, HINT),
    );
  }

  heading(track) {
    if (track.strip) return html("div", { class: "upright" }, html("b", {}, track.title));
    const scales = (track.lines ?? []).filter((line) => line.label).map((line) => {
      const onclick = (event) => {
        line.hidden = event.currentTarget.classList.toggle("off");
        this.paint();
      };
      const [from, to] = line.scale.map(tickText);
      const parts = [html("span", {}, from), html("em", {}, line.label), html("span", {}, to)];
      const title = `${line.label} ${line.unit}`;
      return html("div", { class: `scale ${line.style}`, style: `border-color:${line.colour}`, title, onclick }, parts);
    });
    const units = new Set((track.lines ?? []).map((line) => line.unit).filter(Boolean));
    return html("div", {}, html("b", {}, track.title), html("span", {}, [...units].join(", ")), scales);
  }

  listen() {
    const { plot } = this;
    plot.onpointerdown = (event) => {
      if (event.button) return;
      this.dragged = this.depthAt(event);
      plot.setPointerCapture(event.pointerId);
    };
    plot.onpointermove = (event) => this.point(this.depthAt(event));
    plot.onpointerup = (event) => this.release(event);
    plot.onpointercancel = () => ((this.dragged = undefined), (this.selection.hidden = true));
    plot.onpointerleave = () => (this.readout.hidden = true);
    plot.ondblclick = () => this.zoomTo(...this.logs.extent);
    plot.onwheel = (event) => {
      const turn = clamp(event.deltaY || event.deltaX, -120, 120);
      if (event.shiftKey) this.moveBy(turn / 800);
      else if (event.ctrlKey || event.metaKey) this.zoomBy(Math.exp(turn / 300), this.depthAt(event));
      else return;
      event.preventDefault();
    };
    plot.onkeydown = (event) => {
      const move = { ArrowUp: -0.1, ArrowDown: 0.1, PageUp: -0.9, PageDown: 0.9 }[event.key];
      const zoom = { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
      if (event.ctrlKey || event.metaKey || !(move || zoom)) return;
      if (move) this.moveBy(move);
      else this.zoomBy(zoom);
      event.preventDefault();
    };
    this.slider.onpointerdown = this.slider.onpointermove = (event) => {
      if (!event.buttons) return;
      this.slider.setPointerCapture(event.pointerId);
      const [middle, half] = [this.depthAt(event, this.logs.extent), (this.base - this.top) / 2];
      this.zoomTo(middle - half, middle + half);
    };
  }

  depthAt(event, [top, base] = [this.top, this.base]) {
    const box = this.canvas.getBoundingClientRect();
    return top + (base - top) * clamp((event.clientY - box.top) / box.height, 0, 1);
  }

  release(event) {
    if (this.dragged === undefined) return;
    const [from, to] = [this.dragged, this.depthAt(event)];
    [this.dragged, this.selection.hidden, this.readout.hidden] = [undefined, true, true];
    if (Math.abs(to - from) > (this.base - this.top) / 100) {
      return this.zoomTo(Math.min(from, to), Math.max(from, to));
    }
    const x = event.clientX - this.canvas.getBoundingClientRect().left;
    const track = this.logs.tracks[this.frames.findIndex((frame) => x >= frame.left && x < frame.right)];
    const zone = track?.zones?.find(({ top, base }) => top <= to && to < base);
    if (!zone) return;
    const [top, base] = [zone.top, zone.base].map((depth) => clamp(depth, ...this.logs.extent));
    this.zoomTo(top - (base - top) / 20, base + (base - top) / 20);
  }

  zoomBy(factor, about = (this.top + this.base) / 2) {
    this.zoomTo(about - (about - this.top) * factor, about + (this.base - about) * factor);
  }

  moveBy(share) {
    const distance = share * (this.base - this.top);
    this.zoomTo(this.top + distance, this.base + distance);
  }

  get group() {
    return this.logs.link ? linkedViews.filter((view) => view.logs.link === this.logs.link) : [this];
  }

  zoomTo(top, base) {
    if (!(base > top)) return;
    const [first, last] = this.logs.extent;
    const length = Math.min(Math.max(base - top, 0.2), last - first);
    const start = clamp(top, first, last - length);
    for (const view of this.group) view.setWindow(start, start + length);
  }

  swapUnit(label) {
    this.perUnit = this.perUnit === 1 ? 1 / FOOT : 1;
    label.textContent = this.unit.textContent = this.perUnit === 1 ? "m" : "ft";
    this.setWindow(this.top, this.base);
  }

  setWindow(top, base) {
    Object.assign(this, { top, base });
    Object.assign(this.element.dataset, { top, base });
    [top, base].forEach((depth, at) => (this.inputs[at].value = (depth * this.perUnit).toFixed(1)));
    const share = scaleOf(this.logs.extent, [0, 100]);
    this.thumb.style.cssText = `top:${share(top)}%;height:${share(base) - share(top)}%`;
    this.slider.style.cssText = `height:${this.logs.height}px;opacity:${share(base) - share(top) < 99.9 ? 1 : 0}`;
    if (!this.frames) return;
    // A linked view that is off the screen waits until the zooming is over.
    const box = this.canvas.getBoundingClientRect();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.paint(), box.bottom > 0 && box.top < innerHeight ? 0 : 400);
  }

  paint() {
    const { canvas, logs, top, base } = this;
    const [width, height, density] = [canvas.clientWidth, logs.height, 2];
    if (!width) return;
    Object.assign(canvas, { width: width * density, height: height * density });
    const pen = canvas.getContext("2d");
    pen.scale(density, density);
    let right = 0;
    const [axis, ...frames] = this.widths.map((share) => {
      const left = right;
      right += (width * share) / this.total;
      return { left, right, height, top, base };
    });
    this.frames = frames;

    const y = yOf(axis);
    Object.assign(pen, { font: FONT, textAlign: "right", textBaseline: "middle" });
    for (const tick of ticks(top * this.perUnit, base * this.perUnit, height / 42)) {
      const at = y(tick / this.perUnit);
      rule(pen, "#e8ebef", axis.right - 4, at, width, at);
      pen.fillStyle = "#47525f";
      pen.fillText(tickText(tick), axis.right - 6, clamp(at, 7, height - 6), axis.right - 8);
    }
    logs.tracks.forEach((track, at) => paintTrack(pen, track, frames[at]));
    for (const depth of logs.tops ?? []) rule(pen, "#1b243055", axis.right, y(depth), width, y(depth));
    for (const frame of frames) rule(pen, "#9aa4b0", frame.left, 0, frame.left, height);
  }

  point(depth) {
    const percent = scaleOf([this.top, this.base], [0, 100]);
    if (this.dragged !== undefined) {
      const [from, to] = [this.dragged, depth].map(percent).sort((a, b) => a - b);
      this.selection.style.cssText = `top:${from}%;height:${to - from}%`;
      this.selection.hidden = false;
    }
    const place = [html("b", {}, (depth * this.perUnit).toFixed(1))];
    for (const line of this.logs.also ?? []) {
      const value = nearest(line.trace, depth) * (line.unit === "m" ? this.perUnit : 1);
      if (!Number.isNaN(value)) place.push(html("small", {}, line.label), html("span", {}, value.toFixed(1)));
    }
    const cells = [place, ...this.logs.tracks.map((track) => this.valuesAt(track, depth))];
    this.readout.replaceChildren(...cells.map((cell) => html("div", {}, cell)));
    this.readout.style.top = `${percent(depth)}%`;
    this.readout.classList.toggle("above", percent(depth) > 70);
    this.readout.hidden = false;
  }

  valuesAt(track, depth) {
    const code = track.strip?.classes[nearest(track.strip.trace, depth)];
    if (code) return [html("span", { class: "upright" }, code[0])];
    const zone = track.zones?.find(({ top, base }) => top <= depth && depth < base);
    const values = (track.lines ?? []).filter((line) => line.label && !line.hidden).map((line) => {
      const reach = line.style === "points" ? (this.base - this.top) / 150 : Infinity;
      const value = nearest(line.trace, depth, reach);
      const parts = [html("small", {}, line.label), " ", valueText(value)];
      return !Number.isNaN(value) && html("span", { style: `border-left:3px solid ${line.colour}` }, parts);
    });
    const ranges = (track.fills ?? []).filter((fill) => fill.read_out).flatMap(({ a, b, label }) => {
      const ends = [a, b].map((edge) => nearest(edge.trace, depth));
      const parts = [html("small", {}, label), html("span", {}, ends.map(valueText).join("–"))];
      return ends.some(Number.isNaN) ? [] : parts;
    });
    return [zone && html("span", {}, zone.name), ...values, ...ranges];
  }
}
