// @ts-check
// What an action made worse, said as soon as a plan answers it. The notice stays while it is true, or until dismissed.
import { get, PATIENCE, voyagePath } from "../api.js";
import { differences } from "../changes.js";
import { attempt, button, h, standingNotice } from "../dom.js";
import { planAt } from "../following.js";
import { count, inWords, plateOf, someOf, unitKey } from "../format.js";
import { reworded } from "../refusals.js";
import { onSummary } from "../stream.js";

/** @import { Action, Answer } from "./sending.js" */
/** @typedef {{ key: string, kind: "violation" | "warning" | "incomplete" | "ashore" | "moved", about: any }} Harm */
/**
 * @typedef {object} Watch
 * @property {string} id The voyage's.
 * @property {Action[]} actions Those that one plan answers together.
 * @property {number} planVersion
 * @property {number} stateVersion
 * @property {(() => Promise<void>) | undefined} undo
 * @property {number} [compared] The version of the last plan that was looked at.
 * @property {any} [before]
 * @property {Harm[]} [harms]
 * @property {any} [voyage]
 */

/** A few marks move with most reports. This many make a printed list useless. */
const MANY_MOVED = 5;
const FINDINGS_SHOWN = 2;
const RETRY_MS = 3000;

/** @type {Set<Watch>} */
const watches = new Set();
/** @type {Map<string, any>} */
const summaries = new Map();
/** @type {Map<string, any>} By voyage, the plan from before the last action that did harm. */
const undisturbed = new Map();
const notice = standingNotice("worse");
let looking = Promise.resolve();

onSummary((summary) => (summaries.set(summary.id, summary), look()));

/**
 * @param {Action} action
 * @param {Answer} answer
 * @param {Watch["undo"]} undo
 */
export function watchPlan(action, { planVersion, stateVersion }, undo) {
  const id = action.voyage;
  if (id === undefined || action.isRoutine || !planVersion || !stateVersion) return;
  watches.add({ id, actions: [action], planVersion, stateVersion, undo });
  look();
}

function look() {
  if (watches.size) looking = looking.then(compareAll);
}

async function compareAll() {
  for (const watch of watches) {
    const latest = summaries.get(watch.id)?.plan;
    if (!(latest?.state_version >= watch.stateVersion) || latest.version === watch.compared) continue;
    if (!watch.harms) joinLater(watch, latest);
    try {
      await compare(watch, latest.version);
    } catch (error) {
      if (error.isPassing) return void setTimeout(look, RETRY_MS);
      watch.harms = [];
    }
    if (!watch.harms.length) watches.delete(watch);
    draw();
  }
}

/** @param {Watch} watch */
async function compare(watch, version) {
  const { id } = watch;
  watch.before ??= await planAt(id, watch.planVersion);
  const after = await planAt(id, version);
  // A later plan may mend a harm. What it adds is not this action's doing.
  const known = watch.harms && new Set(watch.harms.map(({ key }) => key));
  const found = harmsBetween(watch.before, after, undisturbed.get(id));
  const harms = found.filter(({ key }) => known?.has(key) ?? true);
  if (harms.length) watch.voyage = await get(voyagePath(id, "", { plan_version: version }), PATIENCE);
  Object.assign(watch, { harms: harms.length ? unintended(harms, watch) : [], compared: version });
  if (!known && watch.harms.length) undisturbed.set(id, watch.before);
}

/**
 * One plan may answer several actions. A later action that it does not answer is held against this plan.
 * @param {Watch} watch
 * @param {any} latest
 */
function joinLater(watch, latest) {
  for (const other of watches) {
    if (other === watch || other.id !== watch.id || other.harms) continue;
    if (other.stateVersion > latest.state_version) other.planVersion = Math.max(other.planVersion, latest.version);
    else {
      watches.delete(other);
      watch.actions.push(...other.actions);
      watch.undo = undefined;
    }
  }
}

/**
 * A return to the `earlier` plan does no harm: its warnings were known, and the lists that were printed are right again.
 * @returns {Harm[]}
 */
function harmsBetween(before, after, earlier = before) {
  /** @type {(kind: Harm["kind"], about: any, ...names: any[]) => Harm} */
  const harm = (kind, about, ...names) => ({ kind, about, key: JSON.stringify([kind, ...names]) });
  const findings = ({ violations, warnings }) => [
    ...violations.map((found) => harm("violation", found, found.code, unitKey(found))),
    // The unit after which she heels most is a different one in each plan.
    ...warnings.flatMap((found) =>
      (found.units ?? [found]).map((unit) =>
        harm("warning", found, found.code, found.code !== "work_heel" && unitKey(unit)),
      ),
    ),
  ];
  const { removed, moved } = differences(before, after);
  const astray = new Set((earlier === before ? moved : Object.values(differences(earlier, after)).flat()).map(unitKey));
  const known = astray.size < MANY_MOVED ? findings(earlier).filter(({ kind }) => kind === "warning") : [];
  const old = new Set([...findings(before), ...known].map(({ key }) => key));
  return [
    ...findings(after).filter(({ key }) => !old.has(key) && old.add(key)),
    ...(after.status === "incomplete" && before.status !== "incomplete" && before.status !== "unsafe"
      ? [harm("incomplete", null)]
      : []),
    ...removed.map((unit) => harm("ashore", unit, unitKey(unit))),
    ...moved.filter((unit) => astray.has(unitKey(unit))).map((unit) => harm("moved", unit, unitKey(unit))),
  ];
}

/**
 * Without what was asked for, or what others have reported: a unit that is cancelled is no loss.
 * @param {Harm[]} harms
 * @param {Watch} watch
 */
function unintended(harms, { actions, voyage }) {
  const events = actions.flatMap((action) => action.events);
  const { legs = [], loaded = [], units = [] } = voyage.actuals ?? {};
  const gone = new Set(units.filter((unit) => unit.missed || unit.discharge).map(unitKey));
  const placed = new Set([...loaded, ...events.map(([, data]) => data)].map(unitKey));
  const [call, gated] = [voyage.calls[legs.length], new Set(voyage.actuals?.yard?.map(unitKey))];
  const left = new Set(legs.map((leg) => leg.from));
  const bookings = new Map(voyage.bookings.map((booking) => [booking.id, booking]));
  const isWanted = (unit) => {
    const { cancelled, count = 1, load, contracted } = bookings.get(unit.booking) ?? { cancelled: true };
    // Optional cargo that is still on the road holds no mark.
    if (call.work?.gate && load === call.id && !contracted && !gated.has(unitKey(unit))) return false;
    return !voyage.cancelled && !cancelled && unit.unit <= count && !left.has(load) && !gone.has(unitKey(unit));
  };
  // A change of bookings or schedule is expected to move the marks, and at a directed call units swap them all the time.
  const isAtQuay = !call.work && events.every(([type]) => !/^(booking|voyage)\./.test(type));
  const moved = harms.filter(({ kind, about }) => kind === "moved" && isAtQuay && !placed.has(unitKey(about)));
  const rest = harms.filter(({ kind, about }) => kind !== "moved" && (kind !== "ashore" || isWanted(about)));
  return moved.length >= MANY_MOVED ? [...rest, ...moved] : rest;
}

/**
 * A violation or warning, with its units' plates and its ports' names.
 * @param {any} found
 * @param {any} voyage
 */
export const findingText = (found, voyage) => `${inWords(reworded(found.detail), voyage).replace(/\.$/, "")}.`;

/** @param {Watch} watch */
function lines({ harms = [], voyage }) {
  const of = (kind) => harms.filter((harm) => harm.kind === kind).map(({ about }) => about);
  const [violations, ashore, moved] = [of("violation"), of("ashore"), of("moved")];
  const findings = [...new Set([...violations, ...of("warning")])];
  return [
    violations.length > 0 && h("strong", "The plan is unsafe."),
    findings.slice(0, FINDINGS_SHOWN).map((found) => findingText(found, voyage)),
    findings.length > FINDINGS_SHOWN && `The plan's page lists ${findings.length - FINDINGS_SHOWN} more.`,
    of("incomplete").length > 0 && "The plan is incomplete: contracted cargo stays ashore.",
    ashore.length > 0 &&
      `${count(ashore.length, "unit")} lost ${ashore.length > 1 ? "their places" : "its place"}: ` +
        `${someOf(ashore.map((unit) => plateOf(voyage, unit)))}.`,
    moved.length > 0 && `${count(moved.length, "other unit")} changed place, so printed lists are out of date.`,
  ].flat();
}

function draw() {
  const card = (watch) => {
    const { actions, harms = [], undo } = watch;
    const dismiss = () => (watches.delete(watch), draw());
    return h(
      harms.some(({ kind }) => kind === "violation") ? "div.standing.bad" : "div.standing.warn",
      h(
        "p",
        h("strong", "After this: "),
        someOf(
          actions.map(({ done }) => done),
          " ",
        ),
      ),
      h(
        "ul",
        lines(watch).map((line) => line && h("li", line)),
      ),
      h(
        "div.tools",
        undo && button("Undo that", () => attempt(() => undo().then(dismiss))),
        button("Dismiss", dismiss),
      ),
    );
  };
  notice.show([...watches].filter(({ harms }) => harms).map(card));
}
