// @ts-check
// Keeps a directed call's offer and its voyage up to date.
import { onAnswer, onUnsentChange, unsent } from "../actions/unsent.js";
import { get, PATIENCE, voyagePath } from "../api.js";
import { keepingUp } from "../keeping-up.js";
import { ends } from "./jobs.js";

/** @import { Job } from "./jobs.js" */

/**
 * @param {string} id
 * @param {any} known The voyage's summary, if the board has it.
 * @param {() => void} onChange
 * @param {(offer: any) => boolean} [needsVoyage] Whether a new offer calls for the voyage too, which is far larger.
 */
export function followCall(id, known, onChange, needsVoyage = () => true) {
  const state = { id, summary: known, offer: null, voyage: null, fault: null };
  /** What the service has answered, and the offer does not show yet. */
  let answered = [];
  let [isStale, isClosed] = [true, false];
  const changed = () => isClosed || onChange();

  async function step() {
    if (!isStale || isClosed) return false;
    isStale = false;
    state.summary ??= await get(voyagePath(id, "/summary"), PATIENCE);
    const latest = await get(voyagePath(id, "/next"), PATIENCE);
    // While the planner is behind, the answer may say nothing of the jobs under way. They have not gone.
    const isBlank = latest.state_version < state.offer?.state_version;
    const offer = isBlank ? { ...state.offer, moves: [], waiting: latest.waiting } : latest;
    const voyage =
      offer.call !== state.offer?.call || needsVoyage(offer) ? await get(voyagePath(id), PATIENCE) : state.voyage;
    answered = answered.filter(({ stateVersion }) => stateVersion > offer.state_version);
    Object.assign(state, { offer, voyage, fault: null });
    changed();
    return true;
  }

  const run = keepingUp(step, (error) => {
    // The top of the page tells of a lost connection.
    [isStale, state.fault] = [true, error.isPassing && state.offer ? null : error.message];
    changed();
  });
  const refresh = () => ((isStale = true), run());
  const listeners = [
    onUnsentChange(changed),
    onAnswer(({ voyage }, { events, stateVersion }) => {
      if (voyage !== id || state.offer?.state_version >= stateVersion) return;
      answered.push({ events, stateVersion });
      refresh();
    }),
  ];
  const notSent = () => unsent().flatMap(({ voyage, events }) => (voyage === id ? events : []));
  /** This device's events that the offer lacks, oldest first. */
  const recent = () => [...answered.flatMap(({ events }) => events), ...notSent()];

  run();
  return {
    state,
    refresh,
    notSent,
    recent,
    /** Whether this device has not ended the job or handed it back. */
    isOpen: (/** @type {Job} */ job) => !recent().some((event) => ends(event, job)),
    update(summary) {
      if (summary.id !== id) return;
      const versions = (each) => [each?.state_version, each?.plan?.version].join();
      const isNews = versions(summary) !== versions(state.summary);
      state.summary = summary;
      isNews ? refresh() : changed();
    },
    close() {
      isClosed = true;
      for (const stop of listeners) stop();
    },
  };
}
