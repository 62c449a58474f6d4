// What may be done to a job in each state.
import { ask } from "./api.js";
import { button } from "./dom.js";

/** @typedef {import("./api.js").Job} Job */

/** @type {Record<Job["state"], string[]>} */
const allowed = {
  held: ["Release", "Cancel"],
  waiting: ["Hold", "Cancel"],
  running: ["Cancel"],
  ended: ["Rerun"],
  failed: ["Rerun"],
  cancelled: ["Rerun"],
};

/**
 * @param {Job} job
 * @param {(changed: Job) => void} done gets the job, or after a rerun the new one
 * @returns {HTMLElement[]}
 */
export const actions = (job, done) =>
  allowed[job.state].map((verb) => {
    const control = button(
      verb,
      async () => {
        if (control.ariaDisabled) return;
        if (job.state === "running" && !confirm(`Cancel job ${job.id}, ${job.snumb}, which is running?`)) return;
        control.ariaDisabled = "true";
        done(
          await ask(`jobs/${job.id}/${verb.toLowerCase()}`, {}, { method: "POST" }).finally(
            () => (control.ariaDisabled = null),
          ),
        );
      },
      { "aria-label": `${verb} job ${job.id}` },
    );
    return control;
  });
