// A listing, one sheet at a time, so that a million lines cost no more than sixty.
import { address, ask, download } from "./api.js";
import { cardsAddress } from "./cards.js";
import { button, el, fill, inColumns, notice } from "./dom.js";

/** @typedef {import("./dom.js").Child} Child */
/**
 * @typedef {object} Sheet
 * @property {number} page
 * @property {number} pages
 * @property {{text: string, tone?: string, over?: string[]}[]} lines
 * @property {import("./api.js").Diagnostic[]} diagnostics
 */

const QUICK_PAGES = 1000;

/** @param {string} text @param {string} sought @returns {Child[]} */
function marked(text, sought) {
  if (!sought) return inColumns(text);
  const parts = text.split(new RegExp(`(${sought.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")})`, "i"));
  return parts.map((part, at) => (at % 2 ? el("mark", {}, inColumns(part)) : inColumns(part)));
}

/**
 * @param {number} job
 * @param {Sheet} sheet
 * @param {string} sought
 * @param {number} chosen a line, or 0
 * @returns {HTMLElement}
 */
function drawSheet(job, sheet, sought, chosen) {
  const lines = sheet.lines.map(({ text, tone, over }, at) => {
    const diagnostic = sheet.diagnostics.find((item) => item.line === at + 1);
    const indent = diagnostic ? text.search(/\S/) : 0;
    const body = marked(text.slice(indent), sought);
    return [
      el(
        "span",
        { class: `line ${tone ?? ""} ${at + 1 === chosen ? "chosen" : ""}` },
        over?.map((layer) => el("span.over", { "aria-hidden": "true" }, inColumns(layer))),
        text.slice(0, indent),
        diagnostic ? el("a", { href: cardsAddress(job, diagnostic), title: "Show the card" }, body) : body,
      ),
      "\n",
    ];
  });
  return el("section.sheet", { "data-page": sheet.page }, el("pre", {}, lines));
}

/**
 * The search box. Matches come from the server in batches, as the user steps through them.
 * @param {number} job @param {AbortSignal} signal @param {(page: number, line: number) => void} go
 * @returns {{element: HTMLElement, field: HTMLInputElement, sought: () => string}}
 */
function searchBox(job, signal, go) {
  /** @type {{text: string, matches: {page: number, line: number}[], next: ?number, at: number, busy: boolean}} */
  let search = { text: "", matches: [], next: null, at: -1, busy: false };
  const status = el("span.found", { role: "status" });

  /** @param {1 | -1} direction */
  async function step(direction) {
    if (field.value !== search.text)
      search = { text: field.value, matches: [], next: field.value ? 1 : null, at: -1, busy: false };
    const own = search;
    if (own.busy) return;
    if (own.next !== null && (own.at < 0 || own.at + direction >= own.matches.length)) {
      own.busy = true;
      status.textContent = "Searching…";
      const batch = await ask(`jobs/${job}/search`, { text: own.text, from: own.next }, { signal }).finally(
        () => (own.busy = false),
      );
      own.matches.push(...batch.matches);
      own.next = batch.next;
    }
    if (own !== search) return;
    const total = own.matches.length;
    own.at = total === 0 ? -1 : own.at < 0 ? 0 : (own.at + direction + total) % total;
    status.textContent = total > 0 ? `${own.at + 1} of ${total}${own.next ? "+" : ""}` : own.text && "No match";
    if (total > 0) go(own.matches[own.at].page, own.matches[own.at].line);
    else own.text = "";
  }

  const field = el("input", {
    type: "search",
    id: "search",
    placeholder: "Search the listing",
    "aria-label": "Search the listing",
    onkeydown: (/** @type {KeyboardEvent} */ event) =>
      event.key === "Enter" && !event.isComposing && step(event.shiftKey ? -1 : 1),
  });
  const element = el(
    "div.group.search",
    {},
    field,
    button("↑", () => step(-1), { "aria-label": "Previous match" }),
    button("↓", () => step(1), { "aria-label": "Next match" }),
    status,
  );
  return { element, field, sought: () => search.text };
}

/**
 * @param {number} job @param {AbortSignal} signal
 * @returns {{element: HTMLElement, show: (page: number, line: number) => Promise<void>, keys: Record<string, () => void>}}
 */
export function listingPane(job, signal) {
  let page = 1,
    pages = 1,
    newest = 0;
  const paper = el("div.paper", { tabindex: 0, role: "region", "aria-label": "The page" }),
    total = el("span.total");

  /** @param {number} wanted @param {number} [line] */
  function go(wanted, line) {
    page = Math.max(1, line ? wanted : Math.min(Math.trunc(wanted) || 1, pages));
    const hash = address(`#/job/${job}`, { page, line });
    if (location.hash === hash) show(page, line ?? 0);
    else location.replace(hash);
  }

  /** @param {number} wanted @param {number} line */
  async function show(wanted, line) {
    const turn = ++newest;
    const typed = number.value;
    /** @type {Sheet} */
    const sheet = await ask(`jobs/${job}/pages/${wanted}`, {}, { signal });
    if (turn !== newest) return;
    ({ page, pages } = sheet);
    if (number.value === typed) number.value = page;
    total.textContent = `of ${pages.toLocaleString("en")}`;
    fill(paper, drawSheet(job, sheet, search.sought(), line));
    const chosen = paper.querySelector(".chosen mark") ?? paper.querySelector(".chosen");
    if (chosen) chosen.scrollIntoView({ block: "nearest", inline: "nearest" });
    else if (element.getBoundingClientRect().top < 0) element.scrollIntoView();
  }

  const search = searchBox(job, signal, go);
  const number = el("input", {
    id: "page",
    inputmode: "numeric",
    size: 5,
    "aria-label": "Page",
    onchange: () => go(Number(number.value.replaceAll(",", ""))),
  });
  const save = (/** @type {string} */ label, /** @type {string} */ format) =>
    button(
      label,
      () => {
        if (pages > QUICK_PAGES)
          notice(`The download will begin when its ${pages.toLocaleString("en")} pages are made`);
        download(`jobs/${job}/download`, { format });
      },
      { "aria-label": `Download as ${label}` },
    );
  const element = el(
    "div.listing",
    {},
    el(
      "div.toolbar",
      {},
      search.element,
      el(
        "div.group",
        {},
        button("‹", () => go(page - 1), { "aria-label": "Previous page" }),
        number,
        total,
        button("›", () => go(page + 1), { "aria-label": "Next page" }),
      ),
      el("div.group", {}, save("PDF", "pdf"), save("HTML", "html"), save("Text", "text")),
    ),
    paper,
  );
  const enter = (/** @type {HTMLInputElement} */ field) => () => {
    field.focus();
    field.select();
  };
  return {
    element,
    show,
    keys: { "/": enter(search.field), g: enter(number), n: () => go(page + 1), p: () => go(page - 1) },
  };
}
