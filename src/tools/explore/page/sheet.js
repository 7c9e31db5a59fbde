// A sheet is a long list of rows that is rendered lazily. It starts as plain text, which is cheap
// and which the browser's search can find. Each chunk of rows is converted to elements when it
// comes into view.
/* global element, lineOf, codeRow */
/* exported listingSheet */

const CHUNK_ROWS = 100;

/**
 * @param {Row[]} rows
 * @param {(index: number) => HTMLElement} makeRow
 * @returns {View}
 */
function sheet(rows, makeRow) {
  /** @type {HTMLElement[]} */
  const made = [];
  /** @type {HTMLElement[]} */
  const chunks = [];
  const observer = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      rowElement(chunks.findIndex((chunk) => chunk === target) * CHUNK_ROWS);
    }
  });

  /**
   * @param {number} wanted
   * @returns {HTMLElement}
   */
  function rowElement(wanted) {
    if (!made[wanted]) {
      const start = wanted - (wanted % CHUNK_ROWS);
      const end = Math.min(start + CHUNK_ROWS, rows.length);
      for (let index = start; index < end; index += 1) {
        made[index] = makeRow(index);
        made[index].dataset.row = String(index);
      }
      const chunk = chunks[start / CHUNK_ROWS];
      chunk.replaceChildren(...made.slice(start, end));
      chunk.classList.remove("plain");
      observer.unobserve(chunk);
    }
    return made[wanted];
  }

  for (let start = 0; start < rows.length; start += CHUNK_ROWS) {
    const texts = rows.slice(start, start + CHUNK_ROWS).map((row) => row.text);
    const chunk = element("div", "plain", [texts.join("\n")]);
    chunk.style.containIntrinsicHeight = `auto ${texts.length}lh`;
    chunks.push(chunk);
    observer.observe(chunk);
  }
  if (rows.length > 0) {
    rowElement(0);
  }
  return { element: element("div", "sheet", chunks), rows, rowElement };
}

/**
 * Returns a sheet for a listing. The margin shows the source line number wherever that changes.
 * @param {Row[]} rows
 * @param {number[]} lineNumbers The number of each source line within its own file.
 * @returns {View}
 */
function listingSheet(rows, lineNumbers) {
  return sheet(rows, (index) => {
    const { text, change } = rows[index];
    const line = lineOf(rows[index].place);
    const made = element("div", `row ${change ?? ""}`, [codeRow(text)]);
    if (line !== undefined && line !== lineOf(rows[index - 1]?.place)) {
      made.dataset.number = String(lineNumbers[line]);
    }
    return made;
  });
}
