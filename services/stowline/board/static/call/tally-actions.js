// @ts-check
// What can be reported of a unit at the ramp.
import { perform } from "../actions/perform.js";
import { marksFor } from "./marks.js";
import { placeOf, unitEvent, weighing } from "./reports.js";
import { openMissed, openOutOfTurn, openWeight } from "./tally-dialogs.js";
import { openElsewhere } from "./tally-place.js";

/**
 * Pairs of a button's label and what it does. `now` gives the `state`, the `tally` and the `unit` as they are when the
 * button is pressed, since a card outlasts many plans. `onTallied` is called as a unit leaves its list.
 */
export function actionsOf({ status, shifted }, now, onTallied) {
  function report(events, done, more = {}) {
    const sent = perform({ voyage: now().state.id, events, done, ...more }, { wait: false });
    onTallied();
    return sent;
  }

  /** A dialog may stay open while the ship's call changes, so the call is read as it opens. */
  const withUnit = (run) => () => run(now().unit, now().tally.call.id);

  /** A shifted unit that was not ticked off must have been ashore all the same. */
  function loading(unit, call, place) {
    const isStillAboard = now().tally.toDischarge.some(({ key }) => key === unit.key);
    const off = isStillAboard ? [unitEvent("unit.discharged", unit, { call, shifted: true })] : [];
    return [...off, unitEvent("unit.loaded", unit, { call, ...place })];
  }

  const elsewhere = (unit, call) =>
    openElsewhere(now, unit, (place, where) =>
      report(loading(unit, call, place), `${unit.name} is loaded on ${where}.`),
    );

  function loaded(unit, call) {
    if (!unit.mark) return elsewhere(unit, call);
    const { free, toLoad } = now().tally;
    const found = unit.by === undefined ? marksFor(unit, unit.mark, free) : { marks: [unit.mark], shutIn: [] };
    const marks = found.marks.map((mark) => ({
      place: placeOf(mark),
      done: `${unit.name} is loaded${mark === unit.mark ? "" : ` on the deepest free mark of its lane: ${mark.position}`}.`,
    }));
    const send = () => report(loading(unit, call, marks[0].place), marks[0].done, { marks });
    const behind = toLoad.filter(({ mark }) => found.shutIn.includes(mark));
    return behind.length ? openOutOfTurn(unit, behind, send, () => elsewhere(unit, call)) : send();
  }

  const discharged = (unit, call) =>
    report(
      [unitEvent("unit.discharged", unit, { call, ...(shifted && { shifted }) })],
      `${unit.name} is ${shifted ? "ashore, and goes back aboard later" : "discharged"}.`,
    );

  function takeBack(unit, call) {
    const [type, data, is] = {
      aboard: ["unit.loaded", { call }, "not loaded"],
      discharged: ["unit.discharged", { call }, "still aboard"],
      missed: ["unit.missed", {}, "expected"],
    }[status];
    const withdrawal = unitEvent(type, unit, { ...data, withdrawn: true });
    // Once the gate has closed, a unit stays missed until it is in the yard.
    if (status === "missed" && now().state.voyage.actuals?.closed_gates?.includes(call))
      return report([withdrawal, unitEvent("unit.gated", unit, { call })], `${unit.name} has come after all.`);
    return report([withdrawal], `${unit.name} is ${is} after all.`);
  }

  const weighed = (unit) =>
    openWeight(unit, (weight) => perform({ voyage: now().state.id, ...weighing(unit, weight) }, { wait: false }));

  const missed = (unit) =>
    openMissed(unit, () => report([unitEvent("unit.missed", unit, {})], `${unit.name} did not come.`));

  /** @type {[string, (unit: any, call: string) => unknown, string[]][]} */
  const offered = [
    ["Loaded", loaded, ["load"]],
    ["Discharged", discharged, ["discharge"]],
    ["Take back", takeBack, ["aboard", "missed", "discharged"]],
    ["Weighed", weighed, ["load", "aboard", "ashore"]],
    ["Stands elsewhere", elsewhere, ["load", "aboard", "ashore"]],
    ["Did not come", missed, shifted ? [] : ["load", "ashore"]],
  ];
  return offered.filter(([, , statuses]) => statuses.includes(status)).map(([label, run]) => [label, withUnit(run)]);
}
