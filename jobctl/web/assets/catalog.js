// The catalog, and one file of it with its versions.
import { address, ask, download } from "./api.js";
import { button, count, el, fill, inColumns, table, when } from "./dom.js";

/** @typedef {import("./dom.js").Child} Child */
/**
 * @typedef {object} Version
 * @property {string} name
 * @property {number} version
 * @property {number} records
 * @property {number} bytes
 * @property {string} form
 * @property {string} made
 * @property {?number} job
 */

const MOST_ROWS = 500;
const HEADINGS = ["Records", "Bytes", "Form", "Made", "By", "Actions"];

/** @param {Version} file @returns {Child[]} */
const facts = ({ name, version, records, bytes, form, made, job }) => [
  records.toLocaleString("en"),
  bytes.toLocaleString("en"),
  el("code", {}, form),
  when(made),
  job ? el("a", { href: `#/job/${job}` }, `job ${job}`) : "file put",
  button("Download", () => download("catalog/download", { name, version }), {
    "aria-label": `Download ${name}, version ${version}`,
  }),
];

/** @param {Version[]} files @param {string} text @returns {Child} */
function drawFiles(files, text) {
  const shown = files.filter((file) => file.name.includes(text.toUpperCase()));
  if (shown.length === 0)
    return el(
      "p.panel.empty",
      {},
      files.length > 0
        ? "No file has such a name."
        : "The catalog is empty. A PRMFL card or jobctl file put adds to it.",
    );
  return el(
    "section.panel",
    {},
    el("h2", {}, "Permanent files", el("span.tally", {}, shown.length)),
    table(
      ["File", "Version", ...HEADINGS],
      shown
        .slice(0, MOST_ROWS)
        .map((file) => [
          el("a.name", { href: address("#/catalog", { name: file.name }) }, file.name),
          file.version,
          ...facts(file),
        ]),
    ),
    shown.length > MOST_ROWS &&
      el("p.more", {}, `The first ${MOST_ROWS} are shown; type part of a name to find the others.`),
  );
}

/** @param {string} name @param {number} wanted a version, or 0 for the newest @returns {Promise<Child[]>} */
async function drawFile(name, wanted) {
  /** @type {Version[]} */
  const versions = (await ask("catalog/versions", { name })).reverse();
  const chosen = versions.find((file) => file.version === wanted) ?? versions[0];
  const preview = await ask("catalog/records", { name, version: chosen.version }).then(
    (/** @type {string[]} */ records) => [
      el("pre.paper.records", { tabindex: 0 }, inColumns(records.join("\n"))),
      records.length < chosen.records &&
        el("p.more", {}, `The first ${records.length} of ${count(chosen.records, "record")}`),
    ],
    (error) => el("p.empty", {}, error.message),
  );
  const link = (/** @type {Version} */ file) =>
    el(
      "a.name",
      { href: address("#/catalog", { name, version: file.version }), "aria-current": file === chosen && "true" },
      `version ${file.version}`,
    );
  return [
    el(
      "section.panel",
      {},
      el("h2", {}, "Versions", el("span.tally", {}, versions.length)),
      table(
        ["File", ...HEADINGS],
        versions.map((file) => [link(file), ...facts(file)]),
      ),
    ),
    el("section.panel", {}, el("h2", {}, `Version ${chosen.version}`), preview),
  ];
}

/** @returns {import("./api.js").View} */
export function catalogView() {
  /** @type {Version[]} */
  let files = [];
  let newest = 0;
  const title = el("h1"),
    body = el("div.stack");
  const find = el("input", {
    type: "search",
    placeholder: "Part of a name",
    "aria-label": "Find files",
    oninput: () => fill(body, drawFiles(files, find.value)),
  });
  return {
    element: el("div.page", {}, el("header.heading", {}, title, el("div.controls", {}, find)), body),
    keys: { "/": () => find.focus() },
    async move(query) {
      const name = query.get("name"),
        turn = ++newest;
      title.textContent = name ?? "Catalog";
      document.title = `${title.textContent} · jobctl`;
      find.hidden = name !== null;
      const drawn = name
        ? drawFile(name, Number(query.get("version")))
        : ask("catalog").then((all) => drawFiles((files = all), find.value));
      const shown = await drawn.catch((error) => el("p.panel.refusal", {}, error.message));
      if (turn === newest) fill(body, shown);
    },
  };
}
