// Wells side by side. Each well's small log is a script, as a page on disk cannot fetch data.

const smallLogs = new Map();
const awaitedWells = new Map();

function receiveWell(slug, packed) {
  awaitedWells.get(slug)(unpack(packed));
}

function loadWell(slug) {
  if (!smallLogs.has(slug)) {
    const loading = new Promise((resolve) => {
      awaitedWells.set(slug, resolve);
      document.head.append(html("script", { src: `wells/${slug}.js`, onerror: () => resolve(null) }));
    });
    smallLogs.set(slug, loading);
  }
  return smallLogs.get(slug);
}

async function drawCorrelation(element, { wells, chosen }, datum = "") {
  const loaded = await Promise.all(
    chosen.map(async (at) => ({ at, name: wells[at][0], slug: wells[at][1], log: await loadWell(wells[at][1]) })),
  );
  const shown = loaded.filter((well) => well.log);
  const redraw = (next, flattenOn = datum) => drawCorrelation(element, { wells, chosen: next }, flattenOn);
  const tops = [...new Set(shown.flatMap(({ log }) => log.zones.map((zone) => zone.name)))];
  if (!tops.includes(datum)) datum = "";

  const controls = html(
    "div",
    { class: "toolbar" },
    shown.map(({ at, name }) => button(`${name} ×`, "Remove", () => redraw(chosen.filter((other) => other !== at)))),
    html(
      "select",
      { "aria-label": "Add a well", onchange: (event) => redraw([...chosen, Number(event.target.value)]) },
      new Option("Add a well…"),
      wells.map(([name], at) => !chosen.includes(at) && new Option(name, at)),
    ),
    html(
      "select",
      { "aria-label": "Flatten on", onchange: (event) => redraw(chosen, event.target.value) },
      new Option("Not flattened", ""),
      tops.map((name) => new Option(`Flatten on ${name}`, name, false, name === datum)),
    ),
  );
  const figure = html("figure", { class: "logs" });
  element.replaceChildren(controls, figure);
  if (shown.length) new LogView(figure, sideBySide(shown, datum));
}

function sideBySide(wells, datum) {
  const topOf = (log) => log.zones.find((zone) => zone.name === datum && zone.top > log.gr.z[0])?.top;
  const picked = wells.map(({ log }) => topOf(log)).filter((top) => top !== undefined);
  const usualTop = picked.reduce((sum, top) => sum + top / picked.length, 0);
  const slowest = Math.max(...wells.map(({ log }) => percentile([...log.measured.v, ...log.modelled.v], 0.97) || 0));
  const slowness = [[140, 190].find((limit) => slowest < limit) ?? 240, 40];
  const mixed = new Set(wells.map(({ log }) => log.datum)).size > 1;

  const columns = wells.map(({ name, slug, log }) => {
    const shift = topOf(log) ?? usualTop;
    const z = log.gr.z.map((depth) => depth - shift);
    const line = (curve, label, scale, colour) => ({ trace: { z, v: log[curve].v }, label, scale, colour, unit: "", style: "line" });
    const gr = line("gr", "GR", [0, 150], "#00694d");
    const zones = log.zones.map((zone) => {
      const [top, base] = [zone.top - shift, zone.base - shift];
      return { ...zone, top, base, cutAbove: top <= z[0], cutBelow: base >= z.at(-1) };
    });
    const sonic = [line("measured", "DT", slowness, "#1b2430"), line("modelled", "Model", slowness, "#0072b2")];
    const remark = datum && topOf(log) === undefined ? " (no such top)" : mixed ? ` (${log.datum})` : "";
    return {
      z,
      zones,
      banner: { title: name + remark, href: `wells/${slug}.html` },
      tracks: [
        { lines: [gr], fills: [{ a: gr, colours: ["#fbe98a", "#93a58f"], grade: [30, 100] }], width: 0.6 },
        { lines: sonic, zones, width: 0.75 },
      ],
    };
  });
  const tracks = columns.flatMap((column, at) =>
    at ? [{ between: [columns[at - 1].zones, column.zones], width: 0.5 }, ...column.tracks] : column.tracks,
  );
  const [top, base] = [Math.min(...columns.map(({ z }) => z[0])), Math.max(...columns.map(({ z }) => z.at(-1)))];
  const axis = datum ? "Below" : mixed ? "Depth" : wells[0].log.datum;
  const banners = columns.map(({ banner }, at) => ({ ...banner, first: 3 * at, count: 2 }));
  return { banners, axis, unit: "m", extent: [top, Math.max(base, top + 1)], tracks, height: 620 };
}

function percentile(values, share) {
  const known = Float64Array.from(values.filter(Number.isFinite)).sort();
  return known[Math.floor(share * known.length)];
}
