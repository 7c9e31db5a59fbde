// Steps through the optimiser's passes, and highlights the changes that each pass makes.
/* global element, button, setPressed, rowsOf, listingSheet */
/* exported passViewer */

/**
 * @param {PassHistory[]} histories
 * @param {number[]} lineNumbers
 * @param {(view: View) => void} present
 * @returns {FunctionViewer}
 */
function passViewer(histories, lineNumbers, present) {
  let history = histories[0];
  let position = 0;
  const previous = button("Previous", () => goTo(position - 1));
  const next = button("Next", () => goTo(position + 1));
  const counter = element("span", "counter");
  const strip = element("div", "strip");
  const summary = element("p", "summary");
  summary.ariaLive = "polite";

  /** @param {number} wanted The number of passes that have run. */
  function goTo(wanted) {
    const count = history.steps.length;
    position = Math.min(Math.max(wanted, 0), count);
    const step = history.steps[position - 1];
    const unchanged = count === 0 ? " No pass changes it." : "";
    summary.replaceChildren(
      element("strong", "", [step?.pass ?? "start"]),
      ` ${step?.summary ?? `The function as the front end generates it at -O0.${unchanged}`}`,
    );
    counter.textContent = `${position} of ${count}`;
    previous.disabled = position === 0;
    next.disabled = position === count;
    setPressed(strip, position);
    strip.children[position].scrollIntoView({ block: "nearest", inline: "center" });

    const view = listingSheet(rowsAfter(history, position), lineNumbers);
    present(view);
    const firstChange = view.rows.findIndex((row) => row.change);
    if (firstChange >= 0) {
      view.rowElement(firstChange).scrollIntoView({ block: "center" });
    }
  }

  return {
    functions: histories.map(({ name, start }) => ({ name, runs: start })),
    tools: [previous, next, counter, strip, summary],
    show(index) {
      history = histories[index];
      const names = ["start", ...history.steps.map((step) => step.pass)];
      strip.replaceChildren(...names.map((name, number) => button(name, () => goTo(number))));
      goTo(0);
    },
    step: (distance) => goTo(position + distance),
  };
}

/**
 * Returns the function's rows after `count` passes. The rows that the last of those passes removed
 * or added are included, with their `change` set.
 * @param {PassHistory} history
 * @param {number} count
 * @returns {Row[]}
 */
function rowsAfter({ start, steps }, count) {
  let rows = rowsOf(start);
  for (const { edits } of steps.slice(0, count)) {
    const before = rows.filter((row) => row.change !== "removed");
    /** @type {Row[][]} */
    const parts = [];
    /** @type {(part: Row[], change?: Row["change"]) => void} */
    const add = (part, change) => void parts.push(part.map((row) => ({ ...row, change })));
    let done = 0;
    for (const [first, length, runs] of edits) {
      add(before.slice(done, first));
      done = first + length;
      add(before.slice(first, done), "removed");
      add(rowsOf(runs), "added");
    }
    add(before.slice(done));
    rows = parts.flat();
  }
  return rows;
}
