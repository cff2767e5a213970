// @ts-check
// Where each unit of a call is, and the gate's reports.
import { perform } from "../actions/perform.js";
import { cargoIn } from "../call/marks.js";
import { platesOf, unitEvent } from "../call/reports.js";
import { h } from "../dom.js";
import { callName, count, someOf, unitKey } from "../format.js";
import { question } from "../setup/question.js";
import { nameOf, TAP } from "./jobs.js";

/**
 * The units that are on the `road`, in the `yard`, `missed`, or whose job is `done`. Those under way are in none.
 * @param {any} voyage
 * @param {any} call
 * @param {import("../actions/sending.js").BoardEvent[]} recent This device's reports that the voyage may lack.
 */
export function unitsAt(voyage, call, recent) {
  const { loaded = [], discharged = [], returned = [], started = [], yard = [], units = [] } = voyage.actuals ?? {};
  const keys = (some) => new Set(some.map(unitKey));
  const [gated, busy, missed] = [keys(yard), keys([...loaded, ...started]), keys(units.filter((unit) => unit.missed))];
  for (const [, data] of recent.filter(([type]) => type === "unit.gated")) {
    if (data.withdrawn) gated.delete(unitKey(data));
    else gated.add(unitKey(data)), missed.delete(unitKey(data));
  }
  const cargoOf = cargoIn(voyage);
  const described = (unit, more) => {
    const cargo = cargoOf(unit);
    return { booking: unit.booking, unit: unit.unit, reference: cargo.references?.[unit.unit - 1], cargo, ...more };
  };
  const found = { road: [], yard: [], missed: [] };
  for (const booking of voyage.bookings.filter(({ load, cancelled }) => load === call.id && !cancelled)) {
    const plates = platesOf(booking);
    for (let unit = 1; unit <= (booking.count ?? 1); unit++) {
      const each = described({ booking: booking.id, unit }, { plate: plates[unit - 1] });
      const key = unitKey(each);
      const list = missed.has(key) ? "missed" : gated.has(key) || !call.work?.gate ? "yard" : "road";
      if (!busy.has(key)) found[list].push(each);
    }
  }
  const done = [
    ...discharged.map((unit) => described(unit, { kind: "discharge" })),
    ...[...returned, ...loaded].map((unit) => described(unit, { kind: "load", deck: unit.deck })),
  ];
  return { ...found, done };
}

export const reportAlongside = (voyage, call) =>
  perform({ voyage, events: [["port.arrived", { call: call.id }]], done: `She is alongside at ${callName(call)}.` });

export function reportGated(voyage, call, unit, isThere) {
  const event = unitEvent("unit.gated", unit, { call: call.id, ...(!isThere && { withdrawn: true }) });
  const done = `${nameOf(unit)} is ${isThere ? "in the yard" : "not in the yard after all"}.`;
  return perform({ voyage, events: [event], done }, TAP);
}

export async function closeGate(voyage, call, onTheRoad) {
  const contracted = onTheRoad.filter(({ cargo }) => cargo.contracted);
  const content = [
    h(
      "p",
      `${count(onTheRoad.length, "unit")} still on the road will lose ${onTheRoad.length > 1 ? "their places" : "its place"}.`,
    ),
    contracted.length > 0 && h("p.notice", `Contracted: ${someOf(contracted.map(nameOf))}.`),
    h("p.muted", "One that comes after all can still be gated, and is loaded if there is room."),
  ];
  if (onTheRoad.length && !(await question("Close the gate?", content, { "Close the gate": () => true }))) return;
  const done = `The gate at ${callName(call)} is closed.`;
  await perform({ voyage, events: [["gate.closed", { call: call.id }]], done });
}

export function reopenGate(voyage, call) {
  const done = `The gate at ${callName(call)} is open again.`;
  return perform({ voyage, events: [["gate.closed", { call: call.id, withdrawn: true }]], done });
}
