// The first screen: how the night went, failures first, and what is still to come.
import { actions } from "./actions.js";
import { ask, watch } from "./api.js";
import { badge, button, count, duration, el, fill, notice, table, when } from "./dom.js";

/** @typedef {import("./api.js").Job} Job */
/** @typedef {import("./dom.js").Child} Child */
/** @typedef {{counts: Record<Job["state"], number>, jobs: Job[]}} Queue */

const SPANS = [
  [12, "Last 12 hours"],
  [24, "Last 24 hours"],
  [72, "Last 3 days"],
  [168, "Last week"],
  [0, "All time"],
];
const STEP = 100;

/** @param {Queue["counts"]} counts @returns {string} */
function headline({ failed, ended, cancelled, running, waiting, held }) {
  const over = failed + ended + cancelled;
  if (failed > 0) return `${failed.toLocaleString("en")} of ${count(over, "job")} failed`;
  if (over > 0)
    return cancelled > 0 ? "No job failed" : `${over > 1 ? "All " : ""}${count(over, "job")} ended normally`;
  return running + waiting + held > 0 ? "No job has ended yet" : "No jobs";
}

/** A square for each job, in the order of submission. @param {Job[]} jobs @returns {HTMLElement} */
const strip = (jobs) =>
  el(
    "div.strip",
    { "aria-hidden": "true" },
    [...jobs]
      .sort((a, b) => a.id - b.id)
      .map((job) =>
        el(`a.${job.state}`, { href: `#/job/${job.id}`, tabindex: -1, title: `${job.id} ${job.snumb}: ${job.state}` }),
      ),
  );

/** @param {Job} job @returns {HTMLElement} */
const name = (job) => el("a.name", { href: `#/job/${job.id}` }, el("span.number", {}, job.id), " ", job.snumb);

/** @param {Job} job @returns {string} */
function took(job) {
  const seconds = job.started && job.ended ? (Date.parse(job.ended) - Date.parse(job.started)) / 1000 : NaN;
  return seconds >= 1 ? duration(seconds) : seconds === 0 ? "< 1 s" : "";
}

/** Sets apart which activity failed from what it said. @param {Job} job @returns {Child} */
function cause(job) {
  const [, activity, message] = job.cause?.match(/^(activity \d+ [^:]*): (.*)$/s) ?? [];
  return activity ? [el("strong", {}, activity), el("code", {}, message)] : el("strong", {}, job.cause);
}

/** @param {Queue} queue @param {(job: Job) => Child} controls @param {() => void} more @returns {Child[]} */
function sections({ counts, jobs }, controls, more) {
  /**
   * @type {(id: string, title: string, states: Job["state"][], headings: string[], cells: (job: Job) => Child[]) => Child}
   */
  const section = (id, title, states, headings, cells) => {
    const shown = states.flatMap((state) => jobs.filter((job) => job.state === state));
    const all = states.reduce((sum, state) => sum + counts[state], 0);
    return (
      all > 0 &&
      el(
        "section.panel",
        { id },
        el("h2", {}, title, el("span.tally", {}, all)),
        table(
          ["Job", "State", ...headings, "Actions"],
          shown.map((job) => [name(job), badge(job.state), ...cells(job), controls(job)]),
        ),
        all > shown.length && el("p.more", {}, button(`Show more of the ${all - shown.length} others`, more)),
      )
    );
  };
  return [
    section("failures", "Failures", ["failed"], ["Cause", "Ended"], (job) => [cause(job), when(job.ended)]),
    section("queue", "In the queue", ["running", "waiting", "held"], ["Reason", "Class", "Since"], (job) => [
      job.reason?.split("`").map((part, at) => (at % 2 ? el("code", {}, part) : part)),
      job.class,
      when(job.started ?? job.submitted),
    ]),
    section("finished", "Finished", ["cancelled", "ended"], ["Account", "Took", "Ended"], (job) => [
      job.account,
      took(job),
      when(job.ended),
    ]),
    jobs.length === 0 &&
      el(
        "p.panel.empty",
        {},
        "There is nothing to show here. ",
        el("a", { href: "#/submit" }, "Submit a deck"),
        ", or start from a sample.",
      ),
  ];
}

/** @param {AbortSignal} signal @returns {import("./api.js").View} */
export function queueView(signal) {
  let limit = STEP;
  const title = el("h1", { "aria-live": "polite" }, "Queue"),
    summary = el("div.summary"),
    body = el("div.stack");
  const find = el("input", {
    type: "search",
    placeholder: "SNUMB or account",
    "aria-label": "Find jobs",
    oninput: () => look(),
  });
  const span = el(
    "select",
    { "aria-label": "Jobs that ended in", onchange: () => look() },
    SPANS.map(([hours, label]) => el("option", { value: hours, selected: hours === 24 }, label)),
  );

  /** @param {Job} job @returns {Child} */
  const controls = (job) =>
    actions(job, (changed) => {
      if (changed.id !== job.id) notice(`${job.snumb} is queued again, as job ${changed.id}`);
      look();
    });

  /** @param {Queue} queue */
  function show(queue) {
    title.textContent = headline(queue.counts);
    document.title = `${title.textContent} · jobctl`;
    const states = /** @type {Job["state"][]} */ (["failed", "cancelled", "ended", "running", "waiting", "held"]);
    fill(
      summary,
      strip(queue.jobs),
      el(
        "ul.legend",
        {},
        states
          .filter((state) => queue.counts[state] > 0)
          .map((state) => el(`li.${state}`, {}, el("b", {}, queue.counts[state]), ` ${state}`)),
      ),
    );
    fill(
      body,
      sections(queue, controls, () => {
        limit += STEP;
        look();
      }),
    );
  }

  const look = watch(
    signal,
    () => ask("queue", { hours: span.value, find: find.value, limit }),
    show,
    (error) => fill(body, el("p.panel.refusal", {}, error.message)),
  );
  return {
    element: el("div.page", {}, el("header.heading", {}, title, el("div.controls", {}, find, span)), summary, body),
    keys: { "/": () => find.focus() },
  };
}
