// Sets up the page, and tracks the stage, optimisation level and function that the user has chosen.
/* global byId, element, button, setPressed, withCode, rowsOf, listingSheet, sourceView, Links */
/* global lineOf, graphViewer, passViewer */

/** @type {PageData} */
const data = JSON.parse(byId("program").textContent);
const source = sourceView(data);
const sourceSide = { pane: byId("source"), view: source, cursor: -1 };
const links = new Links(sourceSide, byId("stage"), followLine);
const reachedCount = data.stages.filter((stage) => stage.contents.length > 0).length;
const functionMenu = element("select", "");
const chosen = { stage: 0, level: data.level, function: "" };
/** @type {FunctionViewer | undefined} */
let viewer;

/** @param {number} wanted */
function showStage(wanted) {
  chosen.stage = Math.min(Math.max(wanted, 0), reachedCount - 1);
  const { about, contents } = data.stages[chosen.stage];
  /** @type {Content} */
  const content = JSON.parse(byId(contents[chosen.level] ?? contents[0]).textContent);
  const { notice, runs, graphs, histories } = content;
  setPressed(byId("tabs"), chosen.stage);
  setPressed(byId("levels"), chosen.level);
  byId("levels").hidden = contents.length < 2;
  byId("about").replaceChildren(...withCode(about));
  const stop = "The program has errors, so the compiler stops after the syntax tree.";
  const remark = notice ?? (reachedCount < data.stages.length ? stop : "");
  byId("notice").replaceChildren(...withCode(remark));
  byId("notice").hidden = remark === "";

  /** @type {(view: View) => void} */
  const present = (view) => links.show(view);
  viewer = undefined;
  if (graphs?.length) {
    viewer = graphViewer(graphs, byId("stage"), present);
  } else if (histories?.length) {
    viewer = passViewer(histories, source.lineNumbers, present);
  }
  byId("tools").replaceChildren(...(viewer ? [functionMenu, ...viewer.tools] : []));
  if (viewer) {
    const names = viewer.functions.map((each) => each.name);
    functionMenu.replaceChildren();
    names.forEach((name) => functionMenu.add(new Option(name)));
    functionMenu.selectedIndex = Math.max(names.indexOf(chosen.function), 0);
    showFunction(functionWith(links.line));
  } else {
    present(listingSheet(rowsOf(runs ?? []), source.lineNumbers));
  }
}

/** @param {number} level */
function showLevel(level) {
  chosen.level = level;
  showStage(chosen.stage);
}

/** @param {number} index */
function showFunction(index) {
  functionMenu.selectedIndex = index;
  chosen.function = functionMenu.value;
  viewer?.show(index);
}

/**
 * Returns the index of a function that has code from `line`. The function that is selected in the
 * menu is preferred, and is also the default.
 * @param {number | undefined} line
 * @returns {number}
 */
function functionWith(line) {
  const functions = viewer?.functions ?? [];
  /** @type {(index: number) => boolean} */
  const hasLine = (index) =>
    functions[index].runs.some(([place]) => line !== undefined && lineOf(place) === line);
  const current = functionMenu.selectedIndex;
  return [current, ...functions.keys()].find(hasLine) ?? current;
}

/** @param {number} line */
function followLine(line) {
  if (viewer && functionWith(line) !== functionMenu.selectedIndex) {
    showFunction(functionWith(line));
  }
}

/** Sets up the button that shows the number of diagnostics and moves to the next one. */
function setUpDiagnosticsButton() {
  const counts = Map.groupBy(data.reports, (diagnostic) => diagnostic.severity);
  const parts = [...counts].map(
    ([name, { length }]) => `${length} ${name}${length > 1 ? "s" : ""}`,
  );
  const omitted = data.omittedReports > 0 ? [`${data.omittedReports} more not shown`] : [];
  const lines = data.reports.map((diagnostic) => diagnostic.labels[0]?.span[0] ?? 0);
  lines.sort((left, right) => left - right);
  const goToNext = () =>
    links.select(sourceSide, lines.find((line) => line > sourceSide.cursor) ?? lines[0]);
  const verdict = byId("verdict");
  verdict.textContent = [...parts, ...omitted].join(", ");
  verdict.className = counts.has("error") ? "error" : "warning";
  verdict.hidden = lines.length === 0;
  verdict.addEventListener("click", goToNext);
  if (counts.has("error")) {
    goToNext();
  }
}

function switchTheme() {
  const root = document.documentElement.style;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.colorScheme = (root.colorScheme || system) === "dark" ? "light" : "dark";
}

/** @param {KeyboardEvent} event */
function press(event) {
  // Many keyboards need AltGr for a bracket, which Windows reports as Ctrl and Alt.
  const isCommand = (event.ctrlKey && !event.altKey) || event.metaKey;
  if (isCommand || event.target === functionMenu) {
    return;
  }
  /** @type {Record<string, (() => void) | undefined>} */
  const shortcuts = {
    "[": () => showStage(chosen.stage - 1),
    "]": () => showStage(chosen.stage + 1),
    o: () => byId("levels").hidden || showLevel(1 - chosen.level),
    p: () => viewer?.step?.(-1),
    n: () => viewer?.step?.(1),
  };
  shortcuts[event.key]?.();
  // With Alt, the arrow keys are the browser's own shortcuts.
  if (!event.altKey && links.press(event)) {
    event.preventDefault();
  }
}

document.title = `${data.title} · advcalc explorer`;
byId("title").textContent = data.title;
byId("language").textContent = data.language;
data.stages.forEach(({ name }, index) => {
  const tab = button(name, () => showStage(index));
  tab.disabled = index >= reachedCount;
  byId("tabs").append(tab);
});
byId("levels").append(...[0, 1].map((level) => button(`-O${level}`, () => showLevel(level))));
functionMenu.ariaLabel = "Function";
functionMenu.addEventListener("change", () => showFunction(functionMenu.selectedIndex));
byId("theme").addEventListener("click", switchTheme);
document.addEventListener("keydown", press);
showStage(data.stages.findIndex((stage) => stage.name === "MIR"));
setUpDiagnosticsButton();
