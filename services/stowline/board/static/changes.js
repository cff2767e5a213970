// @ts-check
// What differs between the plan that was on show and the next. The page may skip versions, so it compares for itself.
import { count, number, plateOf, unitKey, withPortNames } from "./format.js";

const SAME_PLACE = 0.01;
const KEPT = 8;

/**
 * The list of changes, newest first, once `next` has followed `shown`. Each of those has a `plan` and its `voyage`.
 * Plans that answer one state of the voyage share an entry, so that an improvement does not push its cause out of view.
 */
export function withChanges(changes, shown, { plan, voyage }) {
  if (!plan || (!shown.plan && plan.version === 1)) return changes;
  const isImprovement = changes[0]?.from && changes[0].stateVersion === plan.state_version;
  const from = isImprovement ? changes[0].from : shown.plan && { plan: shown.plan, voyage: shown.voyage };
  const { added, moved, removed } = from ? differences(from.plan, plan) : plan.changes;
  const causes = from ? causesOf(from.voyage, voyage) : [];
  const earlier = changes.slice(isImprovement ? 1 : 0).map(({ from, ...change }) => change);
  if (![added, moved, removed, causes].some((list) => list.length)) return earlier;
  const [{ version, state_version: stateVersion }, earned] = [plan, from && plan.revenue - from.plan.revenue];
  return [
    { version, stateVersion, added, moved, removed, causes, earned, seen: Boolean(from), from },
    ...earlier,
  ].slice(0, KEPT);
}

/** What was changed in the voyage, in words, whether or not it moved any unit. */
function causesOf(before, after) {
  const byId = ({ id }) => id;
  /** `words` takes an item as it was and as it is, either of which may be absent. */
  function changed(pick, key, words) {
    const [old, now] = [before, after].map((voyage) => new Map((pick(voyage) ?? []).map((item) => [key(item), item])));
    const differs = (name) => JSON.stringify(old.get(name)) !== JSON.stringify(now.get(name));
    return [...new Set([...old.keys(), ...now.keys()])]
      .filter(differs)
      .map((name) => words(old.get(name), now.get(name), name));
  }
  const ofUnits = (pick, is, isNot) =>
    changed(pick, unitKey, (old, now) => `${plateOf(after, now ?? old)} ${now ? is(now) : isNot}`);
  const reports = (field) => (voyage) =>
    voyage.actuals?.units
      ?.filter((unit) => unit[field])
      .map((report) => ({ booking: report.booking, unit: report.unit, value: report[field] }));
  const isLive = (booking) => booking && !booking.cancelled;
  const sailed = ({ actuals }) => actuals?.legs?.length ?? 0;
  const isSameCall = sailed(before) === sailed(after);
  const schedule = ({ ship, calls, categories, rules, cancelled }) => [{ ship, calls, categories, rules, cancelled }];
  return [
    changed(
      ({ bookings }) => bookings,
      byId,
      (old, now, id) =>
        `Booking ${id} is ${!isLive(now) ? "cancelled" : isLive(old) ? "changed" : `added, with ${count(now.count ?? 1, "unit")}`}`,
    ),
    changed(
      schedule,
      () => 0,
      () => "The schedule is changed",
    ),
    changed(
      ({ instructions }) => instructions?.closed_ramps,
      String,
      (_, now, id) => `Ramp ${id} is ${now ? "closed" : "open"}`,
    ),
    changed(
      ({ instructions }) => instructions?.closed_areas,
      byId,
      (_, now, id) => `${id} is ${now ? "closed" : "open"}`,
    ),
    changed(
      ({ instructions }) => Object.entries(instructions?.held_panels ?? {}),
      (held) => held[0],
      (_, now, id) => `Panel ${id} is ${now ? "held" : "released"}`,
    ),
    changed(
      ({ instructions }) => instructions?.approvals?.map(({ call, by, time }) => ({ call, by, time })),
      ({ call }) => call,
      (_, now, call) =>
        withPortNames(`The leg from ${call} is ${now ? "approved" : "no longer approved"}`, after.calls),
    ),
    changed(
      ({ actuals }) => actuals?.soundings,
      ({ call }) => call,
      () => "The soundings are changed",
    ),
    ofUnits(reports("weight"), ({ value }) => `weighs ${number(value, 2)} t`, "counts as booked"),
    ofUnits(reports("missed"), () => "did not come", "is expected"),
    isSameCall
      ? [
          ofUnits(
            ({ actuals }) => actuals?.loaded,
            () => "is loaded",
            "is not loaded",
          ),
          ofUnits(
            ({ actuals }) => actuals?.discharged,
            () => "is discharged",
            "is not discharged",
          ),
          ofUnits(
            ({ instructions }) => instructions?.pins,
            ({ deck }) => `is pinned on deck ${deck}`,
            "is no longer pinned",
          ),
        ]
      : sailed(after) > sailed(before)
        ? "She has left port"
        : "Her departure is taken back",
  ].flat(2);
}

/** By unit, where it stands on each leg. */
function places(plan) {
  const found = new Map();
  plan.legs.forEach((leg, index) => {
    for (const at of leg.placements) {
      if (!found.has(unitKey(at))) found.set(unitKey(at), []);
      found.get(unitKey(at))[index] = at;
    }
  });
  return found;
}

/** The units that are `added`, `moved` and `removed` from one plan to another. */
export function differences(earlier, later) {
  const [before, after] = [earlier, later].map(places);
  const apart = (a, b) =>
    b && (a.deck !== b.deck || a.facing !== b.facing || Math.hypot(a.x - b.x, a.y - b.y) > SAME_PLACE);
  const units = (from, test) => [...from].filter(([key, legs]) => test(key, legs)).map(([, legs]) => legs.at(-1));
  return {
    added: units(after, (key) => !before.has(key)),
    moved: units(after, (key, legs) => legs.some((at, leg) => apart(at, before.get(key)?.[leg]))),
    removed: units(before, (key) => !after.has(key)),
  };
}
