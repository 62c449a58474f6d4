// Talking to the server. docs/console.md describes the routes and what they give.
import { el } from "./dom.js";

/** @typedef {Record<string, string | number | null | undefined>} Query */
/**
 * @typedef {object} Job
 * @property {number} id
 * @property {string} snumb
 * @property {"held" | "waiting" | "running" | "ended" | "failed" | "cancelled"} state
 * @property {string} class
 * @property {string} account
 * @property {string} deck
 * @property {string} submitted
 * @property {?string} started
 * @property {?string} ended
 * @property {?string} reason
 * @property {?string} cause
 */
/**
 * @typedef {object} Diagnostic
 * @property {string} severity
 * @property {string} file
 * @property {string} message
 * @property {number} card
 * @property {number} column
 * @property {number} activity
 * @property {number} page
 * @property {number} line
 */
/**
 * A screen of the console. It lasts until its signal is aborted.
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {(query: URLSearchParams) => void} [move] shows what the address now asks for
 * @property {Record<string, () => void>} [keys]
 */

const POLL_MILLISECONDS = 1000;

const given = new URLSearchParams(location.search).get("token");
if (given) {
  localStorage.setItem("token", given);
  history.replaceState(null, "", `/${location.hash}`);
}
const token = () => localStorage.getItem("token") ?? "";

/** @param {string} path @param {Query} [query] @returns {string} */
export function address(path, query = {}) {
  const pairs = Object.entries(query).filter(([, value]) => value != null && value !== "");
  return pairs.length > 0 ? `${path}?${new URLSearchParams(/** @type {string[][]} */ (pairs))}` : path;
}

/**
 * Gives the answer, parsed if it is JSON. A refusal is thrown, with the answer as its `cause`.
 * @param {string} path @param {Query} [query] @param {RequestInit} [more] @returns {Promise<any>}
 */
export async function ask(path, query, more) {
  const response = await fetch(address(`/api/${path}`, query), {
    ...more,
    headers: { Authorization: `Bearer ${token()}` },
  });
  const answer = await (response.headers.get("Content-Type") === "application/json"
    ? response.json()
    : response.text());
  if (!response.ok) throw new Error(answer.error ?? response.statusText, { cause: answer });
  return answer;
}

/**
 * Leaves it to the browser, which writes a file of any size straight to the disk.
 * @param {string} path
 * @param {Query} [query]
 */
export function download(path, query) {
  el("a", { href: address(`/api/${path}`, { ...query, token: token() }), download: true }).click();
}

/**
 * Fetches now, and again and again while the tab is visible, and shows each answer that differs from the last.
 * @template T
 * @param {AbortSignal} signal
 * @param {() => Promise<T>} get
 * @param {(answer: T) => void} show
 * @param {(error: Error) => void} refused called when the server answers, but not with what was asked for
 * @returns {() => Promise<void>} looks again at once
 */
export function watch(signal, get, show, refused) {
  const state = /** @type {HTMLElement} */ (document.getElementById("link-state"));
  let last = "",
    timer = 0,
    newest = 0;
  async function look() {
    const turn = ++newest;
    const outcome = await get().then(
      (answer) => ({ answer, error: null }),
      (error) => ({ answer: null, error }),
    );
    if (signal.aborted || turn !== newest) return;
    const text = outcome.error ? outcome.error.message : JSON.stringify(outcome.answer);
    const lost = outcome.error && !outcome.error.cause;
    state.textContent = lost ? "No answer from jobctl serve" : "";
    clearTimeout(timer);
    timer = setTimeout(() => document.hidden || signal.aborted || look(), POLL_MILLISECONDS);
    if (lost || text === last) return;
    last = text;
    if (outcome.error) refused(outcome.error);
    else show(/** @type {T} */ (outcome.answer));
  }
  document.addEventListener("visibilitychange", look, { signal });
  look();
  return look;
}
