// The other half of packing.py. A trace becomes {z, v}: its axis and its values.

const MISSING = -(2 ** 29);

async function unpack(packed) {
  const deflated = Uint8Array.from(atob(packed.bytes), (letter) => letter.charCodeAt(0));
  const stream = new Response(deflated).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());

  let start = 0;
  const arrays = packed.layout.map(([count, precision]) => {
    const values = new Float64Array(count);
    for (let i = 0, whole = 0; i < count; i++) {
      let word = 0;
      for (let plane = 0; plane < 4; plane++) word |= bytes[start + plane * count + i] << (8 * plane);
      whole += (word >>> 1) ^ -(word & 1);
      values[i] = whole === MISSING ? NaN : whole * precision;
    }
    start += 4 * count;
    return values;
  });

  const traces = packed.traces.map(([z, v]) => ({ z: arrays[z], v: arrays[v] }));
  const revive = (_, value) => (value?.$trace === undefined ? value : traces[value.$trace]);
  return JSON.parse(JSON.stringify(packed.plots), revive);
}

/** The first index whose axis value is at least `depth`. */
function indexAt(z, depth) {
  let [low, high] = [0, z.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (z[middle] < depth) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The value of the nearest sample, or NaN if none is within `reach`. */
function nearest({ z, v }, depth, reach = Infinity) {
  let i = Math.min(indexAt(z, depth), z.length - 1);
  if (i > 0 && depth - z[i - 1] < z[i] - depth) i--;
  const outside = reach === Infinity && (depth < z[0] || depth > z.at(-1));
  return outside || Math.abs(z[i] - depth) > reach ? NaN : v[i];
}
