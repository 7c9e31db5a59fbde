// The rows of a listing, with their source locations and syntax colours.
/* global element */
/* exported rowsOf, lineOf, codeRow */

/**
 * @param {Run[]} runs
 * @returns {Row[]}
 */
function rowsOf(runs) {
  return runs.flatMap(([place, ...texts]) => texts.map((text) => ({ text, place })));
}

/**
 * @param {Place | undefined} place
 * @returns {number | undefined}
 */
function lineOf(place) {
  return Array.isArray(place) ? place[0] : undefined;
}

/** The patterns that colour every kind of listing. If two match at one position, the first wins. */
const LISTING_COLOURS = {
  string: /"(?:[^"\\]|\\.)*"|\bstring@\S*/,
  comment: /(?<=^|\s); .*/,
  label: /^[\w.$]+(?=(?:\(.*\))?(?: cold)?:$)|\bblock\d[\w.]*|\.L\d+|\b_L\d+/,
  function: /(?<!\w)@[\w.]+/,
  type: /(?<=\s: )[^=]*[^= ]|(?<![\w@%])(?:[if](?:1|8|16|32|64)|double|void|(?<=: )[a-z_]+)\b/,
  number: /(?<![\w%.$?@])-?(?:0x[\da-f.p]+|\d+(?:\.\d+)?)(?:_i\d+)?\b|\b(?:int|float|bool)@\S+/,
  keyword:
    /(?<=^\s*|^\s*[%@]?[\w.]+(?:: \w+)?(?:, \w+(?:: \w+)?)* = )(?![a-z]+\d+:|\w+ =|v\d)[a-z]\w*/,
};
const LISTING_PATTERN = new RegExp(
  Object.entries(LISTING_COLOURS)
    .map(([colour, pattern]) => `(?<${colour}>${pattern.source})`)
    .join("|"),
  "gi",
);

/**
 * Returns the element for one line of a listing, with syntax colours.
 * @param {string} text
 * @returns {HTMLElement}
 */
function codeRow(text) {
  const code = element("span", "code");
  let done = 0;
  for (const match of text.matchAll(LISTING_PATTERN)) {
    const colour = Object.keys(LISTING_COLOURS).find((each) => match.groups?.[each]);
    code.append(text.slice(done, match.index), element("span", colour ?? "", [match[0]]));
    done = match.index + match[0].length;
  }
  code.append(text.slice(done));
  return code;
}
