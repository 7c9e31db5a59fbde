// Draws a function's control-flow graph. The layout is precomputed, and is part of the data.
/* global element, button, rowsOf, codeRow */
/* exported graphViewer */

/**
 * @param {Picture[]} pictures
 * @param {HTMLElement} pane
 * @param {(view: View) => void} present
 * @returns {FunctionViewer}
 */
function graphViewer(pictures, pane, present) {
  const MIN_FIT_SCALE = 0.7;
  const MAX_FIT_SCALE = 0.9;
  const ZOOM_STEP = 1.25;
  let scale = 1;
  /** @type {HTMLElement | undefined} */
  let shown;
  /** @type {(factor: number) => void} */
  const zoom = (factor) => {
    scale = Math.min(Math.max(scale * factor, 0.15), 3);
    shown?.style.setProperty("font-size", `${scale}em`);
  };
  return {
    functions: pictures.map(({ name, blocks }) => ({
      name,
      runs: blocks.flatMap((each) => each.runs),
    })),
    tools: [button("Smaller", () => zoom(1 / ZOOM_STEP)), button("Larger", () => zoom(ZOOM_STEP))],
    show(index) {
      const view = graphView(pictures[index]);
      // The graph is scaled to fit the pane's width, as long as it stays legible.
      const room = pane.clientWidth / parseFloat(getComputedStyle(pane).fontSize) - 3;
      scale = Math.min(
        Math.max(room / (pictures[index].size[0] / 10), MIN_FIT_SCALE),
        MAX_FIT_SCALE,
      );
      shown = view.element;
      zoom(1);
      present(view);
      if (pane.scrollTop === 0 && pane.scrollLeft === 0) {
        view.rowElement(0).scrollIntoView({ block: "nearest", inline: "center" });
      }
    },
  };
}

/**
 * @param {Picture} picture
 * @returns {View}
 */
function graphView({ size, blocks, arrows }) {
  /** @type {(length: number) => string} */
  const em = (length) => `${length / 10}em`;
  /** @type {Row[]} */
  const rows = [];
  /** @type {HTMLElement[]} */
  const made = [];
  const boxes = blocks.map(({ box: [left, top, width, height], runs }) => {
    const box = element("div", "block");
    Object.assign(box.style, {
      left: em(left),
      top: em(top),
      width: em(width),
      height: em(height),
    });
    for (const row of rowsOf(runs)) {
      const line = element("div", "row", [codeRow(row.text.trimStart())]);
      line.dataset.row = String(rows.length);
      rows.push(row);
      made.push(box.appendChild(line));
    }
    return box;
  });
  const drawing = shape("svg", { viewBox: `0 0 ${size[0]} ${size[1]}` });
  arrows.forEach((arrow) => drawing.append(drawArrow(arrow)));
  const graph = element("div", "graph", [drawing, ...boxes]);
  Object.assign(graph.style, { width: em(size[0]), height: em(size[1]) });
  return { element: element("div", "canvas", [graph]), rows, rowElement: (index) => made[index] };
}

/**
 * @param {Arrow} arrow
 * @returns {SVGElement}
 */
function drawArrow({ points, condition, leadsBack }) {
  const [startX, startY] = points[0];
  const [endX, endY] = points[points.length - 1];
  const group = shape("g", { class: `arrow when-${condition} ${leadsBack ? "back" : ""}` });
  group.append(
    shape("path", { class: "line", d: roundedPath(points) }),
    shape("path", { class: "head", d: `M${endX},${endY} l-3.5,-7 h7 z` }),
  );
  if (condition !== null) {
    const label = shape("text", { x: String(startX + 4), y: String(startY + 10.5) });
    label.textContent = String(condition);
    group.append(label);
  }
  return group;
}

/**
 * @param {[number, number][]} points
 * @returns {string}
 */
function roundedPath(points) {
  const RADIUS = 5;
  /** @type {(from: number[], to: number[]) => number[]} */
  const towards = (from, to) =>
    from.map((own, axis) => own + Math.min(Math.max((to[axis] - own) / 2, -RADIUS), RADIUS));
  const bends = points.slice(1, -1).map((corner, index) => {
    return `L${towards(corner, points[index])} Q${corner} ${towards(corner, points[index + 2])}`;
  });
  return `M${points[0]} ${bends.join(" ")} L${points.at(-1)}`;
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @returns {SVGElement}
 */
function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  return made;
}
