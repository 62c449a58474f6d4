// Submitting a deck that is typed, pasted or uploaded.
import { ask } from "./api.js";
import { button, count, el, fill, notice, ruler } from "./dom.js";

/** @typedef {import("./dom.js").Child} Child */

const EDITABLE_BYTES = 1 << 20;
const TAB_STOPS = [7, 8, 16];

/** What was typed outlasts a visit to another view. */
const draft = { name: "deck.jcl", text: "" };

/**
 * @returns {{element: HTMLElement, area: HTMLTextAreaElement, set: (text: string) => void, point: (card: number, column: number) => void}}
 */
function editor() {
  const numbers = el("pre.numbers", { "aria-hidden": "true" }),
    scale = el("pre.scale", { "aria-hidden": "true" }, ruler());
  const position = el("span.position");

  function refresh() {
    const before = area.value.slice(0, area.selectionStart).split("\n"),
      cards = area.value.split("\n").length;
    position.textContent = `card ${before.length}, column ${[...before.at(-1)].length + 1}`;
    if (numbers.dataset.cards !== String(cards))
      numbers.textContent = Array.from({ length: cards }, (_, at) => at + 1).join("\n");
    numbers.dataset.cards = cards;
    numbers.scrollTop = area.scrollTop;
    scale.scrollLeft = area.scrollLeft;
    draft.text = area.value;
  }

  /**
   * Tab moves to the next field of a card that is being typed; anywhere else it leaves the editor.
   * @param {KeyboardEvent} event
   */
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
    id: "deck",
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
    "aria-label": "The deck",
    oninput: refresh,
    onscroll: refresh,
    onkeyup: refresh,
    onclick: refresh,
    onkeydown: tab,
  });
  return {
    area,
    element: el("div.editor", {}, el("span.corner"), scale, numbers, area, position),
    set(text) {
      area.value = text;
      area.setSelectionRange(0, 0);
      refresh();
    },
    point(card, column) {
      const at = area.value
        .split("\n")
        .slice(0, card - 1)
        .reduce((/** @type {number} */ sum, /** @type {string} */ line) => sum + line.length + 1, column - 1);
      area.focus();
      area.setSelectionRange(at, at + 1);
      area.scrollTop = (card - 4) * parseFloat(getComputedStyle(area).lineHeight);
      refresh();
    },
  };
}

/**
 * The file's text, or null if it is too large to edit or in a form that only the server reads.
 * @param {File} file
 * @returns {Promise<?string>}
 */
async function textOf(file) {
  const text = file.size <= EDITABLE_BYTES ? await file.text() : "";
  return /[\r\n]/.test(text) && !/[\0\ufffd]/.test(text) ? text : null;
}

/**
 * Diagnostics as a terminal shows them, with each place a link.
 * @param {string} text
 * @param {(card: number, column: number) => void} point
 * @returns {Child[]}
 */
const linked = (text, point) =>
  text.split("\n").map((line) => {
    const [place, card, column] = line.match(/^\S.*?:(\d+):(\d+)(?=: )/) ?? [""];
    return [
      place && button(place, () => point(Number(card), Number(column)), { class: "place" }),
      line.slice(place.length),
      "\n",
    ];
  });

/** @param {string} label @param {HTMLElement} control @returns {HTMLElement} */
const field = (label, control) => el("label.field", {}, el("span", {}, label), control);

/**
 * When and where the job is to run.
 * @param {AbortSignal} signal
 * @returns {{fields: Child[], read: () => import("./api.js").Query}}
 */
function termsForm(signal) {
  const jobClass = el("select");
  const at = el("input", { id: "at", placeholder: "now, 22:00 or +2h" });
  const after = el("input", { placeholder: "number or SNUMB" });
  const hold = el("input", { type: "checkbox", id: "hold" });
  ask("queue", { limit: 0, hours: 1 }, { signal }).then(({ classes }) =>
    fill(
      jobClass,
      classes.map((/** @type {string} */ label) => el("option", {}, label)),
    ),
  );
  return {
    fields: [
      field("Class", jobClass),
      field("Start", at),
      field("After job", after),
      el("label.check", {}, hold, "Hold until released"),
    ],
    read: () => ({ class: jobClass.value, at: at.value, after: after.value, hold: hold.checked ? 1 : null }),
  };
}

/** @param {AbortSignal} signal @param {(name: string, text: string) => void} load @returns {HTMLElement} */
function samplesPanel(signal, load) {
  const list = el("div.samples");
  ask("samples", {}, { signal }).then((/** @type {{name: string, text: string}[]} */ samples) =>
    fill(
      list,
      samples.map(({ name, text }) => button(name, () => load(name, text))),
    ),
  );
  return el("section.panel", {}, el("h2", {}, "Samples"), list);
}

/**
 * Lets a file be dropped on the form, and gives the button that asks for one.
 * @param {HTMLElement} form
 * @param {(file: File) => void} take
 * @returns {Child}
 */
function uploader(form, take) {
  const picker = el("input", { type: "file", id: "upload", hidden: true });
  picker.addEventListener("change", () => {
    if (picker.files.length > 0) take(picker.files[0]);
    picker.value = "";
  });
  form.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  form.addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take(event.dataTransfer.files[0]);
  });
  return [picker, button("Upload a file…", () => picker.click())];
}

/**
 * Queues the deck and goes to its job, or shows why it was refused.
 * @param {File | string} body
 * @param {import("./api.js").Query} terms
 * @param {HTMLElement} refusal
 * @param {(card: number, column: number) => void} point
 */
async function send(body, terms, refusal, point) {
  try {
    const { jobs } = await ask("jobs", terms, { method: "POST", body });
    if (jobs.length > 1) notice(`${count(jobs.length, "job")} queued, ${jobs[0]} to ${jobs.at(-1)}`);
    location.assign(jobs.length > 1 ? "#/" : `#/job/${jobs[0]}`);
  } catch (/** @type {any} */ error) {
    const diagnostics = error.cause?.diagnostics && el("pre", {}, linked(error.cause.diagnostics, point));
    fill(refusal, el("section.panel.verdict.failed", {}, el("h2", {}, error.message), diagnostics));
    refusal.scrollIntoView({ block: "nearest" });
  }
}

/** @param {AbortSignal} signal @returns {import("./api.js").View} */
export function submitView(signal) {
  /** @type {?File} sent byte for byte, unless the text is changed */
  let upload = null;
  const deck = editor(),
    terms = termsForm(signal),
    refusal = el("div", { role: "alert" }),
    form = el("form.page");
  const name = el("input", { id: "name", oninput: () => (draft.name = name.value) });
  const submit = el("button.primary", { type: "submit" }, "Submit");

  /** @param {string} title @param {?string} text @param {?File} [file] */
  function load(title, text, file = null) {
    upload = file;
    name.value = draft.name = title;
    deck.area.placeholder =
      text === null
        ? `${title}, of ${count(file?.size ?? 0, "byte")}, will be submitted as it is.`
        : "Type or paste a deck, drop a file here, or start from a sample.";
    deck.set(text ?? "");
    fill(refusal);
  }

  deck.area.addEventListener("input", () => (upload = null));
  form.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    submit.click();
  });
  form.addEventListener("submit", async (/** @type {Event} */ event) => {
    event.preventDefault();
    submit.disabled = true;
    await send(upload ?? deck.area.value, { name: name.value, ...terms.read() }, refusal, deck.point);
    submit.disabled = false;
  });
  const controls = el(
    "div.controls",
    {},
    uploader(form, async (file) => load(file.name, await textOf(file), file)),
  );
  const panel = el("div.panel.terms", {}, field("File name", name), terms.fields, submit);
  const body = el("div.compose", {}, deck.element, el("div.stack", {}, panel, samplesPanel(signal, load)));
  fill(form, el("header.heading", {}, el("h1", {}, "Submit a deck"), controls), refusal, body);
  document.title = "Submit · jobctl";
  load(draft.name, draft.text);

  /** @param {URLSearchParams} query */
  async function move(query) {
    if (!query.has("job")) return;
    const path = `jobs/${Number(query.get("job"))}`;
    deck.set("");
    load((await ask(path)).deck.split("/").pop(), await ask(`${path}/deck`));
  }
  return { element: form, move };
}
