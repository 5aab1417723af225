// A merge tree: each branch an upright line from its extremum to where it joins its parent.

/** A branch is its birth and its death, in 65,535ths of the item's range, its parent and its side. */
const birthOf = (item, branch) => valueAt(item.branches[branch][0] / 65535, item.range);
const deathOf = (item, branch) => valueAt(item.branches[branch][1] / 65535, item.range);
const lengthOf = (item, branch) => Math.abs(item.branches[branch][0] - item.branches[branch][1]);

function branchTitle(item, branch) {
  const step = item.range[1] / 1000 - item.range[0] / 1000;
  const [birth, death] = [birthOf, deathOf].map((end) => textToStep(end(item, branch), step));
  return svg("title", {}, `${oneFeature()} ${branch + 1}: from ${birth} to ${death}`);
}

/**
 * Branches from left to right. Each keeps the side of its parent that it has in the field, so like
 * trees look alike. Those that join first lie nearest their parent, so no lines cross.
 */
function branchOrder(item) {
  const children = item.branches.map(() => []);
  item.branches.forEach(([, , parent], branch) => branch > 0 && children[parent].push(branch));
  const order = (branch) => {
    const reach = (child) => Math.abs(item.branches[child][1] - item.branches[branch][0]);
    const isLeft = (child, at) => [true, at % 2 === 1, false][item.branches[child][3]];
    const row = [branch];
    children[branch]
      .sort((a, b) => reach(a) - reach(b))
      .forEach((child, at) => (isLeft(child, at) ? row.unshift(...order(child)) : row.push(...order(child))));
    return row;
  };
  return order(0);
}

/** The tree over the values of `range`. A small one has no axis. */
function treeDrawing(item, range, width, height, isSmall = false) {
  const ticks = isSmall ? [] : valueTicks(range, Math.ceil(height / 40));
  const left = isSmall ? 4 : widest(ticks) + 8;
  const box = { x: left, y: 16, width: width - left - 4, height: height - 34 };
  const order = branchOrder(item);
  const gap = Math.min(40, box.width / (order.length + 1));
  const xOf = (branch) => box.x + box.width / 2 + gap * (order.indexOf(branch) - (order.length - 1) / 2);
  const beyondLeaf = report.features === "maxima" ? -10 : 11;
  const branches = item.branches.map(([, , parent], branch) => {
    const [x, y] = [xOf(branch), heightIn(box, birthOf(item, branch), range)];
    const d = `M${x} ${y}V${heightIn(box, deathOf(item, branch), range)}H${xOf(parent)}`;
    const leaf = { class: "leaf", "data-branch": branch, cx: x, cy: y, r: clamp(gap / 3, 1.3, 3) };
    return [
      svg("path", { class: "branch", d, "stroke-width": clamp(gap / 5, 0.7, 1.5) }),
      svg("circle", leaf, branchTitle(item, branch)),
      !isSmall && branch < NUMBERED && label(x, y + beyondLeaf, "middle", `${branch + 1}`, { class: "rank" }),
    ];
  });
  const axis = !isSmall && [svg("path", { class: "rule", d: `M${box.x} ${box.y}v${box.height}` }), sideAxis(box, ticks)];
  return drawing(width, height, axis, branches.reverse());
}
