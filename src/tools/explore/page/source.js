// Shows the source text, with each diagnostic under the line that it points at.
/* global element, withCode, sheet */
/* exported sourceView, highlightSpans, columnAt */

/**
 * @param {PageData} data
 * @returns {View & { lineNumbers: number[] }}
 */
function sourceView({ files, reports }) {
  const lines = files.flatMap(({ name, lines }) =>
    lines.map((segments, index) => {
      // The empty line after the last line feed can have a diagnostic, but is shown without a
      // number.
      const isEnd = index === lines.length - 1 && segments.length === 0;
      return { name, segments, number: index + 1, isEnd };
    }),
  );
  /** @type {Row[]} */
  const rows = lines.map(({ segments }, line) => ({
    text: segments.map((segment) => (typeof segment === "string" ? segment : segment[1])).join(""),
    place: [line, 0, line, 0],
  }));
  /** @type {(line: number) => string} */
  const nameOf = (line) =>
    files.length > 1 ? `${lines[line].name}:${lines[line].number}` : String(lines[line].number);
  const diagnosticsByLine = Map.groupBy(
    reports,
    (diagnostic) => diagnostic.labels[0]?.span[0] ?? 0,
  );

  const view = sheet(rows, (line) => {
    const { name, segments, number, isEnd } = lines[line];
    const coloured = segments.map((segment) =>
      typeof segment === "string" ? segment : element("span", segment[0], [segment[1]]),
    );
    const row = element("div", "row", [element("span", "code", coloured)]);
    row.dataset.number = isEnd ? "" : String(number);
    const heading = number === 1 && files.length > 1 ? [element("h2", "", [name])] : [];
    const boxes = (diagnosticsByLine.get(line) ?? []).map((diagnostic) =>
      diagnosticBox(diagnostic, nameOf),
    );
    return heading.length + boxes.length > 0
      ? element("div", "group", [...heading, row, ...boxes])
      : row;
  });
  for (const severity of ["error", "warning"]) {
    const own = reports.filter((diagnostic) => diagnostic.severity === severity);
    const spans = own.flatMap((diagnostic) =>
      diagnostic.labels.slice(0, 1).map((label) => label.span),
    );
    highlightSpans(view, severity, spans);
  }
  return { ...view, lineNumbers: lines.map((line) => line.number) };
}

/**
 * @param {ProgramDiagnostic} diagnostic
 * @param {(line: number) => string} nameOf
 * @returns {HTMLElement}
 */
function diagnosticBox({ severity, code, message, labels, remarks }, nameOf) {
  const headline = element("p", "", [
    element("strong", "", [`${severity}[${code}]`]),
    " ",
    ...withCode(message),
  ]);
  const explanations = labels.map(({ span, text }) => `${nameOf(span[0])}:${span[1] + 1}: ${text}`);
  const details = [...explanations, ...remarks].map((text) =>
    element("p", "detail", withCode(text)),
  );
  return element("div", `report ${severity}`, [headline, ...details]);
}

/**
 * Applies the style `::highlight(name)` to these spans of the source, and removes it elsewhere.
 * @param {View} source
 * @param {string} name
 * @param {Span[]} spans
 */
function highlightSpans(source, name, spans) {
  const MAX_LINES = 200;
  const ranges = [];
  for (const [first, column, last, endColumn] of spans) {
    for (let line = first; line <= Math.min(last, first + MAX_LINES); line += 1) {
      const characters = [...source.rows[line].text];
      const indent = characters.length - [...source.rows[line].text.trimStart()].length;
      // An empty span cannot be seen, so the character before it is highlighted.
      const isEmpty = first === last && column === endColumn;
      const start = line === first ? Math.max(column - Number(isEmpty), 0) : indent;
      const end = line === last ? endColumn : characters.length;
      ranges.push(rangeOf(source, line, start, end));
    }
  }
  // A browser without `CSS.highlights` still highlights whole lines.
  CSS.highlights?.set(name, new Highlight(...ranges));
}

/**
 * Returns the column of the character of `line` that is drawn at the point (x, y) of the window, if
 * there is one.
 * @param {View} source
 * @param {number} line
 * @param {number} x
 * @param {number} y
 * @returns {number | undefined}
 */
function columnAt(source, line, x, y) {
  const lineHeight = parseFloat(getComputedStyle(source.rowElement(line)).lineHeight);
  // Characters differ in width and long lines wrap, so the column is found by binary search.
  let [low, high] = [0, [...source.rows[line].text].length];
  while (low < high) {
    const column = (low + high) >> 1;
    const box = rangeOf(source, line, column, column + 1).getBoundingClientRect();
    const linesDown = Math.round((y - box.top - box.height / 2) / lineHeight);
    if (linesDown === 0 && box.left <= x && x < box.right) {
      return column;
    }
    const isAfter = linesDown > 0 || (linesDown === 0 && x >= box.right);
    [low, high] = isAfter ? [column + 1, high] : [low, column];
  }
  return undefined;
}

/**
 * @param {View} source
 * @param {number} line
 * @param {number} column
 * @param {number} endColumn
 * @returns {Range}
 */
function rangeOf(source, line, column, endColumn) {
  const characters = [...source.rows[line].text];
  const code = /** @type {Element} */ (source.rowElement(line).querySelector(".code"));
  const range = new Range();
  range.setStart(...boundary(code, characters.slice(0, column).join("").length));
  range.setEnd(...boundary(code, characters.slice(0, endColumn).join("").length));
  return range;
}

/**
 * Returns the DOM position that is `offset` UTF-16 code units into the text of `code`.
 * @param {Element} code
 * @param {number} offset
 * @returns {[Node, number]}
 */
function boundary(code, offset) {
  const texts = document.createTreeWalker(code, NodeFilter.SHOW_TEXT);
  for (let text = texts.nextNode(); text instanceof Text; text = texts.nextNode()) {
    if (offset <= text.length) {
      return [text, offset];
    }
    offset -= text.length;
  }
  return [code, code.childNodes.length];
}
