// A card for each cluster, with its representative.

async function clusterCard({ label, size, representative }, range) {
  const item = report.items[representative];
  const click = () => reveal(selection.pair[0], representative);
  const isWide = !item.picture || shownAspect(item.picture) > 2.2;
  const width = isWide ? 290 : 140;
  const figures = [
    item.picture && (await fieldDrawing(item, range, width, 150, true)),
    treeDrawing(item, range, width, isWide && item.picture ? 110 : 160, true),
  ];
  return html(
    "button",
    { click },
    html("span", {}, swatch(clusterColor(label)), html("strong", {}, `Cluster ${label}`), ` · ${counted(size, "item")}`),
    html("span", { class: "quiet" }, `${item.shortName} · ${featureCount(item.leaves)}`),
    html("span", { class: isWide ? "" : "two" }, figures),
  );
}

async function showClusters() {
  const { clusters, clusterCount } = report;
  const items = clusters.map((cluster) => report.items[cluster.representative]);
  const range = commonRange(items);
  fill("clusters", await Promise.all(clusters.map((cluster) => clusterCard(cluster, range))));
  fill(
    "clusters-caption",
    clusters.length < clusterCount && `The ${clusters.length} largest of ${counted(clusterCount, "cluster")}. `,
    `Colours and heights run from ${numberText(range[0])} to ${numberText(range[1])} on every card. `,
    "Click a card to make its representative item B.",
  );
}
