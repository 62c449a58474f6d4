// A job's cards, with each diagnostic under its own.
import { address, ask } from "./api.js";
import { el, fill, inColumns, ruler } from "./dom.js";

/** @typedef {import("./api.js").Diagnostic} Diagnostic */
/** @typedef {{number: number, text: string}} Card */

/** @param {number} job @param {{file: string, card: number, column?: number}} place @returns {string} */
export const cardsAddress = (job, { file, card, column }) =>
  address(`#/job/${job}`, { file, card, column: column || null });

/** @param {Card} card @param {Diagnostic[]} diagnostics its own @param {boolean} chosen @returns {HTMLElement} */
function drawCard(card, diagnostics, chosen) {
  const characters = [...card.text],
    column = diagnostics[0]?.column ?? 0;
  const text =
    column === 0
      ? inColumns(card.text)
      : [
          inColumns(
            characters
              .slice(0, column - 1)
              .join("")
              .padEnd(column - 1),
          ),
          el("mark", {}, inColumns(characters[column - 1] ?? " ")),
          inColumns(characters.slice(column).join("")),
        ];
  return el(
    "div",
    {
      class: `card ${card.text.startsWith("$") ? "control" : ""} ${chosen ? "chosen" : ""}`,
      "data-card": card.number,
      tabindex: chosen && -1,
    },
    el("span.number", {}, card.number),
    el("span.text", {}, text),
    diagnostics.map((item) => el(`p.${item.severity}`, {}, el("b", {}, item.severity), " ", item.message)),
  );
}

/** @param {number} job @param {URLSearchParams} query @param {Diagnostic[]} diagnostics @returns {HTMLElement} */
export function showCards(job, query, diagnostics) {
  const element = el("div.panel.deck"),
    wanted = Number(query.get("card"));
  ask(`jobs/${job}/cards`, { file: query.get("file"), card: wanted }).then(
    ({ file, version, first, last, cards }) => {
      const from = cards[0].number,
        to = cards.at(-1).number;
      const further = (/** @type {number} */ card, /** @type {string} */ label) =>
        el("p.more", {}, el("a", { href: cardsAddress(job, { file, card }) }, label));
      fill(
        element,
        el("h2", {}, file, version > 0 && el("span.tally", {}, `version ${version}, the catalog's newest`)),
        from > first && further(from - 1, "Earlier cards"),
        el(
          "div.paper.cards",
          { tabindex: 0, role: "region", "aria-label": "Cards" },
          el("div.card.ruler", { "aria-hidden": "true" }, el("span.number"), el("span.text", {}, ruler())),
          cards.map((/** @type {Card} */ card) =>
            drawCard(
              card,
              diagnostics.filter((item) => item.file === file && item.card === card.number),
              card.number === wanted,
            ),
          ),
        ),
        to < last && further(to + 1, "Later cards"),
      );
      const chosen = element.querySelector(".chosen");
      chosen?.focus({ preventScroll: true });
      chosen?.scrollIntoView({ block: "nearest" });
    },
    (error) => fill(element, el("p.refusal", {}, error.message)),
  );
  return element;
}
