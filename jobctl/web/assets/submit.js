// Submitting a deck that is typed, pasted or uploaded.
import { ask } from "./api.js";
import { button, count, el, fill, notice, ruler } from "./dom.js";

/** @typedef {import("./dom.js").Child} Child */

const EDITABLE_BYTES = 1 << 20;
const TAB_STOPS = [7, 8, 16];

/** What was typed outlasts a visit to another view. */
const draft = { name: "deck.jcl", text: "" };

/** @returns {{element: HTMLElement, area: HTMLTextAreaElement, set: (text: string) => void, point: (card: number, column: number) => void}} */
function editor() {
  const numbers = el("pre.numbers", { "aria-hidden": "true" }), scale = el("pre.scale", { "aria-hidden": "true" }, ruler());
  const position = el("span.position");

  function refresh() {
    const before = area.value.slice(0, area.selectionStart).split("\n"), cards = area.value.split("\n").length;
    position.textContent = `card ${before.length}, column ${[...before.at(-1)].length + 1}`;
    if (numbers.dataset.cards !== String(cards)) numbers.textContent = Array.from({ length: cards }, (_, at) => at + 1).join("\n");
    numbers.dataset.cards = cards;
    numbers.scrollTop = area.scrollTop;
    scale.scrollLeft = area.scrollLeft;
    draft.text = area.value;
  }

  /** Tab moves to the next field of a card that is being typed; anywhere else it leaves the editor. @param {KeyboardEvent} event */
  function tab(event) {
    const typed = area.value.slice(0, area.selectionStart).split("\n").at(-1);
    const stop = TAB_STOPS.find((column) => column > typed.length + 1 && (column === 7) !== typed.startsWith("$"));
    if (event.key === "Tab" && !event.shiftKey && typed !== "" && stop) {
      event.preventDefault();
      area.setRangeText(" ".repeat(stop - 1 - typed.length), area.selectionStart, area.selectionEnd, "end");
      area.dispatchEvent(new Event("input"));
    }
  }

  const area = el("textarea", {
    id: "deck", wrap: "off", spellcheck: "false", autocapitalize: "off", autocomplete: "off", "aria-label": "The deck",
    oninput: refresh, onscroll: refresh, onkeyup: refresh, onclick: refresh, onkeydown: tab,
  });
  return {
    area,
    element: el("div.editor", {}, el("span.corner"), scale, numbers, area, position),
    set(text) { area.value = text; area.setSelectionRange(0, 0); refresh(); },
    point(card, column) {
      const at = area.value.split("\n").slice(0, card - 1).reduce((/** @type {number} */ sum, /** @type {string} */ line) => sum + line.length + 1, column - 1);
      area.focus();
      area.setSelectionRange(at, at + 1);
      area.scrollTop = (card - 4) * parseFloat(getComputedStyle(area).lineHeight);
      refresh();
    },
  };
}

/** The file's text, or null if it is too large to edit or in a form that only the server reads. @param {File} file @returns {Promise<?string>} */
async function textOf(file) {
  const text = file.size <= EDITABLE_BYTES ? await file.text() : "";
  return /[\r\n]/.test(text) && !/[\0\ufffd]/.test(text) ? text : null;
}

/** Diagnostics as a terminal shows them, with each place a link. @param {string} text @param {(card: number, column: number) => void} point @returns {Child[]} */
const linked = (text, point) =>
  text.split("\n").map((line) => {
    const [place, card, column] = line.match(/^\S.*?:(\d+):(\d+)(?=: )/) ?? [""];
    return [place && button(place, () => point(Number(card), Number(column)), { class: "place" }), line.slice(place.length), "\n"];
  });

/** @param {string} label @param {HTMLElement} control @returns {HTMLElement} */
const field = (label, control) => el("label.field", {}, el("span", {}, label), control);

/** @param {AbortSignal} signal @returns {import("./api.js").View} */
export function submitView(signal) {
  /** @type {?File} sent byte for byte, unless the text is changed */ let upload = null;
  const deck = editor(), samples = el("div.samples"), refusal = el("div", { role: "alert" });
  const name = el("input", { id: "name", oninput: () => (draft.name = name.value) }), jobClass = el("select");
  const at = el("input", { id: "at", placeholder: "now, 22:00 or +2h" }), after = el("input", { placeholder: "number or SNUMB" });
  const hold = el("input", { type: "checkbox", id: "hold" }), send = el("button.primary", { type: "submit" }, "Submit");
  const picker = el("input", { type: "file", id: "upload", hidden: true, onchange: () => take(picker.files[0]) });

  /** @param {string} title @param {?string} text @param {?File} [file] */
  function load(title, text, file = null) {
    upload = file;
    name.value = draft.name = title;
    deck.area.placeholder = text === null ? `${title}, of ${count(file?.size ?? 0, "byte")}, will be submitted as it is.` : "Type or paste a deck, drop a file here, or start from a sample.";
    deck.set(text ?? "");
    fill(refusal);
  }

  /** @param {File | undefined} file */
  async function take(file) {
    if (file) load(file.name, await textOf(file), file);
    picker.value = "";
  }

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    if (send.disabled) return;
    send.disabled = true;
    try {
      const terms = { name: name.value, class: jobClass.value, at: at.value, after: after.value, hold: hold.checked ? 1 : null };
      const { jobs } = await ask("jobs", terms, { method: "POST", body: upload ?? deck.area.value });
      if (jobs.length > 1) notice(`${count(jobs.length, "job")} queued, ${jobs[0]} to ${jobs.at(-1)}`);
      location.assign(jobs.length > 1 ? "#/" : `#/job/${jobs[0]}`);
    } catch (/** @type {any} */ error) {
      fill(refusal, el("section.panel.verdict.failed", {}, el("h2", {}, error.message), error.cause?.diagnostics && el("pre", {}, linked(error.cause.diagnostics, deck.point))));
      refusal.scrollIntoView({ block: "nearest" });
    }
    send.disabled = false;
  }

  document.title = "Submit · jobctl";
  load(draft.name, draft.text);
  deck.area.addEventListener("input", () => (upload = null));
  ask("queue", { limit: 0, hours: 1 }, { signal }).then(({ classes }) => fill(jobClass, classes.map((/** @type {string} */ label) => el("option", {}, label))));
  ask("samples", {}, { signal }).then((all) => fill(samples, all.map((/** @type {{name: string, text: string}} */ sample) => button(sample.name, () => load(sample.name, sample.text)))));
  return {
    element: el("form.page", {
      onsubmit: submit,
      onkeydown: (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && submit(event),
      ondragover: (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
      ondrop: (/** @type {DragEvent} */ event) => { if (event.dataTransfer?.files.length) { event.preventDefault(); take(event.dataTransfer.files[0]); } },
    }, el("header.heading", {}, el("h1", {}, "Submit a deck"), el("div.controls", {}, picker, button("Upload a file…", () => picker.click()))), refusal,
    el("div.compose", {}, deck.element, el("div.stack", {},
      el("div.panel.terms", {}, field("File name", name), field("Class", jobClass), field("Start", at), field("After job", after), el("label.check", {}, hold, "Hold until released"), send),
      el("section.panel", {}, el("h2", {}, "Samples"), samples)))),
    async move(query) {
      const job = query.get("job");
      if (job) load((await ask(`jobs/${Number(job)}`)).deck.split("/").pop(), await ask(`jobs/${Number(job)}/deck`));
    },
  };
}
