// Closing a ramp or an area, and holding a panel. Each has its undoing.
import { get, own, sendEvent, shipPath, voyagePath } from "../api.js";
import { attempt, button, dialog, fill, h } from "../dom.js";
import { freeName, panelsOf, rectangle } from "../editor/parts.js";
import {
  check,
  checkbox,
  choice,
  field,
  figureInput,
  figureOf,
  figureSoFar,
  outcome,
  textInput,
} from "../forms/fields.js";
import { METRES } from "../numbers.js";
import { refusal } from "../refusals.js";
import { planPicker } from "./picker.js";
import { withUndo } from "./reports.js";

const setRamp = (id, ramp, isClosed) =>
  sendEvent(id, isClosed ? "ramp.closed" : "ramp.opened", { ramp }, ({ ramps }) => own(ramps, ramp));
const setArea = (id, area, isClosed) =>
  sendEvent(id, isClosed ? "area.closed" : "area.opened", isClosed ? area : { id: area.id }, ({ areas }) =>
    own(areas, area.id),
  );
/** A level of null holds it stowed, and none frees it. */
const setPanel = (id, panel, level) =>
  sendEvent(id, level === undefined ? "panel.released" : "panel.held", { panel, level }, ({ panels }) =>
    own(panels, panel),
  );

/** What is closed or held, each with the `label` of its undoing, and `lift` to do that. */
export function standingInstructions({ id, voyage }) {
  const { closed_areas = [], closed_ramps = [], held_panels = {} } = voyage.instructions ?? {};
  const instruction = (name, is, label, set) => ({
    name,
    label,
    text: `${name} is ${is}`,
    lift: () => attempt(() => set(false).then(() => withUndo(`${name} is no longer ${is}.`, () => set(true)))),
  });
  return [
    ...closed_ramps.map((ramp) => instruction(`Ramp ${ramp}`, "closed", "Open", (on) => setRamp(id, ramp, on))),
    ...closed_areas.map((area) =>
      instruction(`${area.id} on deck ${area.deck}`, "closed", "Open", (on) => setArea(id, area, on)),
    ),
    ...Object.entries(held_panels).map(([panel, level]) =>
      instruction(`Panel ${panel}`, `held ${level == null ? "stowed" : `at ${level} m`}`, "Release", (on) =>
        setPanel(id, panel, on ? level : undefined),
      ),
    ),
  ];
}

export async function openClosures(id) {
  const [body, result] = [h("div.parts"), outcome()];
  const ship = await get(shipPath((await get(voyagePath(id, "/summary"))).ship));
  const change = (send) =>
    result.next("Sending…", () =>
      send()
        .finally(draw)
        .then(() => null),
    );

  async function draw() {
    const { closed_areas: areas = [], closed_ramps = [], held_panels } = (await get(voyagePath(id))).instructions ?? {};
    const toggle = (name, isClosed, set) => {
      const label = isClosed ? "Open" : "Close";
      const control = h(
        "button",
        {
          type: "button",
          "aria-label": `${label} ${name}`,
          "data-key": name,
          onclick: () => change(() => set(!isClosed)),
        },
        label,
      );
      return h("li", h("p", name, " ", isClosed && h("span.chip.warn", "closed")), control);
    };
    const panel = ({ id: name, levels }) => {
      const held = own(held_panels, name);
      const options = [
        ["free", "As the plan needs"],
        ["null", "Held stowed"],
        ...levels.map((level) => [String(level), `Held at ${level} m`]),
      ];
      const control = choice(`panel ${name}`, options, held === undefined ? "free" : String(held));
      control.onchange = () =>
        change(() => setPanel(id, name, control.value === "free" ? undefined : JSON.parse(control.value)));
      return field(`Panel ${name}`, control);
    };
    const closeArea = button("Close an area", () => (box.close(), attempt(() => openArea(id, ship, areas))));
    fill(
      body,
      h(
        "section",
        h("h3", "Ramps"),
        h(
          "ul.choices",
          ship.ramps.map((ramp) =>
            toggle(`Ramp ${ramp.id}`, closed_ramps.includes(ramp.id), (on) => setRamp(id, ramp.id, on)),
          ),
        ),
      ),
      h(
        "section",
        h("h3", "Areas"),
        h(
          "ul.choices",
          areas.map((area) => toggle(`${area.id} on deck ${area.deck}`, true, (on) => setArea(id, area, on))),
        ),
        closeArea,
      ),
      panelsOf(ship).length > 0 && h("section", h("h3", "Panels"), h("div.fields", panelsOf(ship).map(panel))),
    );
  }

  await draw();
  const box = dialog("Close or hold", h("form", body, result.element));
}

async function openArea(id, ship, areas) {
  const name = textInput("id", freeName("Closed area", areas));
  const deck = choice(
    "deck",
    ship.decks.map(({ id }) => [id, id]),
  );
  const sides = ["Aft x", "Fore x", "Starboard y", "Port y"].map((title, n) => [
    `${title} (m)`,
    figureInput(`side.${n}`, null, { measure: METRES, oninput: mark }),
  ]);
  const [drivable, result] = [checkbox("drivable", false), outcome()];
  const figures = () => sides.map(([, input]) => figureSoFar(input));
  const outline = ([aft, fore, low, high] = figures()) => rectangle([aft, low], [fore, high]);
  let first = null;

  function onTap(point, layout) {
    const on = layout.deckAt(point);
    const corner = [point.x, on.centreLine - point.y].map((value) => Math.round(10 * value) / 10);
    const other = deck.value === on.id ? first : null;
    const [[aft, low], , [fore, high]] = rectangle(corner, other ?? corner);
    [first, deck.value] = [other ? null : corner, on.id];
    [aft, fore, low, high].forEach((value, n) => (sides[n][1].value = value));
    mark();
  }

  function mark() {
    picker.mark(deck.value, figures().includes(undefined) ? [] : outline());
  }

  async function close() {
    const [aft, fore, low, high] = sides.map(([, input]) => figureOf(input));
    const wrong = figures().includes(undefined)
      ? figures().indexOf(undefined)
      : aft === fore
        ? 1
        : low === high
          ? 3
          : -1;
    if (wrong >= 0) throw refusal(["side", wrong], "Tap two opposite corners on the plan, or type all four sides.");
    const area = { id: name.value.trim(), deck: deck.value, outline: outline(), drivable: drivable.checked };
    if (areas.some((other) => other.id === area.id)) throw refusal(["id"], "That name is taken. Give another.");
    await setArea(id, area, true);
    picker.box.close();
    withUndo(`${area.id} on deck ${area.deck} is closed.`, () => setArea(id, area, false));
  }

  deck.onchange = mark;
  const form = h(
    "form",
    { novalidate: true, onsubmit: (event) => (event.preventDefault(), result.run("Sending…", close)) },
    h(
      "div.row",
      field("Name", name),
      field("Deck", deck),
      sides.map((side) => field(...side)),
    ),
    result.element,
    h("footer", check("Cargo may still drive over it", drivable), h("button.primary", "Close the area")),
  );
  const picker = await planPicker(id, { title: "Close an area", hint: "Tap two opposite corners.", onTap, form });
}
