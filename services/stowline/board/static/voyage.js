// One voyage: fetches what its latest plan needs, and hands that to the parts of the page.
import { get, voyagePath } from "./api.js";
import { changesBetween } from "./changes.js";
import { fill, h } from "./dom.js";
import { unitKey } from "./format.js";
import { heading } from "./heading.js";
import { legTabs } from "./legs.js";
import { sidePanels } from "./panels/side.js";
import { pinUnit } from "./pins.js";
import { DeckPlan } from "./plan/deck-plan.js";
import { searchBox } from "./search.js";
import { describeUnit } from "./unit.js";

const RETRY_MS = 3000;

export function voyagePage(id, known) {
  /** What is on show. `voyage` is as `plan` answered it, and `sheet` is the drawing of `leg`. */
  const state = { id, summary: known, ship: null, voyage: null, plan: null, sheet: null, leg: null, changes: [] };
  const actions = { showLeg, showUnit, showBooking };
  const decks = new DeckPlan({
    describe: (unit) => describeUnit(state, unit),
    onSelect,
    onPin: (unit, place) => pinUnit(state, unit, place),
  });
  const top = heading(state);
  const tabs = legTabs(state, showLeg);
  const side = sidePanels(state, actions);
  const search = searchBox(state, { ...actions, onMatch: (test) => decks.highlight(test) });
  const fault = h("p.notice", { role: "alert", hidden: true });
  const drawing = h("section.card.drawing", h("div.toolbar", tabs.element, search.element), decks.element);
  let wantedLeg = null;
  let queue = Promise.resolve();
  let queued = false;
  let closed = false;

  /** One refresh at a time, and one more for everything that happened meanwhile. */
  function refresh() {
    if (queued || closed) return queue;
    queued = true;
    return (queue = queue.then(load).then(() => (fault.hidden = true), failed));
  }

  function failed(error) {
    fault.hidden = false;
    fill(fault, error.message);
    setTimeout(refresh, RETRY_MS);
  }

  async function load() {
    queued = false;
    const fetched = state.summary ?? (await get(voyagePath(id, "/summary")));
    const summary = (state.summary ??= fetched);
    const version = summary.plan?.version;
    const next = state.voyage && version === state.plan?.version ? { ...state } : await fetchPlan(summary);
    const leg = Math.min(wantedLeg ?? currentLeg(next.voyage), next.voyage.calls.length - 1);
    if (next.plan === state.plan && leg === state.leg && state.sheet) return;
    const shipDrawing = `v1/ships/${encodeURIComponent(summary.ship)}/drawing`;
    const sheet = await get(next.plan ? voyagePath(id, "/drawing", { leg, version }) : shipDrawing);
    if (next.plan !== state.plan)
      state.changes = [...changesBetween(state.plan, next.plan), ...state.changes].slice(0, 8);
    Object.assign(state, { ship: next.ship, voyage: next.voyage, plan: next.plan, sheet, leg });
    state.bookings = new Map(state.voyage.bookings.map((booking) => [booking.id, booking]));
    if (!closed) draw();
  }

  async function fetchPlan(summary) {
    const version = summary.plan?.version;
    const [ship, voyage, plan] = await Promise.all([
      get(`v1/ships/${encodeURIComponent(summary.ship)}`),
      get(voyagePath(id, "", { plan_version: version })),
      version === undefined ? null : get(voyagePath(id, "/plan", { version })),
    ]);
    return { ship, voyage, plan };
  }

  function draw() {
    top.draw();
    tabs.draw();
    decks.show(state);
    side.draw();
    search.refresh();
  }

  async function onSelect(unit) {
    side.select(unit, null);
    if (!unit) return;
    const query = { booking: unit.booking, unit: unit.unit, leg: state.leg, version: state.plan.version };
    const way = await get(voyagePath(id, "/way", query)).catch((error) => ({ fault: error.message }));
    if (decks.selected !== unit) return;
    decks.showRoute((way.discharge ?? way.load)?.move.route ?? []);
    side.select(unit, way);
  }

  function showLeg(leg) {
    wantedLeg = leg;
    return refresh();
  }

  /** On the leg on show if it is aboard then, and otherwise on its first. */
  async function showUnit(unit, leg = state.leg) {
    const carries = (n) => state.plan.legs[n - 1]?.placements.some((at) => unitKey(at) === unitKey(unit));
    const found = [leg, ...state.plan.legs.map((_, index) => index + 1)].find(carries);
    if (found === undefined) return showBooking(unit.booking);
    await showLeg(found);
    decks.goTo(unitKey(unit));
  }

  function showBooking(booking) {
    top.editBooking(booking);
  }

  refresh();
  return {
    element: h("div.voyage", top.element, fault, h("div.workspace", drawing, side.element)),
    update(summary) {
      if (summary.id !== id) return;
      state.summary = summary;
      top.draw();
      side.drawEvents();
      refresh();
    },
    close() {
      closed = true;
      decks.close();
      search.close();
    },
  };
}

/** The leg that is being loaded, or the one under way. */
function currentLeg({ actuals }) {
  const sailed = actuals?.legs?.length ?? 0;
  return sailed && !actuals.arrived ? sailed : sailed + 1;
}
