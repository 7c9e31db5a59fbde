// Helpers that create elements. Text always becomes a text node, so it is never parsed as markup.
/* exported byId, button, setPressed, withCode */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, classes, children = []) {
  const made = document.createElement(tag);
  made.className = classes;
  children.forEach((child) => made.append(child));
  return made;
}

/**
 * @param {string} label
 * @param {() => void} action
 * @returns {HTMLButtonElement}
 */
function button(label, action) {
  const made = element("button", "", [label]);
  made.addEventListener("click", action);
  return made;
}

/**
 * @param {HTMLElement} group
 * @param {number} chosen
 */
function setPressed(group, chosen) {
  [...group.children].forEach((each, index) => (each.ariaPressed = String(index === chosen)));
}

/**
 * @param {string} text Text in which code is enclosed in backticks.
 * @returns {(Node | string)[]}
 */
function withCode(text) {
  return text
    .split(/`(.+?)`/)
    .map((part, index) => (index % 2 ? element("code", "", [part]) : part));
}
