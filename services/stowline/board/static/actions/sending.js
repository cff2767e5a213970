// @ts-check
// One try at sending an action. Its revisions and its Undo come from the voyage as the service has it at that moment.
import { get, own, PATIENCE, post, voyagePath, withQuery } from "../api.js";
import { onFreeMark } from "../call/marks.js";
import { requirePossible } from "./possible.js";
import { stateOf, undoOf } from "./undo.js";

/**
 * @typedef {[type: string, data: any]} BoardEvent The type has no prefix, and the data needs no voyage or revision.
 *
 * @typedef {object} Action It is plain JSON, so that it outlives a reload.
 * @property {string} [voyage] Absent for a ship or a new voyage, whose events are sent as they are.
 * @property {BoardEvent[]} events All or none of them are stored.
 * @property {string} done The sentence that confirms it.
 * @property {any} [revisions] The voyage's, when a form was opened. A thing that has changed since is not overwritten.
 * @property {string[]} [before] For each event, how its subject stood when a form was opened.
 * @property {BoardEvent[] | null} [undo] By default it is worked out. Null offers none.
 * @property {{ place: object, done: string }[]} [marks] Of a load: it takes the first of these that is still free.
 * @property {boolean} [isRoutine] It reports an order as carried out. Others' reports neither delay it nor count as its effects.
 *
 * @typedef {object} Answer
 * @property {BoardEvent[]} [events] As they were sent.
 * @property {BoardEvent[] | null} [undo]
 * @property {any} [revisions] Those that the action left, which its Undo expects to find.
 * @property {number} [planVersion] The latest before the action.
 * @property {number} [stateVersion] The first that includes the action.
 * @property {string} [note] Said in place of `done`.
 * @property {boolean} [waits] It is stored, and has no effect yet.
 *
 * @typedef {{ events: object[], stateVersion?: number, answer: Answer }} Posting
 * @typedef {Action & { id: string, time: string, posting?: Posting }} Queued
 */

/** On a voyage that never stands still, the last try of a report no longer insists on the state that it read. */
const TRIES = 6;
/** By subject, the revision that this page last sent. Its own later reports do not stand in the way of an Undo. */
const sentHere = new Map();

/**
 * `keep` is called before the events leave, so that a later try repeats them under the same ids.
 * @param {Queued} action
 * @param {() => void} keep
 * @returns {Promise<Answer>}
 */
export async function send(action, keep) {
  for (let tries = 1; ; tries++) {
    const { events, stateVersion, answer } = (action.posting ??= await prepare(action));
    if (!events.length) return answer;
    keep();
    const insists = (tries < TRIES && !action.isRoutine) || action.revisions || action.before;
    const path = withQuery(
      "v1/events",
      action.voyage ? { state_version: insists ? stateVersion : null } : follows(action),
    );
    const accepted = await post(path, events, PATIENCE).catch((error) => {
      if (error.status < 500) delete action.posting;
      if (error.status !== 409) throw error;
      if (!action.voyage) throw changedElsewhere("It");
    });
    if (!accepted) continue;
    if (accepted.outranked?.length) {
      delete action.posting;
      throw changedElsewhere("It");
    }
    for (const event of answer.events ?? [])
      sentHere.set(subjectKey(action, event), revisionOf(answer.revisions, event));
    const waiting = accepted.waiting?.[0];
    const waits = waiting && { waits: true, note: `This has no effect yet: it ${waiting.detail}` };
    return { ...answer, stateVersion: accepted.state_version, ...waits };
  }
}

/**
 * A ship is stored only over the revision before her own, and a new voyage only if there is none of its name.
 * @param {Action} action
 */
function follows({ events: [[type, { revision = 1 }]] }) {
  return type === "ship.registered" ? { ship_revision: revision - 1 } : { state_version: 0 };
}

/**
 * @param {Queued} action
 * @returns {Promise<Posting>}
 */
async function prepare(action) {
  const { voyage: id, time } = action;
  /** @type {(event: BoardEvent, n: number) => object} */
  const cloudEvent = ([type, data], n) => ({
    ...{ specversion: "1.0", id: `${action.id}-${n}`, source: "stowline/board" },
    ...{ time, type: `stowline.${type}`, data },
  });
  if (id === undefined) return { events: action.events.map(cloudEvent), answer: { undo: action.undo } };

  const [voyage, summary] = await Promise.all(["", "/summary"].map((route) => get(voyagePath(id, route), PATIENCE)));
  const now = await get(voyagePath(id, "/revisions"), PATIENCE);
  const chosen = action.marks ? onFreeMark(action, voyage) : { events: action.events };
  requirePossible(chosen.events, voyage);
  const revisions = {};
  /** @type {BoardEvent[]} */
  const events = chosen.events.map((event, n) => {
    const [type, data] = event;
    const current = revisionOf(now, event);
    const expected = [action.revisions ? revisionOf(action.revisions, event) : current];
    if (action.undo === null) expected.push(sentHere.get(subjectKey(action, event)));
    const isAsOpened = !action.before || action.before[n] === stateOf(event, voyage);
    if (!expected.includes(current) || !isAsOpened) throw changedElsewhere(subjectName(event));
    // Of two events about one subject, the second must outrank the first.
    const revision = Math.max(current, revisionOf(revisions, event)) + 1;
    setRevision(revisions, event, revision);
    // A report by plate stays with its vehicle when the booking's list changes.
    const named = { ...data, ...(data.reference && { unit: undefined }) };
    return [type, { ...named, [type === "voyage.scheduled" ? "id" : "voyage"]: id, revision }];
  });
  const undo = action.undo === undefined ? undoOf(chosen.events, voyage, summary) : action.undo;
  const answer = { ...chosen, undo, revisions, planVersion: summary.plan?.version };
  return { events: events.map(cloudEvent), stateVersion: voyage.state_version, answer };
}

/**
 * Where the revision of an event's subject stands among a voyage's revisions.
 * @param {BoardEvent} event
 * @returns {string[]}
 */
function subjectOf([type, data]) {
  const [kind] = type.split(".");
  if (kind === "voyage") return ["schedule"];
  if (kind === "demand") return ["expected"];
  if (kind === "unit") return [type.endsWith("pinned") ? "pins" : "units", data.booking, String(data.unit)];
  if (kind === "plan") return ["approvals", data.call];
  if (["port", "tanks", "gate"].includes(kind)) return ["calls", data.call];
  return [`${kind}s`, data[kind] ?? data.id];
}

/** @type {(action: Action, event: BoardEvent) => string} */
const subjectKey = (action, event) => JSON.stringify([action.voyage, subjectOf(event)]);

/** @type {(revisions: any, event: BoardEvent) => number} */
const revisionOf = (revisions, event) => subjectOf(event).reduce(own, revisions) ?? 0;

/** @type {(revisions: any, event: BoardEvent, revision: number) => void} */
function setRevision(revisions, event, revision) {
  // A user's id may be "__proto__", which a plain assignment would not keep.
  subjectOf(event).reduce((within, name, n, path) => {
    const value = n + 1 === path.length ? revision : (own(within, name) ?? {});
    return Object.defineProperty(within, name, { value, enumerable: true, configurable: true })[name];
  }, revisions);
}

/** @param {BoardEvent} event */
function subjectName(event) {
  const [kind, name, unit] = subjectOf(event);
  if (event[0] === "tanks.sounded") return "One of these soundings";
  if (event[0] === "plan.approved") return "The approval of this leg";
  if (event[0] === "demand.expected") return "The expected demand";
  if (unit) return event[1].reference ?? `${name} #${unit}`;
  return name === undefined ? "The schedule" : `The ${kind.slice(0, -1)} ${name}`;
}

/** @param {string} subject */
function changedElsewhere(subject) {
  const text = `${subject} was changed elsewhere meanwhile, so nothing was saved. Look at it again first.`;
  return Object.assign(new Error(text), { isStale: true });
}
