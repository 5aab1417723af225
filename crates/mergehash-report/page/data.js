// The report's data, as src/content/ describes it. An item is known by its index in `report.items`.

const report = JSON.parse(document.getElementById("data").textContent);

async function unpack(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function unpackSmooth(text) {
  const bytes = await unpack(text);
  for (let at = 1; at < bytes.length; at++) bytes[at] += bytes[at - 1];
  return bytes;
}

const distances = new DataView((await unpack(report.pairs.distances)).buffer);
const collisions = report.pairs.collisions && (await unpack(report.pairs.collisions));

/** Pairs are stored as a lower triangle with its diagonal. */
function pairIndex(a, b) {
  const row = Math.max(a, b);
  return (row * (row + 1)) / 2 + Math.min(a, b);
}

const distanceOf = (a, b) => distances.getFloat32(4 * pairIndex(a, b), true);
const collide = (a, b) => collisions[pairIndex(a, b)] === 1;

/** Known only where one is among the other's checked neighbours. */
function editDistanceOf(a, b) {
  const from = (one, other) => report.items[one].checked.find(([item]) => item === other)?.[1];
  return from(a, b) ?? from(b, a);
}

/** The item on the page that is nearest to a place in the series, among those that pass `test`. */
function nearestItem(place, test = () => true) {
  const gap = (item) => (test(item) ? Math.abs(item.place - place) : Infinity);
  return report.items.reduce((best, item, at) => (gap(item) < gap(report.items[best]) ? at : best), 0);
}

function commonRange(items) {
  const ends = items.flatMap((item) => item.range);
  return [Math.min(...ends), Math.max(...ends)];
}
