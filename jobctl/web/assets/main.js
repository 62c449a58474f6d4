// Shows the view that the address names, and gives it the keys.
import { catalogView } from "./catalog.js";
import { notice } from "./dom.js";
import { jobView } from "./job.js";
import { queueView } from "./queue.js";
import { submitView } from "./submit.js";

/** @typedef {import("./api.js").View} View */

/** @type {[RegExp, string, (signal: AbortSignal, part: string) => View][]} the address, its tab, and its view */
const views = [
  [/^\/job\/([^/]+)$/, "to-queue", jobView],
  [/^\/submit$/, "to-submit", submitView],
  [/^\/catalog$/, "to-catalog", catalogView],
  [/^/, "to-queue", queueView],
];

const main = /** @type {HTMLElement} */ (document.getElementById("view"));
const keysDialog = /** @type {HTMLDialogElement} */ (document.getElementById("keys"));

/** @type {?{path: string, view: View, life: AbortController}} */
let current = null;

function route() {
  const [path, query] = location.hash.slice(1).split("?");
  if (current?.path !== path) {
    const [pattern, tab, make] = views.find(([candidate]) => candidate.test(path)) ?? views[0];
    const life = new AbortController();
    current?.life.abort();
    current = { path, life, view: make(life.signal, path.match(pattern)?.[1] ?? "") };
    for (const link of document.querySelectorAll(".top nav a")) link.ariaCurrent = link.id === tab ? "page" : null;
    main.replaceChildren(current.view.element);
    main.focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  current.view.move?.(new URLSearchParams(query));
}

/** @type {Record<string, () => void>} */
const keys = {
  q: () => location.assign("#/"),
  s: () => location.assign("#/submit"),
  c: () => location.assign("#/catalog"),
  "?": () => keysDialog.showModal(),
};

addEventListener("keydown", (event) => {
  const typing = event.target instanceof Element && event.target.matches("input, textarea, select");
  if (typing && event.key === "Escape") main.focus({ preventScroll: true });
  const action = current?.view.keys?.[event.key] ?? keys[event.key];
  if (action && !typing && !keysDialog.open && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    action();
  }
});
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  if (event.reason.name !== "AbortError") notice(event.reason.message);
});
addEventListener("hashchange", route);
document.getElementById("show-keys")?.addEventListener("click", keys["?"]);
keysDialog.addEventListener("click", () => keysDialog.close());
route();
