// @ts-check
// The bookings that a changed schedule leaves without their calls, and what the planner wants done with them.
import { scheduleOf } from "../actions/undo.js";
import { h } from "../dom.js";
import { callName, count, someOf } from "../format.js";
import { choice, field } from "../forms/fields.js";
import { refusal } from "../refusals.js";
import { question } from "./question.js";

/** @import { BoardEvent } from "../actions/sending.js" */
/** @typedef {{ key: string, load: any, discharge: any, isAboard: boolean, bookings: any[] }} Group */
/** @typedef {Map<string, { load: string, discharge: string } | null>} Answers By group: its new calls, or null to cancel. */

/**
 * By their two calls, and by whether any of a booking has been loaded.
 * @param {any} voyage As it stands.
 * @param {any[]} calls Those that it is to have.
 * @returns {Group[]}
 */
export function strandedBy(voyage, calls) {
  const { legs = [], loaded = [] } = voyage.actuals ?? {};
  const aboard = new Set([...loaded, ...(legs.at(-1)?.placements ?? [])].map(({ booking }) => booking));
  const before = scheduleOf(voyage).calls;
  const turn = ({ id }) => calls.findIndex((call) => call.id === id);
  const groups = new Map();
  for (const booking of voyage.bookings) {
    // Cargo that rides on into the next voyage is booked to the last call.
    const [load, discharge] = [booking.load, booking.discharge].map(
      (id) => before.find((call) => call.id === id) ?? before.at(-1),
    );
    const isAboard = aboard.has(booking.id);
    const isToLoad = !booking.cancelled && before.indexOf(load) >= legs.length;
    if (!(isAboard || isToLoad) || (turn(load) >= 0 && turn(load) < turn(discharge))) continue;
    const key = JSON.stringify([load.id, discharge.id, isAboard]);
    if (!groups.has(key)) groups.set(key, { key, load, discharge, isAboard, bookings: [] });
    groups.get(key).bookings.push(booking);
  }
  return [...groups.values()];
}

/**
 * The pairs of calls that could serve a group: those that keep one of its own, if there are any.
 * @param {Group} group
 */
function pairsFor({ load, discharge, isAboard }, calls, sailed) {
  const pairs = calls.flatMap((from, n) =>
    (isAboard ? from.id === load.id : n >= sailed) ? calls.slice(Math.max(n + 1, sailed)).map((to) => [from, to]) : [],
  );
  const near = pairs.filter(([from, to]) => from.id === load.id || to.id === discharge.id);
  return near.length ? near : pairs;
}

/**
 * @param {Group[]} groups
 * @param {any[]} calls
 * @param {number} sailed How many calls she has left.
 * @returns {Promise<Answers | undefined>}
 */
export function askAbout(groups, calls, sailed) {
  const route = (...ends) => ends.map(callName).join(" to ");
  const asked = groups.map((group, n) => {
    const { load, discharge, isAboard, bookings } = group;
    const pairs = pairsFor(group, calls, sailed);
    const options = [
      ["", "Choose…"],
      ...pairs.map((pair, m) => [m, `Carry from ${route(...pair)}`]),
      ...(isAboard ? [] : [["cancel", `Cancel ${bookings.length > 1 ? "these bookings" : "this booking"}`]]),
    ];
    const units = count(
      bookings.reduce((sum, booking) => sum + booking.count, 0),
      "unit",
    );
    const title = `${units} from ${route(load, discharge)}${isAboard ? ", with cargo aboard" : ""}`;
    const control = choice(`group.${n}`, options);
    const names = someOf(bookings.map(({ id }) => id));
    return { key: group.key, pairs, control, element: field(`${title} (${names})`, control) };
  });

  /** @type {(each: (typeof asked)[0], n: number) => [string, any]} */
  const answer = ({ key, pairs, control }, n) => {
    if (!control.value) throw refusal(["group", n], "Choose what becomes of these.");
    const pair = pairs[control.value];
    return [key, pair ? { load: pair[0].id, discharge: pair[1].id } : null];
  };
  const content = [
    h("p", `She will now call at ${calls.map(callName).join(", ")}. That no longer serves the cargo below.`),
    asked.map(({ element }) => element),
  ];
  return question("What becomes of this cargo?", content, { "Save schedule": () => new Map(asked.map(answer)) });
}

/**
 * @param {Group[]} groups
 * @param {Answers} answers
 * @returns {BoardEvent[]}
 */
export function bookingEvents(groups, answers) {
  return groups.flatMap(({ key, bookings }) => {
    const calls = answers.get(key);
    /** @type {(booking: any) => BoardEvent} */
    const event = (booking) =>
      calls ? ["booking.updated", { ...booking, ...calls }] : ["booking.cancelled", { id: booking.id }];
    return bookings.map(event);
  });
}
