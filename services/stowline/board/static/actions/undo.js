// @ts-check
// The events that bring a voyage back to how it stood before an action.
import { own } from "../api.js";
import { unitKey } from "../format.js";

/** @import { BoardEvent } from "./sending.js" */

/** Where cargo rides on into the next voyage, the service adds a last call for it. */
const isInSchedule = ({ id, port }) => id !== "onward" || port !== "onward";

/**
 * What a schedule says of a voyage. Without `bookings`, its list stays as it is.
 * @param {any} voyage
 */
export function scheduleOf({ bookings, expected, actuals, instructions, state_version, cancelled, ...schedule }) {
  return { ...schedule, calls: schedule.calls.filter(isInSchedule) };
}

/**
 * Null if any of the events cannot be taken back.
 * @param {BoardEvent[]} events
 * @param {any} voyage As it stands before them.
 * @param {any} [summary]
 * @returns {BoardEvent[] | null}
 */
export function undoOf(events, voyage, summary) {
  const { legs = [], loaded = [], units = [], discharged = [], returned = [], soundings = [] } = voyage.actuals ?? {};
  const { yard = [], started = [], closed_gates = [] } = voyage.actuals ?? {};
  const { pins = [], closed_areas = [], closed_ramps = [], held_panels, approvals = [] } = voyage.instructions ?? {};
  /** @type {(items: any[], key: (item: any) => string) => Map<string, any>} */
  const index = (items, key) => new Map(items.map((item) => [key(item), item]));
  const [pinned, reports, off, back] = [pins, units, discharged, returned].map((items) => index(items, unitKey));
  const bookings = index(voyage.bookings, ({ id }) => id);
  const callIndex = (call) => voyage.calls.findIndex(({ id }) => id === call);

  /** @type {(event: BoardEvent) => BoardEvent[] | null} */
  function restoring([type, data]) {
    const { booking, unit, reference, call, id } = data;
    const [named, key] = [{ booking, unit, reference, call }, unitKey(data)];
    /** @type {(earlier: any) => BoardEvent[]} */
    const report = (earlier) => [[type, { ...named, ...(earlier || { withdrawn: true }) }]];
    switch (type) {
      case "voyage.scheduled":
      case "voyage.cancelled":
        return [voyage.cancelled ? ["voyage.cancelled", {}] : ["voyage.scheduled", scheduleOf(voyage)]];
      case "booking.updated":
      case "booking.cancelled":
        return [bookings.has(id) ? ["booking.updated", bookings.get(id)] : ["booking.cancelled", { id }]];
      case "demand.expected":
        return [[type, { expected: voyage.expected ?? [] }]];
      case "port.arrived":
        return report(data.withdrawn && {});
      case "port.departed": {
        if (callIndex(call) >= legs.length) return report(null);
        // A plan that was made after she left has the leg just as she sailed it.
        const { version, legs_sailed } = summary?.plan ?? {};
        return legs_sailed > callIndex(call) ? report({ loaded: "as_planned", plan_version: version }) : null;
      }
      case "plan.approved": {
        const approved = approvals.find((each) => each.call === call);
        return report(approved && { plan_version: approved.plan_version, by: approved.by });
      }
      case "tanks.sounded":
        return soundedAs(soundings.find((each) => each.call === call)?.tonnes, data);
      case "unit.loaded": {
        // A shifted unit that is back in its old place is not listed as loaded.
        const here = back.has(key) ? [...legs.at(-1).placements, ...loaded] : loaded;
        const at = index(legs[callIndex(call)]?.placements ?? here, unitKey).get(key);
        return report(at && { deck: at.deck, x: at.x, y: at.y, heading: at.heading ?? 0, facing: at.facing ?? "fore" });
      }
      case "unit.discharged":
        return report(
          off.has(key) && { shifted: (reports.get(key)?.discharge ?? bookings.get(booking).discharge) !== call },
        );
      case "unit.weighed":
        return report(reports.get(key)?.weight && { weight: reports.get(key).weight });
      case "unit.missed":
        return report(reports.get(key)?.missed && {});
      case "unit.gated":
        return report(index(yard, unitKey).has(key) && { weight: reports.get(key)?.weight });
      case "unit.started": {
        const job = index(started, unitKey).get(key);
        return report(job && { by: job.by, ...job.mark });
      }
      case "gate.closed":
        return report(closed_gates.includes(call) && {});
      case "unit.pinned":
      case "unit.unpinned":
        return [pinned.has(key) ? ["unit.pinned", pinned.get(key)] : ["unit.unpinned", { booking, unit }]];
      case "area.closed":
      case "area.opened": {
        const area = closed_areas.find((area) => area.id === id);
        return [area ? ["area.closed", area] : ["area.opened", { id }]];
      }
      case "ramp.closed":
      case "ramp.opened":
        return [[closed_ramps.includes(data.ramp) ? "ramp.closed" : "ramp.opened", { ramp: data.ramp }]];
      case "panel.held":
      case "panel.released": {
        const level = own(held_panels, data.panel);
        return [[level === undefined ? "panel.released" : "panel.held", { panel: data.panel, level }]];
      }
      default:
        return null;
    }
  }

  const restored = events.map(restoring).reverse();
  return restored.includes(null) ? null : restored.flatMap((some) => some ?? []);
}

/**
 * How the subject of an event stands, as text to compare. A sender may change a thing and keep its revision.
 * @param {BoardEvent} event
 */
export const stateOf = (event, voyage) => JSON.stringify(undoOf([event], voyage));

/**
 * @param {Record<string, number> | undefined} earlier
 * @param {{ call: string, tonnes: Record<string, number> }} sounding
 */
function soundedAs(earlier, { call, tonnes }) {
  return soundingEvents(
    call,
    Object.keys(tonnes).map((tank) => [tank, own(earlier, tank)]),
  );
}

/**
 * @param {string} call
 * @param {[string, number | undefined][]} tanks A tank without tonnes has its sounding taken back.
 * @returns {BoardEvent[]}
 */
export function soundingEvents(call, tanks) {
  return [false, true].flatMap((withdrawn) => {
    const some = tanks.filter(([, tonnes]) => (tonnes === undefined) === withdrawn);
    const tonnes = Object.fromEntries(some.map(([tank, tonnes]) => [tank, tonnes ?? 0]));
    return some.length ? [["tanks.sounded", { call, tonnes, ...(withdrawn && { withdrawn }) }]] : [];
  });
}
