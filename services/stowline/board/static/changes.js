// What differs between the plan that was on show and the next. The page may skip versions, so it compares for itself.
import { unitKey } from "./format.js";

const SAME_PLACE = 0.01;

/** A list of one change, or of none if no unit differs. */
export function changesBetween(before, plan) {
  if (!plan || (!before && plan.version === 1)) return [];
  const { added, moved, removed } = before ? differences(before, plan) : plan.changes;
  if (!added.length && !moved.length && !removed.length) return [];
  const earned = before && plan.revenue - before.revenue;
  return [{ version: plan.version, added, moved, removed, earned, seen: Boolean(before) }];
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
  const apart = (a, b) => b && (a.deck !== b.deck || Math.hypot(a.x - b.x, a.y - b.y) > SAME_PLACE);
  const units = (from, test) => [...from].filter(([key, legs]) => test(key, legs)).map(([, legs]) => legs.at(-1));
  return {
    added: units(after, (key) => !before.has(key)),
    moved: units(after, (key, legs) => legs.some((at, leg) => apart(at, before.get(key)?.[leg]))),
    removed: units(before, (key) => !after.has(key)),
  };
}
