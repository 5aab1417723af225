// Fills the page.

function showText() {
  document.title = `${report.title} · mergehash`;
  fill("title", report.title);
  fill("overview", report.overview);
  const sentences = report.count > 1 ? report.sentences : ["One item has nothing to be compared with."];
  fill("sentences", sentences.map((sentence) => html("li", {}, sentence)));
  fill("highlights", report.highlights.map(({ text, pair }) => html("button", { click: () => reveal(...pair) }, text)));
  fill("command", report.command);
  fill("settings", report.settings.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
  fill("notes", report.notes.map((note) => html("li", {}, note)));
}

showText();
showMatrix();
showTimeline();
byId("matrix").addEventListener("keydown", stepSelection);
selection.listeners.push(showPair, (a, b) => matrix.moveCursor(a, b));
await Promise.all([select(...report.firstPair), showClusters()]);
document.querySelector("main").hidden = false;
