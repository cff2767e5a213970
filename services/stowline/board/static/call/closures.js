// @ts-check
// Closing a ramp or an area, and holding a panel. Each has its undoing.
import { perform } from "../actions/perform.js";
import { onAnswer } from "../actions/unsent.js";
import { get, own, PATIENCE, voyagePath } from "../api.js";
import { attempt, button, dialog, fill, h, showNoticesIn } from "../dom.js";
import { freeName, panelsOf, rectangle } from "../editor/parts.js";
import { fetchPlan } from "../following.js";
import { count, someOf, unitKey } from "../format.js";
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

const change = (voyage, type, data, done) => perform({ voyage, events: [[type, data]], done });
const areaName = (area) => `${area.id} on deck ${area.deck}`;
const heldAt = (level) => `held ${level == null ? "stowed" : `at ${level} m`}`;

const setRamp = (id, ramp, isClosed) =>
  change(id, isClosed ? "ramp.closed" : "ramp.opened", { ramp }, `Ramp ${ramp} is ${isClosed ? "closed" : "open"}.`);
const setArea = (id, area, isClosed) =>
  isClosed
    ? change(id, "area.closed", area, `${areaName(area)} is closed.`)
    : change(id, "area.opened", { id: area.id }, `${areaName(area)} is open.`);
/** A level of null holds it stowed, and none frees it. */
const setPanel = (id, panel, level) =>
  level === undefined
    ? change(id, "panel.released", { panel }, `Panel ${panel} is released.`)
    : change(id, "panel.held", { panel, level }, `Panel ${panel} is ${heldAt(level)}.`);

/** What is closed or held, each with the `label` of its undoing, and `lift` to do that. */
export function standingInstructions({ id, voyage }) {
  const { closed_areas = [], closed_ramps = [], held_panels = {} } = voyage.instructions ?? {};
  const instruction = (name, is, label, lift) => ({ name, label, text: `${name} is ${is}`, lift: () => attempt(lift) });
  return [
    ...closed_ramps.map((ramp) => instruction(`Ramp ${ramp}`, "closed", "Open", () => setRamp(id, ramp, false))),
    ...closed_areas.map((area) => instruction(areaName(area), "closed", "Open", () => setArea(id, area, false))),
    ...Object.entries(held_panels).map(([panel, level]) =>
      instruction(`Panel ${panel}`, heldAt(level), "Release", () => setPanel(id, panel)),
    ),
  ];
}

/** The decks that some way leads to from the quay. Ramps work both ways. */
function decksReached(ship, closed) {
  const ways = ship.ramps.filter(({ id }) => !closed.includes(id)).map((ramp) => [ramp.from?.deck, ramp.to.deck]);
  const reached = new Set([undefined]);
  for (const deck of reached) for (const other of ways.filter((ends) => ends.includes(deck)).flat()) reached.add(other);
  return reached;
}

/** The question before a ramp is closed, with what that would cut off. */
function closingQuestion({ ship, plan }, voyage, ramp) {
  const { closed_ramps: closed = [] } = voyage.instructions ?? {};
  const { legs = [], loaded = [], discharged = [] } = voyage.actuals ?? {};
  const [before, after] = [decksReached(ship, closed), decksReached(ship, [...closed, ramp])];
  const cutOff = [...before].filter((deck) => !after.has(deck));
  const there = (units) => new Set(units.filter(({ deck }) => cutOff.includes(deck)).map(unitKey));
  const landed = new Set(discharged.map(unitKey));
  const aboard = there([...(legs.at(-1)?.placements ?? []).filter((at) => !landed.has(unitKey(at))), ...loaded]);
  const planned = there(plan?.legs.slice(legs.length).flatMap((leg) => leg.placements) ?? []);
  const toLoad = [...planned].filter((key) => !aboard.has(key)).length;
  return [
    `Close ramp ${ramp}?`,
    cutOff.length > 0 && `No way then leads to deck ${someOf(cutOff.toSorted())}.`,
    aboard.size > 0 && `${count(aboard.size, "unit")} aboard there will be shut in.`,
    toLoad > 0 && `${count(toLoad, "unit")} planned there must go elsewhere or stay ashore.`,
    "Other units may change place, and printed lists will then be out of date.",
  ]
    .filter(Boolean)
    .join(" ");
}

export async function openClosures(id) {
  const [body, result] = [h("div.parts"), outcome()];
  const state = { id, ...(await fetchPlan({ id }, await get(voyagePath(id, "/summary"), PATIENCE))) };
  const { ship } = state;
  const act = (send) =>
    result.next("Sending…", () => send().catch((error) => draw().then(() => Promise.reject(error))));

  async function draw() {
    const voyage = await get(voyagePath(id), PATIENCE);
    const { closed_areas: areas = [], closed_ramps = [], held_panels } = voyage.instructions ?? {};
    const toggle = (name, isClosed, set, question = null) => {
      const label = isClosed ? "Open" : "Close";
      const control = h(
        "button",
        {
          type: "button",
          "aria-label": `${label} ${name}`,
          "data-key": name,
          onclick: () => (isClosed || confirm(question())) && act(() => set(!isClosed)),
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
        act(() => setPanel(id, name, control.value === "free" ? undefined : JSON.parse(control.value)));
      return field(`Panel ${name}`, control);
    };
    const closeArea = button("Close an area", () => (box.close(), attempt(() => openArea(state, areas))));
    fill(
      body,
      h(
        "section",
        h("h3", "Ramps"),
        h(
          "ul.choices",
          ship.ramps.map((ramp) =>
            toggle(
              `Ramp ${ramp.id}`,
              closed_ramps.includes(ramp.id),
              (on) => setRamp(id, ramp.id, on),
              () => closingQuestion(state, voyage, ramp.id),
            ),
          ),
        ),
      ),
      h(
        "section",
        h("h3", "Areas"),
        h(
          "ul.choices",
          areas.map((area) => toggle(areaName(area), true, (on) => setArea(id, area, on))),
        ),
        closeArea,
      ),
      panelsOf(ship).length > 0 && h("section", h("h3", "Panels"), h("div.fields", panelsOf(ship).map(panel))),
    );
  }

  await draw();
  const box = dialog("Close or hold", h("form", body, result.element));
  showNoticesIn(box);
  box.addEventListener(
    "close",
    onAnswer(() => attempt(draw)),
  );
}

function openArea(state, areas) {
  const { id, ship } = state;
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
    const corner = /** @type {[number, number]} */ (
      [point.x, on.centreLine - point.y].map((value) => Math.round(10 * value) / 10)
    );
    const other = deck.value === on.id ? first : null;
    const [[aft, low], , [fore, high]] = rectangle(corner, other ?? corner);
    [first, deck.value] = [other ? null : corner, on.id];
    for (const [n, value] of [aft, fore, low, high].entries()) sides[n][1].value = value;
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
  const picker = planPicker(state, { title: "Close an area", hint: "Tap two opposite corners.", onTap, form });
}
