// "Add a ship": from a type and her main dimensions, or from a file.
import { get, postRaw, withQuery } from "../api.js";
import { dialog, h } from "../dom.js";
import { address } from "../format.js";
import { check, checkbox, field, figureInput, figureOf, outcome, textInput } from "../forms/fields.js";
import { METRES } from "../numbers.js";
import { errorOf, refusal } from "../refusals.js";
import { keepDraft, keptDraft } from "./draft.js";

const TEMPLATES = {
  ferry: ["Ferry", "Freight on the main deck, cars on the others", 140, 22, 5.6, 3],
  "double-ender": ["Double-ender", "A ferry with a door at each end", 120, 19, 4.5, 2],
  freighter: ["Freighter", "Trailers on every deck", 190, 26, 7, 4],
  carrier: ["Car carrier", "Many low decks", 200, 32, 9.5, 12],
};
const DIMENSIONS = {
  length: ["Length (m)", 30, 400],
  beam: ["Beam (m)", 8, 60],
  draught: ["Draught (m)", 1.5, 15],
  decks: ["Cargo decks", 1, 16],
};
const FILE_MIB = 30;
let started = null;

/** The draft that was just started, once. Storage may be full or turned off, so it does not depend on it. */
export function takeStarted() {
  const draft = started;
  started = null;
  return draft;
}

export function openAddShip() {
  const name = textInput("name", "");
  const figures = Object.keys(DIMENSIONS).map((name, n) =>
    figureInput(name, TEMPLATES.ferry[n + 2], { measure: METRES }),
  );
  const withRamps = checkbox("ramps", true);
  const picker = h("input", {
    type: "file",
    name: "file",
    accept: ".json",
    onchange: () => result.run("Reading…", fromFile),
  });
  const result = outcome();
  const unfinished = keptDraft()?.ship;

  function edit(ship) {
    if (unfinished && !confirm(`This replaces your unfinished ship ${unfinished.id ?? ""}. Go on?`)) return;
    keepDraft(null, (started = { ship }));
    box.close();
    location.hash = address({ view: "ship" });
  }

  async function fromTemplate() {
    const id = name.value.trim();
    if (!id) throw refusal(["name"], "Give the ship's name.");
    const query = Object.fromEntries(figures.map((input) => [input.name, figureOf(input)]));
    for (const [name, value] of Object.entries(query)) {
      const [, least, most] = DIMENSIONS[name];
      if (!(value >= least && value <= most) || (name === "decks" && value % 1))
        throw refusal([name], `Give ${name === "decks" ? "a whole number" : "metres"} from ${least} to ${most}.`);
    }
    const ship = await get(withQuery("v1/setup/template", { kind: form.elements.kind.value, ...query }));
    const bare = { ramps: [], decks: ship.decks.map((deck) => ({ ...deck, areas: [] })) };
    edit({ ...ship, id, ...(!withRamps.checked && bare) });
  }

  async function fromFile() {
    const [file] = picker.files;
    if (!file) return;
    if (file.size > FILE_MIB * 2 ** 20)
      throw refusal(["file"], `A ship file has at most ${FILE_MIB} MiB. Choose another.`);
    const ship = await postRaw(withQuery("v1/setup/ship-file", { name: "the file" }), file).catch((error) => {
      picker.value = "";
      throw refusal(["file"], `${file.name} cannot be opened.\n${errorOf(error.message, /^the file:\s*/).message}`);
    });
    edit(ship);
  }

  const kind = ([value, [title, about, ...usual]], n) =>
    h(
      "label.kind",
      h("input", {
        type: "radio",
        name: "kind",
        value,
        checked: !n,
        onchange: () => figures.forEach((input, n) => (input.value = usual[n])),
      }),
      h("span", h("strong", title), h("small", about)),
    );
  const form = h(
    "form",
    { novalidate: true, onsubmit: (event) => (event.preventDefault(), result.run("Drawing her…", fromTemplate)) },
    unfinished &&
      h(
        "p.answer",
        h("a", { href: address({ view: "ship" }) }, `Go on with ${unfinished.id ?? "the unfinished ship"}`),
      ),
    field("Ship's name", name),
    h("div.row", { role: "radiogroup", "aria-label": "Template" }, Object.entries(TEMPLATES).map(kind)),
    h(
      "div.row",
      figures.map((input) => field(DIMENSIONS[input.name][0], input)),
    ),
    h("footer", check("With the usual ramps", withRamps), h("button.primary", "Start drawing")),
    field("Or open a ship file", picker),
    result.element,
  );
  const box = dialog("Add a ship", form);
}
