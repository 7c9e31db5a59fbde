// Links the source pane and the stage pane. Pointing at a row in either pane, or moving to it with
// the keyboard, highlights the corresponding rows in the other.
/* global lineOf, highlightSpans, columnAt */
/* exported Links */

/** @typedef {{ pane: HTMLElement, view: View, cursor: number }} Side */
/** @typedef {[column: number, endColumn: number]} Columns */
/**
 * A row in one of the panes. In the source pane, `columns` may narrow it to a part of the row.
 * @typedef {{ side: Side, index: number, columns?: Columns }} Focus
 */

/** The limit on highlighted rows. One source line can produce more than anybody would read. */
const MAX_HIGHLIGHTED = 1000;

/**
 * @param {number[]} span
 * @returns {Columns} The columns that the span covers on its first line.
 */
function columnsOf([line, column, lastLine, endColumn]) {
  return [column, lastLine === line ? endColumn : Infinity];
}

class Links {
  /** @type {HTMLElement[]} */
  #highlighted = [];
  /**
   * The row that was last chosen with a click or a key. It is highlighted whenever the pointer is
   * outside the panes.
   * @type {Focus | undefined}
   */
  #selection;

  /**
   * @param {Side} source
   * @param {HTMLElement} stagePane
   * @param {(line: number) => void} onSelect Called when a source line is selected.
   */
  constructor(source, stagePane, onSelect) {
    this.source = source;
    /** @type {Side} */
    this.stage = { pane: stagePane, view: { ...source.view, rows: [] }, cursor: -1 };
    this.onSelect = onSelect;
    source.pane.replaceChildren(source.view.element);
    this.#listen(this.source);
    this.#listen(this.stage);
  }

  /** @returns {number | undefined} The source line of the selection. */
  get line() {
    return lineOf(this.#selection?.side.view.rows[this.#selection.index].place);
  }

  /**
   * Shows another view beside the source. The selected part of the source stays selected.
   * @param {View} view
   */
  show(view) {
    if (this.#selection?.side === this.stage) {
      const { place } = this.stage.view.rows[this.#selection.index];
      this.#selection = Array.isArray(place)
        ? { side: this.source, index: place[0], columns: columnsOf(place) }
        : undefined;
    }
    this.stage.view = view;
    this.stage.cursor = -1;
    this.stage.pane.replaceChildren(view.element);
    this.stage.pane.scrollTo(0, 0);
    this.#highlightAndReveal(this.#selection);
  }

  /**
   * @param {Side} side
   * @param {number} wanted
   * @param {Columns} [columns]
   */
  select(side, wanted, columns) {
    const index = Math.min(Math.max(wanted, 0), side.view.rows.length - 1);
    if (index >= 0) {
      side.cursor = index;
      this.#selection = { side, index, columns };
      if (side === this.source) {
        this.onSelect(index);
      }
      side.view.rowElement(index).scrollIntoView({ block: "nearest", inline: "nearest" });
      this.#highlightAndReveal(this.#selection);
    }
  }

  /**
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the key is a navigation key.
   */
  press({ key }) {
    const side = document.activeElement === this.stage.pane ? this.stage : this.source;
    const PAGE_ROWS = 20;
    /** @type {Record<string, number | undefined>} */
    const moves = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: PAGE_ROWS,
      PageUp: -PAGE_ROWS,
      End: Infinity,
      Home: -Infinity,
    };
    const distance = moves[key];
    if (distance !== undefined) {
      side.pane.focus();
      this.select(side, side.cursor + distance);
    } else if (key === "ArrowLeft" || key === "ArrowRight") {
      const other = key === "ArrowLeft" ? this.source : this.stage;
      other.pane.focus();
      this.select(other, other.cursor);
    } else {
      return false;
    }
    return true;
  }

  /** @param {Side} side */
  #listen(side) {
    /** @type {(event: MouseEvent) => Focus | undefined} */
    const focusAt = ({ target, clientX, clientY }) => {
      const row = target instanceof Element && target.closest("[data-row]");
      if (!(row instanceof HTMLElement)) {
        return undefined;
      }
      const index = Number(row.dataset.row);
      const column =
        side === this.source ? columnAt(side.view, index, clientX, clientY) : undefined;
      return { side, index, columns: column === undefined ? undefined : [column, column + 1] };
    };
    /** @type {Focus | undefined} */
    let pointed;
    // Scrolling moves rows under a resting pointer. That must not override a keyboard selection.
    side.pane.addEventListener("mousemove", (event) => {
      const focus = focusAt(event);
      const hasMoved =
        focus?.index !== pointed?.index || focus?.columns?.[0] !== pointed?.columns?.[0];
      if (focus && hasMoved) {
        this.#highlightAndReveal(focus);
      }
      pointed = focus;
    });
    side.pane.addEventListener("mouseleave", () => {
      pointed = undefined;
      this.#highlight(this.#selection);
    });
    side.pane.addEventListener("click", (event) => {
      const focus = focusAt(event);
      if (focus) {
        this.select(side, focus.index, focus.columns);
      }
    });
  }

  /**
   * Highlights the focused row and its counterparts with the class `lit`. A row that only has the
   * same source line, or is related by inlining, gets the class `akin`.
   * @param {Focus | undefined} focus
   * @returns {number[]} The rows of the other pane that should be scrolled into view.
   */
  #highlight(focus) {
    this.#highlighted.splice(0).forEach((row) => row.classList.remove("lit", "akin"));
    highlightSpans(this.source.view, "origin", []);
    if (!focus) {
      return [];
    }
    const { side, index, columns } = focus;
    this.#addClass(side, [index], "lit");
    return side === this.source
      ? this.#highlightCodeOf(index, columns)
      : this.#highlightSourceOf(side.view.rows[index].place);
  }

  /**
   * Highlights the code of the smallest origin that contains `columns`, or else the code of the
   * whole line.
   * @param {number} line
   * @param {Columns} [columns]
   * @returns {number[]}
   */
  #highlightCodeOf(line, columns) {
    const FIRST_CALL = 4;
    const origin = columns && this.#smallestOrigin(line, columns);
    /** @type {(place: Place) => boolean} */
    const isOwn = (place) =>
      origin ? origin.every((number, at) => place?.[at] === number) : lineOf(place) === line;
    const own = this.#stageRows(isOwn);
    const related = this.#stageRows(
      (place) =>
        place === "all" ||
        !!place?.includes(line, FIRST_CALL) ||
        (lineOf(place) === line && !isOwn(place)),
    );
    highlightSpans(this.source.view, "origin", origin ? [origin] : []);
    this.#addClass(this.stage, own, "lit");
    this.#addClass(this.stage, related, "akin");
    return own.length > 0 ? own : related;
  }

  /**
   * @param {number} line
   * @param {Columns} columns
   * @returns {Span | undefined} The smallest origin in this stage that starts on `line` and
   * contains the columns.
   */
  #smallestOrigin(line, [start, end]) {
    /** @type {Span | undefined} */
    let smallest;
    // Origins nest, so if two contain the same columns, one lies within the other.
    let around = [0, Infinity];
    for (const { place } of this.stage.view.rows) {
      if (Array.isArray(place) && place[0] === line) {
        const [from, to] = columnsOf(place);
        if (around[0] <= from && from <= start && end <= to && to <= around[1]) {
          smallest = [place[0], place[1], place[2], place[3]];
          around = [from, to];
        }
      }
    }
    return smallest;
  }

  /**
   * @param {Place} place
   * @returns {number[]}
   */
  #highlightSourceOf(place) {
    if (place === "all") {
      this.#addClass(
        this.source,
        [...this.source.view.rows.keys()].slice(0, MAX_HIGHLIGHTED),
        "akin",
      );
    }
    if (!Array.isArray(place)) {
      return [];
    }
    const [line, column, lastLine, endColumn, ...calls] = place;
    highlightSpans(this.source.view, "origin", [[line, column, lastLine, endColumn]]);
    this.#addClass(this.source, [line], "lit");
    this.#addClass(this.source, calls, "akin");
    this.#addClass(
      this.stage,
      this.#stageRows((other) => lineOf(other) === line),
      "akin",
    );
    return [line];
  }

  /**
   * @param {(place: Place) => boolean} test
   * @returns {number[]}
   */
  #stageRows(test) {
    const { rows } = this.stage.view;
    return [...rows.keys()].filter((index) => test(rows[index].place)).slice(0, MAX_HIGHLIGHTED);
  }

  /**
   * Highlights the rows, and scrolls the other pane to them.
   * @param {Focus | undefined} focus
   */
  #highlightAndReveal(focus) {
    this.#reveal(focus?.side === this.source ? this.stage : this.source, this.#highlight(focus));
  }

  /**
   * @param {Side} side
   * @param {number[]} indices
   * @param {string} style
   */
  #addClass(side, indices, style) {
    for (const row of indices.map((index) => side.view.rowElement(index))) {
      row.classList.add(style);
      this.#highlighted.push(row);
    }
  }

  /**
   * Scrolls to the first of these rows, unless one of them is already visible.
   * @param {Side} side
   * @param {number[]} indices
   */
  #reveal(side, indices) {
    const frame = side.pane.getBoundingClientRect();
    const inSight = indices.find((index) => {
      const { top, bottom, left } = side.view.rowElement(index).getBoundingClientRect();
      return frame.top <= top && bottom <= frame.bottom && frame.left <= left && left < frame.right;
    });
    side.cursor = inSight ?? indices[0] ?? side.cursor;
    if (inSight === undefined && indices.length > 0) {
      side.view.rowElement(indices[0]).scrollIntoView({ block: "center", inline: "center" });
    }
  }
}
