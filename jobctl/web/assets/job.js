// One job: its activities and files, its diagnostics, and its listing or its cards.
import { actions } from "./actions.js";
import { address, ask, download, watch } from "./api.js";
import { cardsAddress, showCards } from "./cards.js";
import { badge, button, count, duration, el, fill, inColumns, when } from "./dom.js";
import { listingPane } from "./listing.js";

/** @typedef {import("./api.js").Diagnostic} Diagnostic */
/** @typedef {import("./dom.js").Child} Child */
/**
 * @typedef {object} Activity
 * @property {number} number
 * @property {string} name
 * @property {string} state
 * @property {?string} abort_code
 * @property {?string} message
 * @property {number} cpu_seconds
 */
/**
 * @typedef {object} Section
 * @property {number} activity
 * @property {string} kind
 * @property {?string} code
 * @property {boolean} text
 * @property {number} records
 * @property {number} bytes
 * @property {number} pages
 * @property {number} [first_page]
 */
/** @typedef {import("./api.js").Job & {activities: Activity[], spool: Section[]}} Job */

/** @type {Record<string, string>} */
const KINDS = {
  banner: "Banner",
  report: "Execution report",
  source: "Source listing",
  print: "Output",
  punch: "Punch",
  file: "File",
};

/** @param {Job} job @param {Section} section @returns {HTMLElement} */
function sectionRow(job, section) {
  const first = section.first_page ?? 0,
    last = first + section.pages - 1;
  const label = [KINDS[section.kind], section.code && [" ", el("code", {}, section.code)]];
  const save = () =>
    download(`jobs/${job.id}/download`, {
      activity: section.activity,
      code: section.code,
      format: section.text ? "text" : "raw",
    });
  return el(
    "li",
    {},
    first
      ? el(
          "a",
          { href: `#/job/${job.id}?page=${first}`, "data-first": first, "data-last": last },
          el("span", {}, label),
          el("small", {}, last > first ? `${first}–${last}` : first),
        )
      : el("span.unlisted", {}, el("span", {}, label), el("small", {}, count(section.bytes, "byte"))),
    section.code &&
      button("↓", save, {
        class: "save",
        title: "Download",
        "aria-label": `Download ${section.code} of activity ${section.activity}`,
      }),
  );
}

/** @param {Job} job @returns {Child[]} */
function contents(job) {
  const rows = (/** @type {number} */ number) =>
    el(
      "ul",
      {},
      job.spool.filter((section) => section.activity === number).map((section) => sectionRow(job, section)),
    );
  const ran = (/** @type {Activity} */ activity) => !["deleted", "skipped"].includes(activity.state);
  return [
    rows(0),
    job.activities.map((activity) =>
      el(
        "div.activity",
        {},
        el(
          "h3",
          { title: activity.message },
          el("span.number", {}, activity.number),
          activity.name,
          ran(activity) && el("small", { title: "Processor time" }, duration(activity.cpu_seconds)),
          el(`span.badge.${activity.state}`, {}, activity.state, activity.abort_code && ` ${activity.abort_code}`),
        ),
        rows(activity.number),
      ),
    ),
    el(
      "ul",
      {},
      el(
        "li",
        {},
        el("a", { href: `#/job/${job.id}?card=0` }, el("span", {}, "Cards of the deck")),
        button("↓", () => download(`jobs/${job.id}/deck`), {
          class: "save",
          title: "Download",
          "aria-label": "Download the deck",
        }),
      ),
    ),
  ];
}

/**
 * The report repeats each compiler's first error; that is left out. Errors come first.
 * @param {Diagnostic[]} all
 * @returns {Diagnostic[]}
 */
function distinct(all) {
  const place = (/** @type {Diagnostic} */ item) => `${item.file}:${item.card}:${item.column}:${item.severity}`;
  const listed = new Set(all.filter((item) => item.activity > 0).map(place));
  return all
    .filter((item) => item.activity > 0 || !listed.has(place(item)))
    .sort((a, b) => Number(b.severity === "error") - Number(a.severity === "error"));
}

/** @param {Job} job @param {Diagnostic[]} diagnostics @returns {Child} */
function verdict(job, diagnostics) {
  const explained = diagnostics.some((item) => item.severity === "error" && job.cause?.includes(`:${item.card}:`));
  const reason = job.state === "running" ? job.reason?.replace(/^activity/, "running activity") : job.reason;
  const words = reason ?? (explained ? job.cause?.split(":")[0] : job.cause);
  return (
    (words || diagnostics.length > 0) &&
    el(
      `section.panel.verdict.${job.state}`,
      {},
      words && el("h2", {}, words.replaceAll("`", "")),
      diagnostics.length > 0 &&
        el(
          "ul.diagnostics",
          {},
          diagnostics.map((item) =>
            el(
              `li.${item.severity}`,
              {},
              el(
                "a.place",
                { href: cardsAddress(job.id, item), title: item.file },
                `${item.file.split("/").pop()}:${item.card}${item.column ? `:${item.column}` : ""}`,
              ),
              el("span", {}, el("b", {}, item.severity), " ", item.message),
              el(
                "a.aside",
                { href: address(`#/job/${job.id}`, { page: item.page, line: item.line }) },
                `page ${item.page}`,
              ),
            ),
          ),
        ),
    )
  );
}

/** @param {Job} job @param {() => void} look @returns {Child[]} */
function heading(job, look) {
  const facts = [
    job.account,
    job.deck.split("/").pop(),
    `class ${job.class}`,
    job.ended ? `ended ${when(job.ended)}` : `submitted ${when(job.submitted)}`,
  ];
  return [
    el(
      "div",
      {},
      el("h1", {}, job.snumb, el("small", {}, `job ${job.id}`), badge(job.state)),
      el("p.facts", {}, facts.filter(Boolean).join("  ·  ")),
    ),
    el(
      "div.controls",
      {},
      el("a.button", { href: `#/submit?job=${job.id}` }, "Edit a copy"),
      actions(job, (changed) => (changed.id === job.id ? look() : location.assign(`#/job/${changed.id}`))),
    ),
  ];
}

/** What went wrong, or else the results. @param {Job} job @param {Diagnostic[]} diagnostics @returns {number} */
function firstPage(job, diagnostics) {
  const error = diagnostics.find((item) => item.severity === "error");
  const output = job.state === "ended" ? job.spool.find((section) => section.kind === "print") : undefined;
  return error?.page ?? (output ?? job.spool.find((section) => section.kind === "report"))?.first_page ?? 1;
}

/** @param {AbortSignal} signal @param {string} name the job's number or SNUMB @returns {import("./api.js").View} */
export function jobView(signal, name) {
  const head = el("header.heading"),
    news = el("div", { "aria-live": "polite" }),
    live = el("div");
  const side = el("nav.panel.contents", { "aria-label": "Activities and files" }),
    pane = el("div.pane");
  const columns = el("div.columns", { hidden: true }, side, pane);
  /** @type {?Job} */
  let job = null;
  /** @type {Diagnostic[]} */
  let diagnostics = [];
  /** @type {ReturnType<typeof listingPane> | undefined} */
  let listing;
  let query = new URLSearchParams();

  function showPane() {
    if (!job) return;
    const page = query.has("card") ? 0 : Number(query.get("page")) || firstPage(job, diagnostics);
    for (const link of side.querySelectorAll("a")) {
      link.ariaCurrent =
        page >= Number(link.dataset.first ?? 0) && page <= Number(link.dataset.last ?? 0) ? "true" : null;
    }
    listing ??= listingPane(job.id, signal);
    const shown = query.has("card")
      ? showCards(job.id, query, diagnostics)
      : job.spool.length > 0
        ? listing.element
        : el("p.panel.empty", {}, "The listing will be here once the job has run an activity.");
    if (pane.firstChild !== shown) fill(pane, shown);
    if (shown === listing.element) listing.show(page, Number(query.get("line")));
  }

  /**
   * A job that is over never changes, so it is asked for once.
   * @returns {Promise<{job: Job, diagnostics: Diagnostic[], text: string}>}
   */
  async function get() {
    if (job?.ended) return { job, diagnostics, text: "" };
    const now = await ask(`jobs/${job?.id ?? name}`);
    const same = JSON.stringify(now.spool) === JSON.stringify(job?.spool);
    const text = now.state === "running" ? (await ask(`jobs/${now.id}/live`)).text : "";
    return { job: now, diagnostics: same ? diagnostics : distinct(await ask(`jobs/${now.id}/diagnostics`)), text };
  }

  const look = watch(
    signal,
    get,
    (answer) => {
      const lines = answer.text.replaceAll("\f", "").split("\n").slice(-13).join("\n");
      fill(live, lines && el("pre.live.paper", { "aria-label": "The latest output" }, inColumns(lines)));
      if (JSON.stringify(answer.job) === JSON.stringify(job)) return;
      ({ job, diagnostics } = answer);
      if (name !== String(job.id)) return location.replace(address(`#/job/${job.id}`, Object.fromEntries(query)));
      document.title = `${job.snumb} ${job.state} · jobctl`;
      columns.hidden = false;
      fill(head, heading(job, look));
      fill(news, verdict(job, diagnostics));
      fill(side, contents(job));
      showPane();
    },
    (error) => fill(news, el("p.panel.refusal", {}, error.message)),
  );

  return {
    element: el("div.page.broad", {}, head, news, live, columns),
    move(next) {
      query = next;
      showPane();
    },
    get keys() {
      return listing?.element.isConnected ? listing.keys : {};
    },
  };
}
