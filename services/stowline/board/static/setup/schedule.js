// A new voyage, a copy of an earlier one, or a change to a schedule.
import { get, postEvents, sendEvent, shipPath, voyagePath } from "../api.js";
import { attempt, button, h } from "../dom.js";
import { openAddShip } from "../editor/start.js";
import { address } from "../format.js";
import { check, checkbox, choice, field, outcome, textInput } from "../forms/fields.js";
import { refusal } from "../refusals.js";
import { callRows } from "./calls.js";
import { categoryRows, USUAL } from "./categories.js";
import { ruleFields } from "./rules.js";

/** Where cargo rides on into the next voyage, the service adds a last call for it. */
const isInSchedule = ({ id, port }) => id !== "onward" || port !== "onward";

/** What a schedule says of a voyage. Without `bookings`, its list stays as it is. */
export function scheduleOf({ bookings, actuals, instructions, state_version, cancelled, ...schedule }) {
  return { ...schedule, calls: schedule.calls.filter(isInSchedule) };
}

/** The voyage as it stands, and a function that sends a changed schedule unless another has come meanwhile. */
export async function openSchedule(id) {
  const opened = (await get(voyagePath(id, "/revisions"))).schedule;
  const unchanged = ({ schedule }) => {
    if (schedule === opened) return schedule;
    throw new Error("The schedule was changed elsewhere after this form was opened. Open it again.");
  };
  const voyage = await get(voyagePath(id));
  return { voyage, send: (schedule) => sendEvent(id, "voyage.scheduled", schedule, unchanged) };
}

/** `id` is null for a new voyage. */
export function schedulePage(id, shipId) {
  const element = h("div.page.narrow", h("h1", id ? `Schedule of ${id}` : "New voyage"));
  Promise.all([get("v1/ships"), get("v1/voyages?all=true"), id && openSchedule(id)])
    .then(([ships, voyages, old]) => (ships.length ? scheduleForm({ ships, voyages, old, shipId }) : noShip()))
    .catch((error) => h("p.notice", error.message))
    .then((content) => element.append(content));
  return { element };
}

const noShip = () =>
  h("div.card.empty", h("p", "A voyage needs a ship."), button("Add a ship", openAddShip, ".primary"));
const section = (title, about, ...content) =>
  h("section.card.part", h("h2", title), about && h("p.muted", about), content);

async function scheduleForm({ ships, voyages, old, shipId }) {
  let base = old ? scheduleOf(old.voyage) : { categories: USUAL, calls: [{}, {}] };
  let bookings = [];
  const name = textInput("id", base.id, { readonly: Boolean(old), placeholder: "2026-114" });
  const ship = choice(
    "ship",
    ships.map(({ id }) => [id, id]),
    base.ship ?? shipId,
  );
  const source = choice("source", [["", "None"], ...voyages.map(({ id }) => [id, id])], "");
  const withCargo = checkbox("with_cargo", false);
  const cargoChoice = h("div", { hidden: true }, check("With its bookings", withCargo));
  const [calls, categories, rules, result] = [callRows(), categoryRows(), ruleFields(), outcome()];

  async function show() {
    calls.show(base.calls, await get(shipPath(ship.value)), Boolean(old));
    categories.show(base.categories);
    rules.show(base.rules ?? {});
  }

  async function copy() {
    cargoChoice.hidden = !source.value;
    if (!source.value) return void (bookings = []);
    const earlier = await get(voyagePath(source.value));
    const { ship: shipId, categories, rules } = earlier;
    base = { categories, rules, calls: inWeeksToCome(scheduleOf(earlier).calls) };
    const isOwn = ({ cancelled, discharge }) => !cancelled && base.calls.some(({ id }) => id === discharge);
    bookings = earlier.bookings.filter(isOwn).map(({ references, onward, ...booking }) => booking);
    ship.value = shipId;
    await show();
  }

  async function save() {
    const id = name.value.trim();
    if (!old && (await get("v1/voyages?all=true")).some((known) => known.id === id))
      throw refusal(["id"], `There is already a voyage ${id}. Give another name.`);
    const parts = { calls: await calls.read(), categories: categories.read(), rules: rules.read() };
    const schedule = { ...base, ...parts, id: old ? base.id : id, ship: ship.value };
    if (old) await old.send(schedule);
    else await postEvents([["voyage.scheduled", { ...schedule, bookings: withCargo.checked ? bookings : [] }]]);
    location.hash = address({ voyage: schedule.id });
  }

  async function cancel() {
    if (!confirm(`Cancel voyage ${base.id}? Its bookings are kept, and it can be scheduled again.`)) return;
    await sendEvent(base.id, "voyage.cancelled", {}, ({ schedule }) => schedule);
    location.hash = address({ voyage: base.id });
  }

  ship.onchange = () => attempt(async () => calls.changeShip(await get(shipPath(ship.value))));
  source.onchange = () => attempt(copy);
  await show();
  const copying = !old && voyages.length > 0 && [field("Copy an earlier voyage", source), cargoChoice];
  return h(
    "form",
    { novalidate: true, onsubmit: (event) => (event.preventDefault(), result.run("Sending…", save)) },
    h("section.card.part", h("div.row", field("Voyage", name), field("Ship", ship), copying)),
    section("Calls", `In sailing order. Times are in this computer's zone, ${ZONE}.`, calls.element),
    section("Categories", "A cargo list names these, and may give a unit its own figures.", categories.element),
    h("details.card.part", h("summary", "Rules"), rules.element),
    result.element,
    h(
      "footer",
      old && !old.voyage.cancelled && button("Cancel voyage", () => result.run("Sending…", cancel), ".danger"),
      h("button.primary", !old ? "Create voyage" : old.voyage.cancelled ? "Schedule it again" : "Save schedule"),
    ),
  );
}

const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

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
