// @ts-check
// A new voyage, a copy of an earlier one, or a change to a schedule.
import { perform } from "../actions/perform.js";
import { scheduleOf } from "../actions/undo.js";
import { get, shipPath, voyagePath } from "../api.js";
import { attempt, button, fill, h } from "../dom.js";
import { openAddShip } from "../editor/start.js";
import { address, count } from "../format.js";
import { check, checkbox, choice, field, outcome, textInput } from "../forms/fields.js";
import { refusal } from "../refusals.js";
import { callRows } from "./calls.js";
import { categoryRows, USUAL } from "./categories.js";
import { fitRules } from "./fitting.js";
import { bullets, question } from "./question.js";
import { ruleFields } from "./rules.js";
import { saveSchedule } from "./saving.js";
import { fleetShips, shipName } from "./ships.js";
import { askAbout, bookingEvents, strandedBy } from "./stranded.js";

const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

/** `id` is null for a new voyage. */
export function schedulePage(id, shipId) {
  const element = h("div.page.narrow", h("h1", id ? `Schedule of ${id}` : "New voyage"));
  Promise.all([fleetShips(), get("v1/voyages?all=true"), id && get(voyagePath(id))])
    .then(([all, voyages, old]) => {
      const ships = all.filter((ship) => !ship.retired || ship.id === old?.ship);
      return ships.length ? scheduleForm({ ships, voyages, old, shipId }) : noShip();
    })
    .catch((error) => h("p.notice", error.message))
    .then((content) => element.append(content));
  return { element };
}

const noShip = () =>
  h("div.card.empty", h("p", "A voyage needs a ship in service."), button("Add a ship", openAddShip, ".primary"));
const section = (title, about, ...content) =>
  h("section.card.part", h("h2", title), about && h("p.muted", about), content);

/** How many of a voyage's calls she has reached or worked at. */
function callsMade({ legs = [], loaded = [], arrived = false } = {}) {
  return legs.length + Number(arrived || loaded.length > 0);
}

async function scheduleForm({ ships, voyages, old, shipId }) {
  /** @type {any} */
  let base = old ? scheduleOf(old) : { categories: USUAL, calls: [{}, {}] };
  let [copied, vessel] = [null, null];
  const name = textInput("id", base.id, { readonly: Boolean(old), placeholder: "2026-114" });
  const shipOption = (each) => [each.id, shipName(each) + (shipName(each) === each.id ? "" : ` (${each.id})`)];
  const ship = choice("ship", ships.map(shipOption), base.ship ?? shipId);
  const { loaded = [], legs = [] } = old?.actuals ?? {};
  ship.disabled = loaded.length > 0 || legs.some((leg) => leg.placements.length);
  const shipNote = h("div", { role: "status" });
  const source = choice("source", [["", "None"], ...voyages.map(({ id }) => [id, id])], "");
  const withCargo = checkbox("with_cargo", false);
  const cargoChoice = h("div", { hidden: true }, check("With its bookings", withCargo));
  const [calls, categories, rules, result] = [callRows(), categoryRows(), ruleFields(), outcome()];

  async function fitToShip() {
    const chosen = await get(shipPath(ship.value));
    if (chosen.id !== ship.value) return;
    vessel = chosen;
    const losses = [...calls.fitTo(vessel), ...fitRules(vessel, base.rules ?? {}).losses];
    if (old?.actuals?.soundings && vessel.id !== old.ship) losses.push("The other ship's soundings are taken back.");
    const fixed = "She has loaded cargo, so the ship stays. For another, make a new voyage as a copy of this one.";
    fill(
      shipNote,
      ship.disabled && h("p.muted", fixed),
      losses.length > 0 && h("div.answer.warn", h("strong", `On ${shipName(vessel)}:`), bullets(losses)),
    );
  }

  function show() {
    calls.show(base.calls, callsMade(old?.actuals));
    categories.show(base.categories);
    rules.show(base.rules ?? {});
    return fitToShip();
  }

  async function copy() {
    cargoChoice.hidden = !source.value;
    copied = null;
    if (!source.value) return;
    const earlier = await get(voyagePath(source.value));
    base = { categories: earlier.categories, rules: earlier.rules, calls: inWeeksToCome(scheduleOf(earlier).calls) };
    const isOwn = ({ cancelled, discharge }) => !cancelled && base.calls.some(({ id }) => id === discharge);
    copied = { ...base, bookings: earlier.bookings.filter(isOwn).map(({ references, onward, ...booking }) => booking) };
    if (ships.some(({ id }) => id === earlier.ship)) ship.value = earlier.ship;
    await show();
  }

  /** The copied bookings on the new calls, or undefined if the user goes back. */
  async function copiedBookings(calls) {
    if (!copied || !withCargo.checked) return [];
    const groups = strandedBy(copied, calls);
    const answers = groups.length ? await askAbout(groups, calls, 0) : new Map();
    if (!answers) return undefined;
    const stranded = new Set(groups.flatMap((group) => group.bookings));
    const moved = bookingEvents(groups, answers).flatMap(([type, data]) => (type === "booking.updated" ? [data] : []));
    return [...copied.bookings.filter((booking) => !stranded.has(booking)), ...moved];
  }

  async function create(schedule) {
    const bookings = await copiedBookings(schedule.calls);
    if (!bookings) return false;
    const done = `Voyage ${schedule.id} is scheduled.`;
    await perform({ events: [["voyage.scheduled", { ...schedule, bookings }]], done }).catch((error) => {
      throw error.isStale ? refusal(["id"], `There is already a voyage ${schedule.id}. Give another name.`) : error;
    });
    return true;
  }

  async function save() {
    const id = old?.id ?? name.value.trim();
    if (!id) throw refusal(["id"], "Give the voyage a name or a number.");
    await fitToShip();
    const parts = { calls: await calls.read(), categories: categories.read() };
    const schedule = { ...base, ...parts, rules: fitRules(vessel, rules.read()).rules, id, ship: vessel.id };
    if (await (old ? saveSchedule(old, schedule) : create(schedule))) location.hash = address({ voyage: id });
  }

  async function cancel() {
    const aboard = loaded.length > 0 && ` ${count(loaded.length, "unit")} tallied here will still count as aboard.`;
    const text = h(
      "p",
      "Nothing more is planned for it. Its bookings are kept, and it can be scheduled again.",
      aboard,
    );
    if (!(await question(`Cancel voyage ${old.id}?`, text, { "Cancel the voyage": () => true }))) return;
    await perform({ voyage: old.id, events: [["voyage.cancelled", {}]], done: `Voyage ${old.id} is cancelled.` });
    location.hash = address({ voyage: old.id });
  }

  ship.onchange = () => attempt(fitToShip);
  source.onchange = () => attempt(copy);
  await show();
  const copying = !old && voyages.length > 0 && [field("Copy an earlier voyage", source), cargoChoice];
  return h(
    "form",
    { novalidate: true, onsubmit: (event) => (event.preventDefault(), result.run("Saving…", save)) },
    h("section.card.part", h("div.row", field("Voyage", name), field("Ship", ship), copying), shipNote),
    section("Calls", `In sailing order. Times are in this computer's zone, ${ZONE}.`, calls.element),
    section("Categories", "A cargo list names these, and may give a unit its own figures.", categories.element),
    h("details.card.part", h("summary", "Rules"), rules.element),
    result.element,
    h(
      "footer",
      old && !old.cancelled && button("Cancel voyage", () => result.run("", cancel), ".danger"),
      h("button.primary", !old ? "Create voyage" : old.cancelled ? "Schedule it again" : "Save schedule"),
    ),
  );
}

/** The same days and hours, in the first later week that is still to come. */
function inWeeksToCome(calls) {
  const first = calls.flatMap(({ eta, etd }) => [eta, etd]).find(Boolean);
  const weeks = Math.max(1, Math.ceil((Date.now() - Date.parse(first)) / (7 * 86_400_000)));
  const later = (time) => {
    const date = new Date(time);
    date.setDate(date.getDate() + 7 * weeks);
    return date.toISOString();
  };
  return calls.map((call) => ({ ...call, eta: call.eta && later(call.eta), etd: call.etd && later(call.etd) }));
}
