// A field's picture, with its extrema marked.

/** So many of the most persistent extrema are numbered, in the picture and in the tree. */
const NUMBERED = 5;

function pixelColors(item, levels, light, range) {
  const colors = Array.from({ length: 256 }, (_, level) =>
    colorOf(report.palettes.field, shareOf(valueAt((level - 1) / 254, item.range), range)),
  );
  return (x, y) => {
    const pixel = y * item.picture.width + x;
    if (levels[pixel] === 0) return light ? null : MISSING_COLOR;
    const color = colors[levels[pixel]];
    return light ? color.map((channel) => channel * (0.65 + (0.35 * light[pixel]) / 255)) : color;
  };
}

function curve(box, item, levels, range) {
  const steps = Array.from(levels, (level, at) => {
    const x = box.x + (box.width * (at + 0.5)) / levels.length;
    const y = heightIn(box, valueAt((level - 1) / 254, item.range), range);
    return level === 0 ? "" : `${levels[at - 1] ? "L" : "M"}${x} ${y}`;
  });
  return svg("path", { class: "curve", d: steps.join("") });
}

const heightIn = (box, value, range) => box.y + box.height * (1 - shareOf(value, range));

function extrema(box, item, range, isSmall) {
  const { marks, kind } = item.picture;
  const longest = lengthOf(item, 0) || 1;
  const mark = ([across, up], branch) => {
    const cx = box.x + (box.width * across) / 1000;
    const cy = kind === "curve" ? heightIn(box, birthOf(item, branch), range) : box.y + box.height * (1 - up / 1000);
    const r = (isSmall ? 0.7 : 1) * (1.8 + 2.4 * Math.sqrt(lengthOf(item, branch) / longest));
    const [dx, dy] = [across > 900 ? -9 : 9, up > 800 ? 8 : -7];
    return [
      svg("circle", { class: "mark", "data-branch": branch, cx, cy, r }, branchTitle(item, branch)),
      !isSmall && branch < NUMBERED && label(cx + dx, cy + dy, "middle", `${branch + 1}`, { class: "rank" }),
    ];
  };
  return marks.map(mark).reverse();
}

/** The picture with colours over `range`, as large as fits. A small one has no axes. */
async function fieldDrawing(item, range, width, mostHeight, isSmall = false) {
  const { picture } = item;
  const levels = await unpackSmooth(picture.levels);
  const light = picture.light && (await unpackSmooth(picture.light));
  const spans = !isSmall && picture.spans;
  const [left, right, bottom] = spans ? [48, 12, 24] : [6, 6, 6];
  const aspect = shownAspect(picture);
  const height = Math.min(mostHeight, (width - left - right) / aspect);
  const box = { x: left + (width - left - right - height * aspect) / 2, y: 6, width: height * aspect, height };
  const isCurve = picture.kind === "curve";
  const style = picture.width < 48 ? { class: "cells" } : {};
  return drawing(
    width,
    box.y + height + bottom,
    isCurve
      ? curve(box, item, levels, range)
      : bitmap(box, picture.width, levels.length / picture.width, pixelColors(item, levels, light, range), style),
    !light && frame(box),
    spans && bottomAxis(box, spanTicks(spans[0], Math.ceil(box.width / 60))),
    spans && sideAxis(box, isCurve ? valueTicks(range, 3) : spanTicks(spans[1], Math.ceil(height / 45))),
    extrema(box, item, range, isSmall),
  );
}

/** True proportions, except that a thin strip is stretched until it can be read. */
const shownAspect = (picture) => (picture.kind === "curve" ? 5 : clamp(picture.aspect, 0.2, 8));

function pictureCaption(picture) {
  const [across, up] = picture.spans?.map((span) => span.name) ?? [];
  return [
    picture.kind === "projection" && `Each pixel is the ${oneFeature()} along the line of sight.`,
    picture.kind === "surface" && "Extrema on the far side are marked too.",
    picture.kind !== "curve" && across && (across === "index" ? "Axes count grid cells." : `Across: ${across}; up: ${up}.`),
    picture.kind !== "curve" && shownAspect(picture) !== picture.aspect && "Not to scale.",
    picture.isReduced && "Pictures are at reduced resolution.",
  ];
}
