// The selected pair: its distance, its fields and its trees.

const PAIR_WIDTH = 610;
const HALF_WIDTH = PAIR_WIDTH / 2 - 8;

/** Items A and B, and who redraws when they change. */
const selection = { pair: report.firstPair, listeners: [] };

function select(a, b) {
  selection.pair = [a, b];
  return Promise.all(selection.listeners.map((listener) => listener(a, b)));
}

/** Selects from elsewhere on the page. */
async function reveal(a, b) {
  await select(a, b);
  byId("pair").scrollIntoView({ block: "nearest" });
}

function distanceText(a, b) {
  const edit = editDistanceOf(a, b);
  return [
    `${report.pairs.measure} `,
    html("strong", {}, numberText(distanceOf(a, b))),
    edit !== undefined && [" · edit distance ", html("strong", {}, numberText(edit))],
    collisions && (collide(a, b) ? " · they collide" : " · no collision"),
  ];
}

/** One side's figure. Pointing at an extremum lights it up in both the picture and the tree. */
function sideFigure(side, kind, name, remark, content) {
  const light = (event) => {
    const { branch } = event.target.dataset;
    for (const mark of byId("pair").querySelectorAll(`.side-${side} [data-branch]`)) {
      mark.classList.toggle("lit", event.type === "mouseover" && mark.dataset.branch === branch);
    }
  };
  const heading = html("span", {}, html("span", { class: "badge" }, side.toUpperCase()), name);
  const caption = html("figcaption", {}, heading, html("span", { class: "quiet" }, remark));
  return html("figure", { class: `${kind} side-${side}`, mouseover: light, mouseout: light }, caption, content);
}

async function fieldFigures(items, range) {
  const pictures = items.map((item) => item.picture).filter(Boolean);
  const areWide = pictures.every((picture) => shownAspect(picture) > 1.8);
  const size = (picture) => (areWide ? [PAIR_WIDTH, clamp(380 / shownAspect(picture), 120, 190)] : [HALF_WIDTH, 270]);
  const figure = async (item, at) => {
    const content = item.picture && (await fieldDrawing(item, range, ...size(item.picture)));
    const name = html("span", { class: "name", title: item.name }, item.shortName);
    return sideFigure("ab"[at], "field", name, [swatch(clusterColor(item.cluster)), `cluster ${item.cluster}`], content);
  };
  const bar = { x: PAIR_WIDTH / 2 - 150, y: 4, width: 300, height: 9 };
  return [
    html("div", { class: areWide ? "" : "two" }, await Promise.all(items.map(figure))),
    pictures.some((picture) => picture.kind !== "curve") &&
      drawing(PAIR_WIDTH, 36, label(bar.x - 16, 8, "end", "field value"), colorBar(bar, report.palettes.field, range)),
  ];
}

function treeFigures(items, range) {
  const height = items.some((item) => item.picture) ? 180 : 400;
  const figure = (item, at) => {
    const part = item.branches.length < item.leaves ? `top ${item.branches.length} of ` : "";
    const content = treeDrawing(item, range, HALF_WIDTH, height);
    return sideFigure("ab"[at], "tree", "merge tree", part + featureCount(item.leaves), content);
  };
  return html("div", { class: "two" }, items.map(figure));
}

function pairCaption(items) {
  const sentences = items.flatMap(({ picture }) =>
    picture
      ? [`Dots mark the ${report.features}, numbered by persistence as in the trees.`, ...pictureCaption(picture)]
      : ["Where the page holds no picture of a field, its tree stands alone."],
  );
  if (items.some((item) => item.branches.length < item.leaves)) {
    sentences.push("Only the most persistent branches are drawn and marked; the distance uses all.");
  }
  return html("p", { class: "caption" }, [...new Set(sentences.filter(Boolean))].join(" "));
}

async function showPair(a, b) {
  const [wanted, items] = [selection.pair, [report.items[a], report.items[b]]];
  const range = commonRange(items);
  const fields = await fieldFigures(items, range);
  if (selection.pair !== wanted) return;
  fill("distance", distanceText(a, b));
  fill("pair-figures", fields, treeFigures(items, range), pairCaption(items));
}
