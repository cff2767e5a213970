// Fetching a plan and its drawing. Once the page has one version, it asks only for what the next one changes.
import { get, PATIENCE, shipPath, voyagePath } from "./api.js";
import { unitKey } from "./format.js";

/** The last few plans that any part of the board asked for, oldest first. */
const recent = [];
const KEPT = 3;

/** One version of a voyage's plan. Callers share it, and must not change it. */
export function planAt(id, version) {
  const known = recent.find((each) => each.id === id && each.version === version);
  if (known) return known.plan;
  const whole = () => get(voyagePath(id, "/plan", { version }), PATIENCE);
  const changed = async (earlier) =>
    applied(await earlier.plan, await get(voyagePath(id, "/plan/changes", { since: earlier.version, version }), PATIENCE));
  const earlier = recent.findLast((each) => each.id === id && each.version < version);
  const entry = { id, version, plan: earlier ? changed(earlier).catch(whole) : whole() };
  entry.plan.catch(() => (entry.id = null));
  if (recent.push(entry) > KEPT) recent.shift();
  return entry.plan;
}

/** The summary's plan, with the voyage as that plan answered it. */
export async function fetchPlan({ id }, summary) {
  const version = summary.plan?.version;
  const [ship, voyage, plan] = await Promise.all([
    get(shipPath(summary.ship)),
    get(voyagePath(id, "", { plan_version: version })),
    version === undefined ? null : planAt(id, version),
  ]);
  return { ship, voyage, plan };
}

function applied(plan, { since, legs, ...rest }) {
  const leg = ({ placements = [], removed = [], ...figures }, n) => {
    const gone = new Set([...removed, ...placements].map(unitKey));
    const kept = plan.legs[n]?.placements.filter((at) => !gone.has(unitKey(at))) ?? [];
    return { ...figures, placements: [...kept, ...placements] };
  };
  return { ...rest, legs: legs.map(leg) };
}

/** The drawing of a leg of `next`, each unit with its `look`. `shown` has the `sheet`, `leg` and `plan` on show. */
export async function fetchSheet(shown, next, leg) {
  const since = shown.leg === leg ? shown.plan?.version : null;
  const path = next.plan
    ? voyagePath(shown.id, "/drawing", { leg, version: next.plan.version, since })
    : shipPath(next.ship.id, "/drawing");
  const { sheet, gone } = await get(path);
  const stale = new Set(gone?.map(([booking, unit]) => unitKey({ booking, unit })));
  for (const deck of sheet.decks) {
    const earlier = (gone && shown.sheet.decks.find(({ id }) => id === deck.id)?.units) || [];
    const fresh = deck.units.map((unit) => ({ ...unit, look: sheet.symbols[unit.symbol] }));
    deck.units = [...earlier.filter((unit) => !stale.has(unitKey(unit))).map((unit) => ({ ...unit })), ...fresh];
  }
  return sheet;
}
