// Making elements. Text only ever becomes a text node: the security policy forbids parsing any string as HTML.

/**
 * @typedef {Node | string | number | null | undefined | false | unknown[]} Child an array holds children in its turn
 */

/** @param {Child[]} children @returns {(Node | string)[]} */
const nodes = (children) =>
  children
    .flat(Infinity)
    .filter((child) => child != null && child !== false)
    .map((child) => (child instanceof Node ? child : String(child)));

/**
 * @param {string} selector a tag, and any classes: `a.button.small`
 * @param {Record<string, any>} [attributes] `onclick` and its like are listeners; null and false are left out
 * @param {...Child} children
 * @returns {any}
 */
export function el(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length > 0) element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...nodes(children));
  return element;
}

/**
 * Replaces an element's children. If one had the focus, it goes to the new child that is the same link or control.
 * @param {HTMLElement} element @param {...Child} children
 */
export function fill(element, ...children) {
  const identity = (/** @type {Element} */ control) =>
    control.getAttribute("aria-label") ?? control.getAttribute("href") ?? control.textContent;
  const focused = document.activeElement;
  const had = focused && focused !== element && element.contains(focused) ? identity(focused) : null;
  element.replaceChildren(...nodes(children));
  if (had === null) return;
  const controls = /** @type {HTMLElement[]} */ ([...element.querySelectorAll("a, button")]);
  controls.find((control) => identity(control) === had)?.focus({ preventScroll: true });
}

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {Record<string, any>} [attributes]
 * @returns {HTMLButtonElement}
 */
export const button = (label, onclick, attributes = {}) =>
  el("button", { type: "button", onclick, ...attributes }, label);

/** @param {string} state @returns {HTMLElement} */
export const badge = (state) => el(`span.badge.${state}`, {}, state);

/**
 * A table whose cells carry their column's name as a class, by which a phone lays them out.
 * @param {string[]} headings @param {Child[][]} rows @returns {HTMLElement}
 */
export function table(headings, rows) {
  const kinds = headings.map((heading) => heading.toLowerCase().replace(/ /g, "-"));
  return el(
    "table",
    {},
    el(
      "thead",
      {},
      el(
        "tr",
        {},
        headings.map((heading, at) => el(`th.${kinds[at]}`, { scope: "col" }, el("span", {}, heading))),
      ),
    ),
    el(
      "tbody",
      {},
      rows.map((cells) =>
        el(
          "tr",
          {},
          cells.map((cell, at) => el(`td.${kinds[at]}`, {}, cell)),
        ),
      ),
    ),
  );
}

const WIDE =
  "\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{1f300}-\u{1faff}\u{20000}-\u{3fffd}";
const RUNS = new RegExp(`([\0-\xff]+)|([\uff61-\uff9f${WIDE}]+)|.`, "gsu");

/**
 * Text whose characters keep to their columns, whatever font each comes from.
 * @param {string} text
 * @returns {Child[]}
 */
export const inColumns = (text) =>
  [...text.matchAll(RUNS)].map(([run, latin, cjk]) => latin ?? el(cjk ? "i.cjk" : "i.boxed", {}, run));

/** The columns of a card, by fives and tens. @returns {string} */
export const ruler = () => Array.from({ length: 8 }, (_, tens) => `····+····${tens + 1}`).join("");

/** @param {number} number @param {string} noun @returns {string} */
export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** The time of day, with the day unless it is today. @param {string | number | null} moment @returns {string} */
export function when(moment) {
  if (moment === null) return "";
  const date = new Date(moment);
  /** @type {Intl.DateTimeFormatOptions} */
  const day = date.toDateString() === new Date().toDateString() ? {} : { month: "short", day: "numeric" };
  return date.toLocaleString("en", { ...day, hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
}

/** @param {number} seconds @returns {string} */
export function duration(seconds) {
  if (seconds < 60) return `${Number(seconds.toPrecision(2))} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

let noticeTimer = 0;

/** Tells the user something, for a few seconds. @param {string} text */
export function notice(text) {
  const box = /** @type {HTMLElement} */ (document.getElementById("notice"));
  box.textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (box.textContent = ""), 7000);
}
