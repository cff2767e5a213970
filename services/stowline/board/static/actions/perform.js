// @ts-check
// The one way to change things: show that it is being sent, confirm it on the service's answer, and offer an Undo.
import { toast } from "../dom.js";
import { ignoreSecondTap } from "../double-tap.js";
import { stateOf } from "./undo.js";
import { enqueue, onAnswer } from "./unsent.js";
import { watchPlan } from "./worse.js";

/** @import { Action, Answer } from "./sending.js" */

/**
 * Resolves once the service has stored the events, and rejects if it refuses them. With `wait: false` it also resolves
 * when the connection stalls, so that a tally can go on. `opened` is the voyage that a form was filled from: the action
 * is refused if any of its subjects is no longer as that has it.
 * @param {Action} action
 */
export function perform(action, { wait = true, opened = null } = {}) {
  ignoreSecondTap();
  return enqueue({ ...action, ...(opened && { before: action.events.map((event) => stateOf(event, opened)) }) }, wait);
}

/**
 * Also for a change that went by another route, as a cargo list does.
 * @param {Action} action
 * @param {Answer} answer
 */
export function announce(action, answer) {
  const { voyage, done } = action;
  const { undo: events, revisions, note, waits } = answer;
  const undo = events?.length
    ? () => perform({ voyage, events, revisions, done: `Undone: ${done}`, undo: null }, { wait: false })
    : undefined;
  toast(note ?? done, { fault: waits, action: undo && { label: "Undo", run: undo } });
  watchPlan(action, answer, undo);
}

onAnswer(announce);
