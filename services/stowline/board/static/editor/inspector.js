// The figures of the selected part, or else of the deck, to type in.
import { button, h, signButton, table, toast } from "../dom.js";
import { choice, field, figureInput, figureOf, figureSoFar, outcome } from "../forms/fields.js";
import { METRES, WHOLE } from "../numbers.js";
import { refusal } from "../refusals.js";
import { boundFields, row } from "./bound.js";
import { canDelete, deleteSelected, isRectangle } from "./moving.js";
import { bounds, editRamp, freeName, panelsOf, rampKind, rectangle, removeDeck, renameDeck, round } from "./parts.js";

const AREAS = [
  ["obstacle", "Obstacle"],
  ["keep_clear", "Keep clear: driving only"],
  ["limit", "Lower limit"],
  ["designated", "Designated for some cargo"],
];
const RAMPS = [
  ["fixed", "Fixed"],
  ["hatch", "Under a hatch cover"],
  ["liftable", "Liftable"],
  ["own", "Its floor is drawn by hand"],
];
const FACINGS = [
  ["fore", "forward"],
  ["aft", "aft"],
];
const MOST_CORNERS = 200;
const MOST_COPIES = 100;

export function inspector(draft, actions) {
  const place = canDelete(draft) ? draft.selected : ["decks", draft.deckIndex];
  const kind = place.findLast((step) => typeof step === "string");
  const [title, ...content] = FORMS[kind](draft, place, draft.get(place), actions);
  const remove = canDelete(draft) && button("Delete", () => deleteSelected(draft), ".danger");
  return [partChooser(draft, actions.choose), h("div.heading", h("h2", title), remove), content];
}

/** Every part of the deck by name, for those who cannot point at it. */
function partChooser({ ship, deck, deckIndex, selected }, choose) {
  const own = (kind, name) => (deck[kind] ?? []).map((part, n) => [`decks.${deckIndex}.${kind}.${n}`, name(part)]);
  const ramps = ship.ramps.flatMap((ramp, n) =>
    [ramp.to.deck, ramp.from?.deck].includes(deck.id) ? [[`ramps.${n}`, `Ramp ${ramp.id}`]] : [],
  );
  const options = [
    [`decks.${deckIndex}`, "The deck"],
    ...ramps,
    ...own("areas", ({ id }) => id),
    ...own("panels", ({ id }) => `Panel ${id}`),
    ...own("lanes", ({ y }) => `Lane at y ${y} m`),
  ];
  const control = choice("part", options, selected?.join("."));
  control.onchange = () => choose(control.value.split("."));
  return field("Selected", control);
}

function deckForm(draft, place, deck, { add }) {
  const { ship } = draft;
  const { figure, flag, choose, words, name } = boundFields(draft, place);
  const fixed = ship.decks.filter((other) => !other.above);
  const remove = () => draft.change(() => (removeDeck(ship, deck), (draft.deckIndex = 0), (draft.selected = null)));
  return [
    deck.above ? "Hoistable deck" : "Deck",
    name("Name", ship.decks, (id) => renameDeck(draft, deck, id)),
    deck.above
      ? row(
          choose(
            "Over deck",
            "above",
            fixed.map(({ id }) => [id, id]),
          ),
          figure("Thickness (m)", "thickness"),
        )
      : row(figure("Above the keel (m)", "elevation"), figure("Clear height (m)", "clear_height")),
    row(figure("Most weight (t)", "max_weight"), figure("Floor load (t/m²)", "max_pressure")),
    figure("Axle load (t)", "max_axle_load", "no limit"),
    deck.above && !deck.panels?.length && h("p.answer", "Draw each of its panels with the Panel tool."),
    h(
      "details",
      h("summary", "Dangerous goods"),
      flag("Weather deck", "weather"),
      !deck.above && flag("Its floor resists fire and liquid", "resists_fire_and_liquid"),
      words("Classes allowed, parted by ; (empty: all)", "dangerous_classes"),
    ),
    corners(draft, place),
    h(
      "div.tools",
      button("Add a deck", () => add()),
      !deck.above && button("Add a hoistable deck", () => add(deck)),
      (deck.above || fixed.length > 1) && button("Delete this deck", remove, ".danger"),
    ),
  ];
}

function areaForm(draft, place, area) {
  const { figure, text, flag, choose, words } = boundFields(draft, place);
  return [
    "Area",
    row(text("Name", "id"), choose("Kind", "kind", AREAS)),
    area.kind === "limit" && [
      row(figure("Clear height (m)", "clear_height"), figure("Floor load (t/m²)", "max_pressure")),
      figure("Axle load (t)", "max_axle_load"),
    ],
    area.kind === "designated" && [words("For cargo with the tags", "for"), flag("Other cargo stays out", "exclusive")],
    shape(draft, place),
    copies(draft, place, draft.deck.areas),
  ];
}

function panelForm(draft, place, panel) {
  const { figure, figures, name } = boundFields(draft, place);
  return [
    "Panel",
    row(
      name("Name", panelsOf(draft.ship), (id) => (panel.id = id)),
      figure("Weight (t)", "weight"),
    ),
    figures("Clear heights beneath it, parted by ; (m)", "levels"),
    shape(draft, place),
    copies(draft, place),
  ];
}

function laneForm(draft, place) {
  const { figure } = boundFields(draft, place);
  return ["Lane", row(figure("Centre line, y (m)", "y"), figure("Width (m)", "width"))];
}

function rampForm(draft, place, ramp) {
  const { ship } = draft;
  const { figure, choose, name } = boundFields(draft, place, (how) => editRamp(ship, ramp, how));
  const decks = ship.decks.map(({ id }) => [id, id]);
  const end = (title, end) =>
    h(
      "fieldset",
      h("legend", title),
      row(choose("Deck", `${end}.deck`, decks), choose("Cargo drives off", `${end}.facing`, FACINGS)),
      row(figure("Sill, x (m)", `${end}.x`), figure("Sill, y (m)", `${end}.y`)),
    );
  const kind = choice("ramp kind", RAMPS, rampKind(ship, ramp));
  kind.onchange = () =>
    draft.change(() => {
      if (kind.value !== "own") return editRamp(ship, ramp, () => {}, kind.value);
      for (const area of ship.decks.flatMap((deck) => deck.areas ?? []))
        if (area.id === `ramp ${ramp.id}`) area.id = `under ramp ${ramp.id}`;
      delete ramp.sweeps;
    });
  return [
    ramp.from ? "Ramp" : "Quay ramp",
    row(
      name("Name", ship.ramps, (id) => editRamp(ship, ramp, () => (ramp.id = id))),
      figure("Width (m)", "width"),
    ),
    row(
      figure("Clear height (m)", "clear_height", "as the decks"),
      figure("Heaviest unit (t)", "max_weight", "no limit"),
    ),
    row(figure("Axle load (t)", "max_axle_load", "no limit"), figure("Gradient (°)", "gradient", "level")),
    ramp.from && [field("Kind", kind), end("From", "from")],
    end(ramp.from ? "To" : "Onto the ship", "to"),
  ];
}

const FORMS = {
  decks: deckForm,
  areas: areaForm,
  panels: panelForm,
  lanes: laneForm,
  ramps: rampForm,
  sweeps: (draft, place) => ["Floor that the ramp sweeps", shape(draft, place)],
};

/** A rectangle by its four sides, and anything else by its corners. */
function shape(draft, place) {
  const part = draft.get(place);
  if (!isRectangle(part.outline)) return corners(draft, place);
  const sides = Object.entries(bounds(part.outline)).map(([name, value]) =>
    figureInput(name, value, { measure: METRES, oninput, onchange }),
  );
  /** An outline cannot hold half a figure, so a side that is left unreadable goes back to what is drawn. */
  function onchange({ target }) {
    try {
      if (figureOf(target) === undefined) throw new Error("A side cannot be empty.");
    } catch (error) {
      target.value = bounds(part.outline)[target.name];
      toast(`${error.message} The side is at ${target.value} m.`, { fault: true });
    }
  }
  function oninput({ target }) {
    const [aft, fore, low, high] = sides.map(figureSoFar);
    if ([aft, fore, low, high].includes(undefined)) return;
    draft.change(() => (part.outline = rectangle([aft, low], [fore, high])), {
      step: `${place} ${target.name}`,
      typed: true,
    });
  }
  return [
    row(field("Aft end, x (m)", sides[0]), field("Fore end, x (m)", sides[1])),
    row(field("Starboard side, y (m)", sides[2]), field("Port side, y (m)", sides[3])),
  ];
}

function corners(draft, place) {
  const { outline } = draft.get(place);
  if (outline.length > MOST_CORNERS)
    return h("p.muted", `Its ${outline.length} corners are too many to list. Drag them on the drawing.`);
  const { bare } = boundFields(draft, [...place, "outline"]);
  const halfway = (n) => outline[n].map((value, axis) => round((value + outline[(n + 1) % outline.length][axis]) / 2));
  const line = (_, n) => [
    bare(`Corner ${n + 1}, x`, `${n}.0`),
    bare(`Corner ${n + 1}, y`, `${n}.1`),
    signButton(
      `Add a corner after corner ${n + 1}`,
      "+",
      () => draft.change(() => outline.splice(n + 1, 0, halfway(n))),
      ".quiet",
    ),
    outline.length > 3 &&
      signButton(`Remove corner ${n + 1}`, "✕", () => draft.change(() => outline.splice(n, 1)), ".quiet"),
  ];
  return h(
    "div.grid",
    table(["Corner, x (m)", "y (m)", h("span.unseen", "Add"), h("span.unseen", "Remove")], outline.map(line)),
  );
}

/** Pillars and panels come in rows, and in pairs about the centre line. */
function copies(draft, place, siblings) {
  const part = draft.get(place);
  const { aft, fore } = bounds(part.outline);
  const [times, pitch] = [
    figureInput("times", 1, { measure: WHOLE }),
    figureInput("pitch", fore - aft > 3 ? round(fore - aft) : 10, { measure: METRES }),
  ];
  const copy = (move) => {
    const id = freeName(String(part.id).replace(/ \d+$/, ""), siblings ?? panelsOf(draft.ship));
    draft.get(place.slice(0, -1)).push({ ...structuredClone(part), id, outline: part.outline.map(move) });
  };
  const result = outcome();
  function repeat() {
    const [more, metres] = [times, pitch].map(figureOf);
    if (!(more >= 1 && more <= MOST_COPIES)) throw refusal(["times"], `Give a number from 1 to ${MOST_COPIES}.`);
    if (!metres) throw refusal(["pitch"], "Give the distance from one to the next.");
    draft.change(() => {
      for (let n = 1; n <= more; n++) copy(([x, y]) => [round(x + n * metres), y]);
    });
  }
  return h(
    "form",
    { onsubmit: (event) => (event.preventDefault(), result.run("", repeat)) },
    row(field("Copies forward", times), field("Every (m)", pitch)),
    h(
      "div.tools",
      h("button", "Repeat"),
      button("Mirror", () => draft.change(() => copy(([x, y]) => [x, round(-y)]))),
    ),
  );
}
