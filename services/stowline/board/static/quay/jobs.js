// @ts-check
// A directed call's jobs: their words, and starting, ending and handing back one.
import { perform } from "../actions/perform.js";
import { post, voyagePath } from "../api.js";
import { placeOf } from "../call/reports.js";
import { unitName } from "../format.js";

/**
 * @typedef {object} Job One of an offer's `moves` or `under_way`.
 * @property {"load" | "discharge"} kind
 * @property {string} call
 * @property {string} booking
 * @property {number} unit
 * @property {string} [reference]
 * @property {string} deck
 * @property {number} x
 * @property {number} y
 * @property {number} [heading]
 * @property {string} [facing]
 * @property {number} [lane]
 * @property {string} [position]
 * @property {string} [directions]
 * @property {number} [lashings]
 * @property {boolean} [beyond_lashing_table]
 * @property {string} [ramp]
 * @property {any[]} [route]
 * @property {number} [metres]
 * @property {boolean} [shifted]
 * @property {any[]} [panel_moves]
 * @property {string} [by]
 * @property {string} [time]
 */

/** The service waits up to 20 s for the planner. */
const START_PATIENCE = { timeout: 25_000 };

/** A shifted unit has two jobs at one call. */
export const jobKey = ({ kind, booking, unit }) => JSON.stringify([kind, booking, unit]);
export const nameOf = (/** @type {any} */ unit) => unit.reference || unitName(unit);

/** Whether an event ends an open job, or hands it back. */
export function ends([type, data], open) {
  const isItsEnd = ({ kind }) => type === (kind === "load" ? "unit.loaded" : "unit.discharged") && !data.withdrawn;
  const isHandedBack = type === "unit.started" && data.withdrawn;
  return open.booking === data.booking && open.unit === data.unit && (isHandedBack || isItsEnd(open));
}

/**
 * The service chooses and starts the job in one step, so that no two callers get one unit or one mark.
 * @param {string} voyage
 * @param {{ by: string, from?: string, booking?: string, unit?: number }} caller With a unit, only its job will do.
 */
export const startJob = (voyage, caller) => post(voyagePath(voyage, "/next"), caller, START_PATIENCE);

/**
 * @param {string} voyage
 * @param {Job} job
 */
export function finishJob(voyage, job) {
  const { kind, call, booking, unit, shifted } = job;
  /** @type {import("../actions/sending.js").BoardEvent} */
  const event =
    kind === "load"
      ? ["unit.loaded", { call, booking, unit, ...placeOf(job) }]
      : ["unit.discharged", { call, booking, unit, ...(shifted && { shifted }) }];
  return perform(
    {
      voyage,
      events: [event],
      done: `${nameOf(job)} is ${kind === "load" ? "loaded" : "discharged"}.`,
      isRoutine: true,
    },
    TAP,
  );
}

/**
 * @param {string} voyage
 * @param {Job} job
 */
export function handBack(voyage, job) {
  const { call, booking, unit, by } = job;
  const data = { call, booking, unit, by, withdrawn: true };
  return perform(
    { voyage, events: [["unit.started", data]], done: `${nameOf(job)} is handed back.`, isRoutine: true },
    TAP,
  );
}

/** Work on the quay goes on while the connection is down. */
export const TAP = { wait: false };
