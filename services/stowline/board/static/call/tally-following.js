// @ts-check
// Keeps what the tally shows up to date. Reports come from the voyage as it stands, and marks from the latest plan.
import { onAnswer, onUnsentChange, unsent } from "../actions/unsent.js";
import { get, PATIENCE, shipPath, voyagePath } from "../api.js";
import { planAt } from "../following.js";
import { keepingUp } from "../keeping-up.js";

/** On a large ship the lists take seconds to make. */
const LIST_PATIENCE = { timeout: 60_000 };

export const callOf = (voyage) => voyage.calls[voyage.actuals?.legs?.length ?? 0];

/** `onChange` is called whenever `state` has news. */
export function followTally(id, known, onChange) {
  const state = { id, summary: known, ship: null, voyage: null, plan: null, lists: null, fault: null };
  /** What the service has answered, and `state.voyage` does not show yet. */
  let answered = [];
  let isClosed = false;

  function onFault(error) {
    // The top of the page tells of a lost connection, and a second notice would only move the cards.
    state.fault = error.isPassing && state.lists ? null : error.message;
    if (!isClosed) onChange();
  }

  const whileOpen = (step) => keepingUp(async () => !isClosed && step(), onFault);

  function show(news) {
    Object.assign(state, news, { fault: null });
    if (!isClosed) onChange();
    return true;
  }

  const fetchVoyage = whileOpen(async () => {
    state.summary ??= await get(voyagePath(id, "/summary"), PATIENCE);
    const wanted = Math.max(state.summary.state_version, ...answered.map(({ stateVersion }) => stateVersion));
    if (state.voyage?.state_version >= wanted) return false;
    const voyage = await get(voyagePath(id), PATIENCE);
    answered = answered.filter(({ stateVersion }) => stateVersion > voyage.state_version);
    show({ voyage });
    fetchLists();
    return true;
  });

  const fetchLists = whileOpen(async () => {
    const [version, call] = [state.summary?.plan?.version, state.voyage && callOf(state.voyage).id];
    if (!version || !call || (version === state.plan?.version && call === state.lists.call)) return false;
    const began = performance.now();
    const [ship, plan, lists] = await Promise.all([
      get(shipPath(state.summary.ship), PATIENCE),
      planAt(id, version),
      get(voyagePath(id, "/tally", { call, version }), LIST_PATIENCE),
    ]);
    show({ ship, plan, lists });
    // Each tap makes a new plan, and the planner needs the processor too.
    await new Promise((resolve) => setTimeout(resolve, performance.now() - began));
    return true;
  });

  const listeners = [
    onUnsentChange(onChange),
    onAnswer(({ voyage }, { events, stateVersion }) => {
      if (voyage !== id || !events.length || state.voyage?.state_version >= stateVersion) return;
      answered.push({ events, stateVersion });
      fetchVoyage();
    }),
  ];
  fetchVoyage();
  return {
    state,
    /** This device's reports that `state.voyage` lacks, oldest first. */
    recent: () => [
      ...answered.map(({ events }) => ({ events, isUnsent: false })),
      ...unsent().flatMap(({ voyage, events }) => (voyage === id ? [{ events, isUnsent: true }] : [])),
    ],
    update(summary) {
      state.summary = summary;
      onChange();
      fetchVoyage();
      fetchLists();
    },
    close() {
      isClosed = true;
      for (const stop of listeners) stop();
    },
  };
}
